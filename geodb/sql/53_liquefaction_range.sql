-- P_L with a range, where fines, water or N are unknown.
--
-- The hole is assessed three times: with every unknown on the favourable side (−1), typical (0) and
-- adverse (1). The unknowns move together, so each need only move to about its quartile for the
-- range to hold 80%. The typical values are rounded from the open borehole data of Fukui Prefecture.

CREATE OR REPLACE FUNCTION typical_n_value(material text, depth_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN material = 'gravel' THEN least(10 + 2 * depth_m, 35)
    WHEN is_fine_soil(material) THEN 2.5 + 0.2 * depth_m
    ELSE 6 + 0.7 * depth_m
END;
COMMENT ON FUNCTION typical_n_value IS 'Median N of young soil of a material, to 20 m deep, in Fukui.';

CREATE OR REPLACE FUNCTION likely_water_depth_m(hole ground_model, side int) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN hole.water_depth_m IS NOT NULL THEN CASE side
        WHEN -1 THEN hole.deepest_water_depth_m
        WHEN 0 THEN hole.water_depth_m
        ELSE least(hole.water_depth_m, hole.shallowest_water_depth_m) END
    WHEN hole.is_dry THEN CASE side WHEN 1 THEN 2 ELSE greatest(hole.end_m, 2 - 4 * side) END
    ELSE CASE side WHEN -1 THEN 6 WHEN 0 THEN 2 ELSE 0.4 END
END;
COMMENT ON FUNCTION likely_water_depth_m IS
    'A deep (side −1), typical (0) or shallow (1) water level for a hole: from its readings, else '
    'from those of Fukui.';

CREATE OR REPLACE FUNCTION untested_ground(hole ground_model)
RETURNS TABLE (from_m float8, to_m float8, test_above float8[])
LANGUAGE sql STABLE PARALLEL SAFE ROWS 2
BEGIN ATOMIC
    SELECT * FROM (
        SELECT max(to_m) OVER above AS from_m, from_m AS to_m, max(test) OVER above
        FROM (SELECT from_m, to_m, ARRAY[depth_m, n_value, stratum_id]
              FROM ground_test WHERE borehole_id = hole.borehole_id AND n_value IS NOT NULL
              UNION ALL SELECT top_m, top_m, NULL FROM ground_layer WHERE borehole_id = hole.borehole_id
              UNION ALL SELECT hole.end_m, hole.end_m, NULL
              UNION ALL SELECT z / hole.vertical_ratio, z / hole.vertical_ratio, NULL
                        FROM generate_series(0, 20, 2) AS z) AS known (from_m, to_m, test)
        WHERE from_m * hole.vertical_ratio < 20.001 AND (from_m <= hole.end_m OR NOT hole.is_deep_enough)
        WINDOW above AS (ORDER BY from_m, to_m ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) gap
    WHERE to_m > from_m + 1e-6;
END;
COMMENT ON FUNCTION untested_ground IS
    'The ground within 20 m that no N-value stands for, in slices of one layer and at most 2 m, '
    'each with the depth, N and stratum of the last test above it.';

CREATE OR REPLACE FUNCTION liquefaction_range(
    hole ground_model, method text, kh float8, level text, pga_g float8, magnitude float8,
    energy_pct float8, pl float8, has_gaps boolean)
RETURNS TABLE (cautious_pl float8, estimated_pl float8, pl_low float8, pl_high float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT cautious, middle, least(low, middle), greatest(high, middle)
    FROM (
        SELECT coalesce(sum(part) FILTER (WHERE side = 1 AND is_tested), 0) AS cautious,
               pl + coalesce(sum(part) FILTER (WHERE side = 0), 0) AS middle,
               coalesce(sum(part) FILTER (WHERE side = -1), 0) AS low,
               coalesce(sum(part) FILTER (WHERE side = 1), 0) AS high
        FROM (
            SELECT s.side, p.is_tested, (1 - f.fl) * p.share * pl_weight(
                       greatest(p.from_m, s.water_m) * hole.vertical_ratio, p.to_m * hole.vertical_ratio) AS part
            FROM (SELECT side, likely_water_depth_m(hole, side) AS water_m
                  FROM generate_series(-1, 1) AS side OFFSET 0) s
            CROSS JOIN LATERAL (
                -- Tests. With a water level, their typical case is the assessed P_L itself.
                SELECT t.fines_pct IS NOT NULL AS is_tested, t.from_m, t.to_m, t.depth_m, t.sigma_v_kpa,
                       design_n(method, CASE s.side WHEN 1 THEN t.low_n_value ELSE t.n_value END,
                                coalesce(t.energy_ratio_pct, energy_pct), t.depth_m) AS n_value,
                       CASE WHEN s.side = 1 THEN t.low_fines_pct
                            WHEN t.fines_basis = 'assumed' THEN likely_fines_pct(t.fines_pct, -s.side)
                            ELSE t.fines_pct END AS fines_pct,
                       design_d50_mm(method, t.d50_mm, t.scope_d50_mm) AS d50_mm,
                       CASE WHEN t.fines_pct IS NULL THEN 0.5 + 0.5 * s.side::float8 ELSE 1 END AS share
                FROM ground_test t
                WHERE t.borehole_id = hole.borehole_id AND t.vertical_depth_m <= 20 AND t.to_m > s.water_m
                  AND (s.side <> 0 OR has_gaps)
                  AND (s.side <> 0 OR hole.water_depth_m IS NULL OR t.fines_pct IS NULL)
                  AND t.n_value IS NOT NULL AND NOT t.is_old_deposit AND t.material IS DISTINCT FROM 'rock'
                  AND coalesce(soil_skip_reason(method, t.soil_group, t.scope_fines_pct,
                          t.scope_plasticity_index, t.scope_d50_mm, t.d10_mm, t.clay_pct), 'soil unknown')
                      = 'soil unknown'
                  -- At best, a soil without a sample is finer, more plastic or coarser than is typical.
                  AND (s.side > -1 OR soil_skip_reason(method, t.soil_group,
                          CASE t.fines_basis WHEN 'assumed' THEN likely_fines_pct(t.fines_pct, 1) ELSE t.fines_pct END,
                          t.plasticity_index * CASE t.plasticity_basis WHEN 'assumed' THEN 2 ELSE 1 END,
                          t.d50_mm * CASE t.d50_basis WHEN 'assumed' THEN 2 ELSE 1 END,
                          t.d10_mm, t.clay_pct) IS NULL)
                UNION ALL
                -- Ground without an N takes that of the test above in its stratum, else a typical one.
                SELECT false, g.from_m, g.to_m, z.depth_m,
                       (l.overburden_kpa + l.unit_weight_kn_m3 * (z.depth_m - l.top_m)) * hole.vertical_ratio,
                       design_n(method, 2::float8 ^ (-s.side)::float8 * CASE
                           WHEN g.test_above[3] = l.stratum_id THEN g.test_above[2]
                           WHEN l.material IS NULL THEN greatest(g.test_above[2], typical_n_value(NULL, z.depth_m))
                           ELSE typical_n_value(l.material, z.depth_m) END, NULL, z.depth_m),
                       likely_fines_pct(y.fines_pct, -s.side),
                       design_d50_mm(method, y.d50_mm, least(greatest(y.d50_mm, 0.02), 2)),
                       CASE WHEN y.fines_pct IS NULL OR l.is_material_assumed AND is_fine_soil(l.material)
                           THEN 0.5 + 0.5 * s.side::float8 ELSE 1 END
                FROM untested_ground(hole) g
                CROSS JOIN LATERAL (SELECT (g.from_m + g.to_m) / 2 AS depth_m) z
                CROSS JOIN LATERAL layer_at(hole.borehole_id, z.depth_m) l
                LEFT JOIN typical_soil y ON y.soil_group = l.material AND NOT (
                    l.is_material_assumed AND is_fine_soil(l.material)) AND y.fines_class = coalesce(l.fines_class, 'any')
                WHERE has_gaps AND g.to_m > s.water_m
                  AND NOT is_ruled_out_by_log(CASE WHEN NOT l.is_material_assumed THEN l.material END, l.is_old_deposit)
                  AND soil_skip_reason(method, l.soil_group, CASE WHEN is_fine_soil(y.soil_group) THEN 50 ELSE 0 END,
                                       0, CASE WHEN l.is_cobbles THEN 75 ELSE 0.2 END, NULL, NULL) IS NULL
                OFFSET 0) p
            -- Soil that nothing tells is a sand at worst, and half of it typically.
            CROSS JOIN LATERAL liquefaction_steps(
                method, least(p.depth_m * hole.vertical_ratio, 20), p.sigma_v_kpa,
                p.sigma_v_kpa - soil_water_pressure_kpa(p.depth_m, s.water_m, false) * hole.vertical_ratio,
                p.n_value, coalesce(p.fines_pct, 10), coalesce(p.d50_mm, 0.3), kh, level, pga_g, magnitude) f
            WHERE (s.water_m * hole.vertical_ratio > water_limit_m(method)) IS NOT TRUE
            OFFSET 0) parts
        WHERE part > 0) sums
    WHERE hole.vertical_ratio IS NOT NULL AND hole.min_bearing_depth_m IS NOT NULL;
END;
COMMENT ON FUNCTION liquefaction_range IS
    'The estimate of P_L and its 80% range for one hole, given its assessed P_L. cautious_pl is the '
    'adverse case of its tests alone. No row for a hole with neither a log nor an N-value.';
