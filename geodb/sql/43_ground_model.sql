-- Building the stored ground model. Each step works hole by hole through an index, so its time is
-- linear and its plan does not depend on statistics, which a table being loaded lacks.

CREATE OR REPLACE FUNCTION store_ground_models(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO ground_model (borehole_id, end_m, vertical_ratio, water_depth_m, is_dry,
                              shallowest_water_depth_m, deepest_water_depth_m, spt_count, sample_count)
    SELECT b.id, e.end_m, vertical_ratio(b.inclination_deg), w.depth_m, w.is_dry, w.shallowest_m, w.deepest_m,
           t.count, s.count
    FROM borehole b,
    LATERAL (
        SELECT greatest(b.depth_m, max(base_m)) AS end_m FROM stratum WHERE borehole_id = b.id) logged,
    LATERAL (
        SELECT count(*), max(top_m) AS start_m,
               max(top_m + (coalesce(seating_mm, 0) + coalesce(penetration_mm, 300)) / 1000) AS end_m
        FROM spt WHERE borehole_id = b.id) t,
    LATERAL (
        SELECT count(*), max(top_m) AS start_m, max(base_m) AS end_m
        FROM sample WHERE borehole_id = b.id) s,
    LATERAL (
        SELECT greatest(t.start_m, s.start_m) AS start_m, greatest(t.end_m, s.end_m) AS end_m) tested,
    LATERAL (
        SELECT CASE WHEN logged.end_m >= tested.start_m THEN greatest(logged.end_m, tested.end_m)
                    ELSE greatest(logged.end_m, tested.end_m, tested.start_m + 0.5) END AS end_m) e,
    LATERAL (
        SELECT (min(ARRAY[precedence, depth_m]) FILTER (WHERE precedence > 0))[2] AS depth_m,
               coalesce(bool_or(is_dry) AND count(precedence) = 0, false) AS is_dry,
               min(depth_m) FILTER (WHERE precedence < 4) AS shallowest_m,
               max(depth_m) FILTER (WHERE precedence > 0) AS deepest_m
        FROM weigh_water(b, e.end_m)) w
    WHERE b.id = ANY (ids);
END $$;
COMMENT ON FUNCTION store_ground_models IS
    'Step 1 of refresh_ground: the extent and the design water level of each hole.';

CREATE OR REPLACE FUNCTION store_ground_layers(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    meanings jsonb;
    weights jsonb := (
        SELECT jsonb_object_agg(typical_soil_key(soil_group, fines_class), unit_weight_kn_m3)
        FROM typical_soil);
BEGIN
    SELECT jsonb_object_agg(c.soil_name, jsonb_build_array(
               c.soil_group, c.soil_group_basis, c.material, c.is_old, c.is_young, c.fines_class,
               c.is_mixed, c.is_cobbles, c.is_talus))
    INTO meanings
    FROM read_soil_names(array(
        SELECT DISTINCT words
        FROM stratum, unnest(ARRAY[soil_group, coalesce(soil_name, description, soil_symbol),
                                   formation, geological_age]) AS words
        WHERE borehole_id = ANY (ids) AND words IS NOT NULL)) c;

    INSERT INTO ground_layer (borehole_id, stratum_id, top_m, base_m, soil_group, soil_group_basis,
                              material, fines_class, is_old_deposit, is_material_assumed, is_cobbles,
                              is_talus, unit_weight_kn_m3, unit_weight_basis, overburden_kpa, stress_basis)
    SELECT hole, l.*
    FROM unnest(ids) AS hole, LATERAL (
        WITH logged AS MATERIALIZED (SELECT id, top_m, base_m FROM stratum WHERE borehole_id = hole),
        weighed AS MATERIALIZED (
            SELECT c.depth_m, c.bulk_density_g_cm3 IS NOT NULL AS is_measured,
                   hydrostatic_kpa(coalesce(c.bulk_density_g_cm3, c.particle_density_g_cm3
                       * (1 + c.water_content_pct / 100) / (1 + c.natural_void_ratio))) AS weight
            FROM sample_core c
            WHERE c.borehole_id = hole
              AND (c.bulk_density_g_cm3 IS NOT NULL
                   OR c.water_content_pct * c.particle_density_g_cm3 <= 110 * c.natural_void_ratio)),
        -- A layer starts with each stratum. Where one ends and none starts, the stratum around
        -- it resumes, or a gap opens. The last stratum reaches through an SPT begun in it.
        start AS (
            SELECT top_m, base_m > top_m AS is_thick, base_m, id, false AS is_resumed FROM logged
            UNION ALL
            SELECT CASE WHEN e.depth_m = (SELECT max(base_m) FROM logged) THEN greatest(e.depth_m, (
                       SELECT max(t.top_m + (coalesce(t.seating_mm, 0)
                                  + greatest(coalesce(t.penetration_mm, 300), 10)) / 1000)
                       FROM spt t WHERE t.borehole_id = hole AND t.top_m <= e.depth_m))
                   ELSE e.depth_m END,
                   true, NULL, (
                       SELECT id FROM logged
                       WHERE top_m < e.depth_m AND base_m > e.depth_m AND EXISTS (
                           SELECT FROM (SELECT top_m < lag(base_m) OVER (ORDER BY top_m, base_m)
                                        FROM logged) AS o (is_overlap) WHERE is_overlap)
                       ORDER BY top_m DESC, base_m, id DESC LIMIT 1),
                   true
            FROM (SELECT greatest(top_m, base_m) FROM logged UNION ALL SELECT 0
                  EXCEPT SELECT top_m FROM logged WHERE base_m > top_m) AS e (depth_m)),
        layer AS (
            SELECT id, top_m, lead(top_m, 1, 1e4) OVER (ORDER BY position) AS base_m, position
            FROM (SELECT *, row_number() OVER down AS position, lag(id, 1, -1) OVER down AS above
                  FROM start WINDOW down AS (ORDER BY top_m, is_thick, base_m DESC, id)) s
            WHERE NOT is_resumed OR id IS DISTINCT FROM above)
        SELECT l.id, l.top_m, l.base_m, s.soil_group, s.soil_group_basis, s.material, s.fines_class,
               coalesce(s.is_old_deposit, false),
               -- A formation's soil, topsoil's silt and the first soil of a list are guesses.
               (s.material <> 'rock' AND s.soil_group_basis <> 'reported' AND (
                   s.soil_group_basis = 'assumed' OR s.soil_group = 'organic' AND s.material = 'silt'
                   OR is_fine_soil(s.material) AND s.name -> 6 = 'true')) IS TRUE,
               (s.material = 'gravel' AND s.name -> 7 = 'true') IS TRUE,
               (s.material <> 'rock' AND 'true' IN (s.name -> 8, s.formation -> 8)) IS TRUE,
               u.weight, u.basis,
               coalesce(sum(u.weight * (l.base_m - l.top_m)) OVER above, 0),
               CASE WHEN u.basis = 'assumed'
                        OR bool_or(u.basis = 'assumed' AND l.base_m > l.top_m) OVER above
                    THEN 'assumed' ELSE 'derived' END
        FROM layer l
        LEFT JOIN LATERAL (
            SELECT unit_weight_kn_m3, name, formation, (soil).*
            FROM (SELECT unit_weight_kn_m3, m.*, stratum_soil(
                             soil_group, meanings -> soil_group, soil_name, soil_symbol, m.name,
                             m.formation, meanings -> geological_age) AS soil
                  FROM stratum, LATERAL (
                      SELECT meanings -> coalesce(soil_name, description, soil_symbol) AS name,
                             -- A list such as "fill, alluvium, colluvium" does not say which.
                             CASE WHEN formation NOT LIKE '%,%,%' THEN meanings -> formation END
                                 AS formation) m
                  WHERE id = l.id OFFSET 0) s) s ON true
        CROSS JOIN LATERAL (
            SELECT coalesce(s.unit_weight_kn_m3, avg(w.weight) FILTER (WHERE w.is_measured),
                            avg(w.weight),
                            (weights ->> typical_soil_key(s.material, s.fines_class))::float8,
                            (weights ->> typical_soil_key(NULL, NULL))::float8, 18) AS weight,
                   CASE WHEN s.unit_weight_kn_m3 IS NOT NULL THEN 'reported'
                        WHEN bool_or(w.is_measured) THEN 'measured'
                        WHEN count(*) > 0 THEN 'derived'
                        ELSE 'assumed' END AS basis
            FROM weighed w
            WHERE w.depth_m >= l.top_m AND w.depth_m < l.base_m AND w.weight BETWEEN 8 AND 30) u
        WINDOW above AS (ORDER BY l.position ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)) l;
END $$;
COMMENT ON FUNCTION store_ground_layers IS
    'Step 2 of refresh_ground: layers with their soil group, unit weight and overburden.';
