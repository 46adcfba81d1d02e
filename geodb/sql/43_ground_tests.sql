-- The stresses and soil at each SPT.

CREATE OR REPLACE FUNCTION derive_ground_tests(ids bigint[]) RETURNS SETOF ground_test
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    keys text[];
    typical_fines float8[];
    typical_d50 float8[];
    typical_plasticity float8[];
BEGIN
    SELECT array_agg(typical_soil_key(soil_group, fines_class)),
           array_agg(fines_pct), array_agg(d50_mm), array_agg(plasticity_index)
    INTO keys, typical_fines, typical_d50, typical_plasticity FROM typical_soil;

    RETURN QUERY
    SELECT m.borehole_id, t.*
    FROM ground_model m, LATERAL (
        WITH tested AS MATERIALIZED (
            SELECT c.sample_id, c.top_m, greatest(c.top_m, c.base_m) AS base_m, c.depth_m,
                   c.is_fine, c.fines_pct,
                   (SELECT clay_pct FROM sample WHERE id = c.sample_id) AS clay_pct,
                   CASE WHEN c.has_ordered_sizes THEN c.d50_mm END AS d50_mm,
                   CASE WHEN c.has_ordered_sizes THEN c.d10_mm END AS d10_mm,
                   coalesce(c.plasticity_index, CASE WHEN c.is_non_plastic THEN 0 END)
                       AS plasticity_index,
                   (SELECT stratum_id FROM layer_at(m.borehole_id, c.depth_m)) AS stratum_id
            FROM sample_core c
            WHERE c.borehole_id = m.borehole_id AND c.top_m IS NOT NULL
              AND (num_nonnulls(c.fines_pct, c.d50_mm, c.plasticity_index) > 0 OR c.is_non_plastic)),
        test AS (
            SELECT spt_id, top_m, depth_m, depth_m + coalesce(penetration_mm, 300) / 2000 AS base_m,
                   n_value, energy_ratio_pct,
                   CASE WHEN is_doubtful_drive(blows, penetration_mm, NULL)
                            AND (SELECT is_refusal IS NOT TRUE FROM spt WHERE id = spt_id)
                        THEN blows ELSE n_value END AS low_n_value,
                   lag(depth_m) OVER down AS above_m, lead(depth_m) OVER down AS below_m
            FROM spt_profile WHERE borehole_id = m.borehole_id
            WINDOW down AS (ORDER BY depth_m, spt_id))
        SELECT t.spt_id, l.stratum_id, g.sample_id::bigint, r.plasticity[2]::bigint,
               t.depth_m, t.depth_m * m.vertical_ratio, r.from_m, r.to_m,
               CASE WHEN t.depth_m >= m.water_depth_m
                   THEN pl_weight(r.from_m * m.vertical_ratio, r.to_m * m.vertical_ratio) ELSE 0 END,
               t.n_value, t.energy_ratio_pct, r.overburden_kpa * m.vertical_ratio,
               (r.overburden_kpa - soil_water_pressure_kpa(t.depth_m, m.water_depth_m, m.is_dry))
                   * m.vertical_ratio,
               v.fines_pct, v.d50_mm, g.d10_mm, g.clay_pct,
               coalesce(r.plasticity[3], typical_plasticity[r.as_logged]),
               l.is_old_deposit, l.soil_group, l.material, l.stress_basis,
               soil_value_basis(k.fines[1], typical_fines[r.typical]),
               soil_value_basis(k.sizes[1], typical_d50[r.typical]),
               soil_value_basis(r.plasticity[1], typical_plasticity[r.as_logged]),
               -- Only what a sample or the logged name vouches for may put a soil out of scope.
               coalesce(g.fines_pct, CASE WHEN v.is_fine THEN v.fines_pct ELSE 0 * v.fines_pct END),
               coalesce(r.plasticity[3], CASE WHEN v.is_clay THEN typical_plasticity[r.as_logged] ELSE 0 END),
               CASE WHEN g.d50_mm IS NOT NULL OR v.is_clay OR v.is_cobbles OR v.d50_mm IS NULL THEN v.d50_mm
                    ELSE least(greatest(v.d50_mm, 0.02), 2) END,
               coalesce(g.fines_pct, likely_fines_pct(CASE
                   WHEN l.is_material_assumed AND z.is_fine IS NULL AND v.fines_pct IS NOT NULL
                       THEN least(v.fines_pct, typical_fines[array_position(keys, 'sand:clean')])
                   ELSE v.fines_pct END, -1)),
               t.low_n_value, l.is_talus,
               is_ruled_out_by_log(CASE WHEN NOT l.is_material_assumed THEN l.material END, l.is_old_deposit)
        FROM test t
        CROSS JOIN LATERAL (
            SELECT *, array_position(keys, typical_soil_key(material, fines_class)) AS typical
            FROM layer_at(m.borehole_id, t.depth_m) OFFSET 0) l
        -- An array holds a sample's distance and id, then its values, so the least is the nearest
        -- sample. This is quicker than a sort for each test.
        CROSS JOIN LATERAL (
            SELECT min(ARRAY[d.distance, s.sample_id, s.fines_pct, s.clay_pct])
                       FILTER (WHERE s.fines_pct IS NOT NULL) AS fines,
                   min(ARRAY[d.distance, s.sample_id, s.d50_mm, s.d10_mm])
                       FILTER (WHERE s.d50_mm IS NOT NULL) AS sizes,
                   min(ARRAY[d.distance, s.sample_id, s.plasticity_index, s.is_fine::int])
                       FILTER (WHERE s.plasticity_index IS NOT NULL) AS plasticity
            FROM tested s, sample_distance(s.top_m, s.base_m, s.stratum_id,
                                           t.top_m, t.base_m, l.stratum_id) AS d (distance)
            -- A seam that the log does not name stands only for the ground near it.
            WHERE CASE WHEN l.material IN ('sand', 'gravel')
                           AND (s.is_fine OR s.fines_pct > 35 AND s.plasticity_index > 15
                                OR l.material = 'sand' AND s.d50_mm > 2)
                           OR l.material = 'silt' AND s.d50_mm > 2
                       THEN d.distance <= test_reach_m() ELSE d.distance IS NOT NULL END) n
        -- When the fines of one sample and the sizes of another cannot be of one soil, only the
        -- nearer is believed.
        CROSS JOIN LATERAL (
            SELECT CASE WHEN is_clash AND n.sizes[:2] < n.fines[:2] THEN NULL ELSE n.fines END AS fines,
                   CASE WHEN is_clash AND n.fines[:2] < n.sizes[:2] THEN NULL ELSE n.sizes END AS sizes
            FROM (SELECT (n.fines[3] >= 50) <> (n.sizes[3] <= 0.075)
                         OR n.fines[3] > 10 AND n.sizes[4] > 0.075) AS c (is_clash)
            OFFSET 0) k
        CROSS JOIN LATERAL (
            SELECT coalesce(k.fines[2], k.sizes[2]) AS sample_id, k.fines[3] AS fines_pct,
                   k.fines[4] AS clay_pct, k.sizes[3] AS d50_mm, k.sizes[4] AS d10_mm) g
        CROSS JOIN LATERAL (
            -- The water level and 20 m part the ground as a change of stratum does.
            SELECT greatest(l.top_m, CASE WHEN t.depth_m >= m.water_depth_m THEN m.water_depth_m END,
                            CASE WHEN t.depth_m * m.vertical_ratio > 20
                                THEN 20 / m.vertical_ratio + 1e-9 END)
                       AS top_m,
                   least(l.base_m,
                         CASE WHEN t.depth_m < m.water_depth_m THEN m.water_depth_m END,
                         CASE WHEN t.depth_m * m.vertical_ratio <= 20
                             THEN 20 / m.vertical_ratio + 1e-9 END)
                       AS base_m,
                   coalesce(g.fines_pct >= 50, g.d50_mm <= 0.075) AS is_fine
            OFFSET 0) z
        CROSS JOIN LATERAL (
            SELECT share_top_m(t.depth_m, t.depth_m, t.above_m, z.top_m) AS from_m,
                   least(m.end_m, share_base_m(t.depth_m, t.depth_m, t.below_m, z.base_m)) AS to_m,
                   l.overburden_kpa + l.unit_weight_kn_m3 * (t.depth_m - l.top_m) AS overburden_kpa,
                   -- A sample that contradicts the log chooses the typical grading, and no
                   -- plasticity is then assumed.
                   CASE WHEN z.is_fine AND is_fine_soil(l.material) IS NOT TRUE
                            THEN array_position(keys, typical_soil_key('silt', NULL))
                        WHEN NOT z.is_fine AND (l.material IN ('sand', 'gravel')) IS NOT TRUE
                            THEN array_position(keys, typical_soil_key('sand', 'clean'))
                        ELSE l.typical END AS typical,
                   CASE WHEN (z.is_fine <> is_fine_soil(l.material)) IS NOT TRUE
                       THEN l.typical END AS as_logged,
                   -- A seam of clay does not make the sand around it plastic.
                   CASE WHEN (n.plasticity[4] <> z.is_fine::int) IS NOT TRUE THEN n.plasticity END
                       AS plasticity
            OFFSET 0) r
        CROSS JOIN LATERAL (
            SELECT coalesce(g.fines_pct, assumed_fines_pct(typical_fines[r.typical], g.d10_mm, g.d50_mm))
                       AS fines_pct,
                   -- Cobbles start at 75 mm. Where there is a sample, it is believed.
                   coalesce(g.d50_mm, CASE WHEN is_cobbles THEN 75 ELSE typical_d50[r.typical] END) AS d50_mm,
                   coalesce(z.is_fine, is_fine_soil(l.material) AND NOT l.is_material_assumed) AS is_fine,
                   l.material IN ('clay', 'organic') AND NOT l.is_material_assumed
                       AND z.is_fine IS NOT FALSE AS is_clay, is_cobbles
            FROM (SELECT l.is_cobbles AND g.sample_id IS NULL) AS c (is_cobbles)
            OFFSET 0) v) t
    WHERE m.borehole_id = ANY (ids);
END $$;
COMMENT ON FUNCTION derive_ground_tests IS 'The rows that store_ground_tests stores.';

CREATE OR REPLACE FUNCTION store_ground_tests(ids bigint[]) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO ground_test SELECT * FROM in_parallel(NULL::ground_test, 'derive_ground_tests(%s)',
        array(SELECT borehole_id FROM ground_model WHERE borehole_id = ANY (ids) AND spt_count > 0));
END;
COMMENT ON FUNCTION store_ground_tests IS
    'Step 3 of refresh_ground: the stresses and soil at each SPT, and the ground it stands for.';
