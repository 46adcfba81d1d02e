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
              UNION ALL SELECT z, z, NULL FROM (VALUES (0), (hole.end_m), (20 / hole.vertical_ratio)) AS v (z))
            AS known (from_m, to_m, test)
        WHERE from_m * hole.vertical_ratio < 20.001 AND (from_m <= hole.end_m OR NOT hole.is_deep_enough)
        WINDOW above AS (ORDER BY from_m, to_m ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) gap
    WHERE to_m > from_m + 1e-6;
END;
COMMENT ON FUNCTION untested_ground IS
    'The ground within 20 m that no N-value stands for, with the depth, N and stratum of the last '
    'test above it.';

-- An assessed test's typical case is in the assessed P_L, and its best case is nothing if that is 0.
CREATE OR REPLACE FUNCTION tested_cases(hole ground_model, method text, energy_pct float8, pl float8)
RETURNS TABLE (side int, is_tested boolean, share float8, from_m float8, to_m float8, depth_m float8,
               sigma_v_kpa float8, n_value float8, fines_pct float8, d50_mm float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT side, fines_pct IS NOT NULL, CASE WHEN fines_pct IS NULL THEN 0.5 + 0.5 * side::float8 ELSE 1 END,
           from_m, to_m, depth_m, sigma_v_kpa,
           design_n(method, CASE side WHEN 1 THEN low_n_value ELSE n_value END, energy, depth_m),
           CASE side WHEN 1 THEN low_fines_pct WHEN 0 THEN fines_pct ELSE high_fines_pct END,
           design_d50_mm(method, d50_mm * d50_spread ^ side, d50_mm)
    FROM (
        SELECT *, unnest(ARRAY[1, CASE WHEN is_unassessed THEN 0 END,
                               CASE WHEN (is_unassessed OR pl > 0) AND soil_skip_reason(
                                   method, soil_group, high_fines_pct, high_plasticity, high_d50_mm,
                                   d10_mm, clay_pct) IS NULL THEN -1 END]) AS side
        FROM (
            -- At best, a soil without a sample is finer, more plastic or coarser than is typical.
            SELECT from_m, to_m, depth_m, sigma_v_kpa, n_value, low_n_value, fines_pct, low_fines_pct,
                   soil_group, d10_mm, clay_pct, coalesce(energy_ratio_pct, energy_pct) AS energy,
                   hole.water_depth_m IS NULL OR fines_pct IS NULL OR is_unsampled_talus(t) AS is_unassessed,
                   design_d50_mm(method, t.d50_mm, scope_d50_mm) AS d50_mm,
                   CASE fines_basis WHEN 'assumed' THEN likely_fines_pct(fines_pct, 1) ELSE fines_pct END
                       AS high_fines_pct,
                   plasticity_index * CASE plasticity_basis WHEN 'assumed' THEN 2 ELSE 1 END AS high_plasticity,
                   t.d50_mm * CASE d50_basis WHEN 'assumed' THEN 2 ELSE 1 END AS high_d50_mm,
                   CASE d50_basis WHEN 'assumed' THEN 2 ELSE 1 END::float8 AS d50_spread
            FROM ground_test t
            WHERE borehole_id = hole.borehole_id AND vertical_depth_m <= 20 AND n_value IS NOT NULL
              AND NOT is_old_deposit AND material IS DISTINCT FROM 'rock'
              AND coalesce(soil_skip_reason(method, soil_group, scope_fines_pct, scope_plasticity_index,
                                            scope_d50_mm, d10_mm, clay_pct), 'soil unknown') = 'soil unknown'
            OFFSET 0) t) t
    WHERE side IS NOT NULL;
END;
COMMENT ON FUNCTION tested_cases IS 'Part of liquefaction_range: each SPT''s soil on each side.';

-- Ground without an N takes that of the test above in its stratum, else a typical one. It is cut
-- at each layer and every 2 m.
CREATE OR REPLACE FUNCTION untested_cases(hole ground_model, method text)
RETURNS TABLE (side int, is_tested boolean, share float8, from_m float8, to_m float8, depth_m float8,
               sigma_v_kpa float8, n_value float8, fines_pct float8, d50_mm float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 5
BEGIN ATOMIC
    SELECT side, false, CASE WHEN fines_pct IS NULL THEN 0.5 + 0.5 * side::float8 ELSE 1 END,
           from_m, to_m, depth_m, sigma_v_kpa, design_n(method, n_value * 2::float8 ^ (-side), NULL, depth_m),
           likely_fines_pct(fines_pct, -side), d50_mm
    FROM (
        SELECT z.from_m, z.to_m, z.depth_m, l.fines_pct, l.d50_mm,
               (l.overburden_kpa + l.unit_weight_kn_m3 * (z.depth_m - l.top_m)) * hole.vertical_ratio AS sigma_v_kpa,
               CASE WHEN g.test_above[3] = l.stratum_id THEN g.test_above[2]
                    WHEN l.material IS NULL THEN greatest(g.test_above[2], typical_n_value(NULL, z.depth_m))
                    ELSE typical_n_value(l.material, z.depth_m) END AS n_value
        FROM untested_ground(hole) g
        CROSS JOIN LATERAL (
            SELECT l.stratum_id, l.top_m, l.material, l.overburden_kpa, l.unit_weight_kn_m3, y.fines_pct,
                   design_d50_mm(method, y.d50_mm, least(greatest(y.d50_mm, 0.02), 2)) AS d50_mm,
                   greatest(l.top_m, g.from_m) AS from_m, least(l.base_m, g.to_m) AS to_m,
                   2 * generate_series(floor(greatest(l.top_m, g.from_m) * hole.vertical_ratio / 2)::int,
                                       ceil(least(l.base_m, g.to_m) * hole.vertical_ratio / 2)::int - 1) AS cut_m
            FROM (SELECT *, CASE WHEN NOT (is_material_assumed AND is_fine_soil(material)) THEN material END AS soil
                  FROM ground_layer WHERE borehole_id = hole.borehole_id AND top_m < g.to_m AND base_m > g.from_m) l
            LEFT JOIN typical_soil y ON y.soil_group = l.soil AND y.fines_class = coalesce(l.fines_class, 'any')
            WHERE NOT is_ruled_out_by_log(l.soil, l.is_old_deposit)
              AND soil_skip_reason(method, l.soil_group, CASE WHEN l.soil = 'silt' THEN 50 ELSE 0 END, 0,
                                   CASE WHEN l.is_cobbles THEN 75 ELSE 0.2 END, NULL, NULL) IS NULL) l
        CROSS JOIN LATERAL (
            SELECT *, (from_m + to_m) / 2 AS depth_m
            FROM (SELECT greatest(l.from_m, cut_m / hole.vertical_ratio) AS from_m,
                         least(l.to_m, (cut_m + 2) / hole.vertical_ratio) AS to_m) z) z
        WHERE z.to_m > z.from_m + 1e-6
        OFFSET 0) g, generate_series(-1, 1) AS side;
END;
COMMENT ON FUNCTION untested_cases IS 'Part of liquefaction_range: the ground between SPTs on each side.';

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
            SELECT p.side, p.is_tested, (1 - f.fl) * p.share * pl_weight(p.top_m, p.base_m) AS part
            FROM (
                -- Soil that nothing tells is a sand at worst, and half of it typically.
                SELECT side, is_tested, share, n_value, sigma_v_kpa,
                       coalesce(fines_pct, 10) AS fines_pct, coalesce(d50_mm, 0.3) AS d50_mm,
                       greatest(from_m, water_m) * hole.vertical_ratio AS top_m,
                       to_m * hole.vertical_ratio AS base_m, least(depth_m * hole.vertical_ratio, 20) AS z,
                       sigma_v_kpa - soil_water_pressure_kpa(depth_m, water_m, false) * hole.vertical_ratio
                           AS sigma_v_eff_kpa
                FROM (SELECT *, likely_water_depth_m(hole, side) AS water_m
                      FROM (SELECT * FROM tested_cases(hole, method, energy_pct, pl)
                            UNION ALL SELECT * FROM untested_cases(hole, method) WHERE has_gaps) c
                      OFFSET 0) c
                WHERE to_m > water_m AND share > 0
                  AND (water_m * hole.vertical_ratio > water_limit_m(method)) IS NOT TRUE
                OFFSET 0) p,
                liquefaction_steps(method, z, sigma_v_kpa, sigma_v_eff_kpa, n_value, fines_pct, d50_mm,
                                   kh, level, pga_g, magnitude) f
            OFFSET 0) parts
        WHERE part > 0) sums
    WHERE hole.vertical_ratio IS NOT NULL AND hole.min_bearing_depth_m IS NOT NULL;
END;
COMMENT ON FUNCTION liquefaction_range IS
    'The estimate of P_L and its 80% range for one hole, given its assessed P_L. cautious_pl is the '
    'adverse case of its tests alone. No row for a hole with neither a log nor an N-value.';
