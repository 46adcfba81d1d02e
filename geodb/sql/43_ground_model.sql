-- Building the stored ground model. Each step only sorts, groups and looks rows up by index, so its
-- time is linear and its plan does not depend on statistics, which a table being loaded lacks.

-- PostgreSQL gives no workers to a statement that writes, but does to a query in a function that it
-- calls. They see the transaction's own rows, so a file still lands whole or not at all.
CREATE OR REPLACE FUNCTION in_parallel(shape anyelement, step text, ids bigint[]) RETURNS SETOF anyelement
LANGUAGE plpgsql STABLE SET search_path FROM CURRENT SET parallel_setup_cost = 0 SET parallel_tuple_cost = 0 AS $$
DECLARE
    parts constant int := least(current_setting('max_parallel_workers_per_gather')::int + 1,
                                greatest(cardinality(ids) / 2000, 1));
    size constant int := cardinality(ids) / parts + 1;
BEGIN
    RETURN QUERY EXECUTE (
        SELECT string_agg('SELECT * FROM ' || format(step, format('$1[%s:%s]', i * size + 1, i * size + size)),
                          ' UNION ALL ')
        FROM generate_series(0, parts - 1) AS i) USING ids;
END $$;
COMMENT ON FUNCTION in_parallel IS
    'The rows of a step of refresh_ground, a call with %s for its holes. Many holes are shared among cores.';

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

CREATE OR REPLACE FUNCTION layer_starts(ids bigint[])
RETURNS TABLE (hole bigint, top_m float8, base_m float8, logged stratum)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    WITH ending AS MATERIALIZED (
        SELECT hole, depth_m, depth_m < reach_m AS is_covered, depth_m = last_m AS is_last
        FROM (SELECT hole, depth_m, max(base_m) AS base_m, max(max(base_m)) OVER (PARTITION BY hole) AS last_m,
                     max(max(base_m)) OVER (PARTITION BY hole ORDER BY depth_m ROWS UNBOUNDED PRECEDING) AS reach_m
              FROM (SELECT borehole_id, unnest(ARRAY[top_m, greatest(top_m, base_m)]), unnest(ARRAY[base_m])
                    FROM stratum WHERE borehole_id = ANY (ids)
                    UNION ALL SELECT unnest(ids), 0, NULL) AS e (hole, depth_m, base_m)
              GROUP BY hole, depth_m) e
        WHERE (base_m > depth_m) IS NOT TRUE)
    SELECT borehole_id, top_m, base_m, s FROM stratum s WHERE borehole_id = ANY (ids)
    UNION ALL
    SELECT hole, greatest(depth_m, (
               SELECT max(t.top_m + (coalesce(t.seating_mm, 0) + greatest(coalesce(t.penetration_mm, 300), 10)) / 1000)
               FROM spt t WHERE is_last AND t.borehole_id = hole AND t.top_m <= depth_m)), NULL, NULL
    FROM ending WHERE is_covered IS NOT TRUE
    UNION ALL (
    SELECT DISTINCT ON (hole, depth_m) hole, depth_m, NULL, s
    FROM (SELECT hole, array_agg(depth_m ORDER BY depth_m) AS depths FROM ending WHERE is_covered GROUP BY hole) e,
         LATERAL (SELECT s, unnest(depths[width_bucket(top_m, depths) + 1 : width_bucket(base_m, depths)]) AS depth_m
                  FROM stratum s WHERE borehole_id = hole) c
    WHERE depth_m < (s).base_m
    ORDER BY hole, depth_m, (s).top_m DESC, (s).base_m, (s).id DESC);
END;
COMMENT ON FUNCTION layer_starts IS
    'Where the layers of these holes start: with each stratum and, with no base_m, where one ends and none '
    'starts. There the stratum around it resumes, or a gap opens. The last reaches through an SPT begun in it.';

CREATE OR REPLACE FUNCTION derive_ground_layers(ids bigint[]) RETURNS SETOF ground_layer
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    weights jsonb := (
        SELECT jsonb_object_agg(typical_soil_key(soil_group, fines_class), unit_weight_kn_m3)
        FROM typical_soil);
BEGIN
    RETURN QUERY
    -- Strata that are logged in the same words are read once.
    WITH wording AS MATERIALIZED (
        SELECT (logged).soil_group, (logged).soil_name, (logged).soil_symbol, (logged).geological_age,
               coalesce((logged).soil_name, (logged).description, (logged).soil_symbol) AS name,
               -- A list such as "fill, alluvium, colluvium" does not say which.
               CASE WHEN (logged).formation NOT LIKE '%,%,%' THEN (logged).formation END AS formation,
               array_agg(hole) AS holes, array_agg((logged).id) AS strata, array_agg(top_m) AS tops,
               array_agg(base_m) AS bases, array_agg((logged).unit_weight_kn_m3) AS stated
        FROM layer_starts(ids) GROUP BY 1, 2, 3, 4, 5, 6),
    meaning AS MATERIALIZED (
        SELECT jsonb_object_agg(soil_name, jsonb_build_array(soil_group, soil_group_basis, material, is_old,
                   is_young, fines_class, is_mixed, is_cobbles, is_talus)) AS of
        FROM read_soil_names(array(
            SELECT DISTINCT unnest(array_remove(ARRAY[soil_group, name, formation, geological_age], NULL))
            FROM wording))),
    soil AS MATERIALIZED (
        SELECT s.*, holes, strata, tops, bases, stated,
               -- A formation's soil, topsoil's silt and the first soil of a list are guesses.
               (s.material <> 'rock' AND s.soil_group_basis <> 'reported' AND (
                   s.soil_group_basis = 'assumed' OR s.soil_group = 'organic' AND s.material = 'silt'
                   OR is_fine_soil(s.material) AND m.name -> 6 = 'true')) IS TRUE AS is_material_assumed,
               (s.material = 'gravel' AND m.name -> 7 = 'true') IS TRUE AS is_cobbles,
               (s.material <> 'rock' AND 'true' IN (m.name -> 8, m.formation -> 8)) IS TRUE AS is_talus,
               coalesce(weights ->> typical_soil_key(s.material, s.fines_class),
                        weights ->> typical_soil_key(NULL, NULL), '18')::float8 AS typical_weight
        FROM (SELECT *, (SELECT of FROM meaning) AS of FROM wording) w,
             LATERAL (SELECT of -> w.name AS name, of -> w.formation AS formation) m,
             stratum_soil(w.soil_group, of -> w.soil_group, w.soil_name, w.soil_symbol, m.name, m.formation,
                          of -> w.geological_age) s),
    start AS (
        SELECT *, row_number() OVER down AS position, lag(id, 1, -1) OVER down AS above
        FROM (SELECT unnest(holes) AS hole, unnest(strata) AS id, unnest(tops) AS top_m, unnest(bases) AS logged_m,
                     unnest(stated) AS stated_weight, typical_weight, soil_group, soil_group_basis, material,
                     fines_class, is_old_deposit, is_material_assumed, is_cobbles, is_talus FROM soil) s
        WINDOW down AS (PARTITION BY hole ORDER BY top_m, (logged_m <= top_m) IS NOT TRUE, logged_m DESC, id)),
    layer AS (
        SELECT *, lead(top_m, 1, 1e4) OVER (PARTITION BY hole ORDER BY position) AS base_m
        FROM start WHERE logged_m IS NOT NULL OR id IS DISTINCT FROM above)
    SELECT hole, id, top_m, base_m, u.weight, coalesce(sum(u.weight * (base_m - top_m)) OVER above, 0),
           coalesce(is_old_deposit, false), soil_group, soil_group_basis, material, fines_class, u.basis,
           CASE WHEN u.basis = 'assumed' OR bool_or(u.basis = 'assumed' AND base_m > top_m) OVER above
                THEN 'assumed' ELSE 'derived' END,
           is_material_assumed, is_cobbles, is_talus
    FROM layer l, LATERAL (
        SELECT coalesce(stated_weight, avg(weight) FILTER (WHERE is_measured), avg(weight), typical_weight) AS weight,
               CASE WHEN stated_weight IS NOT NULL THEN 'reported'
                    WHEN bool_or(is_measured) THEN 'measured'
                    WHEN count(*) > 0 THEN 'derived'
                    ELSE 'assumed' END AS basis
        FROM (SELECT bulk_density_g_cm3 IS NOT NULL AS is_measured,
                     hydrostatic_kpa(coalesce(bulk_density_g_cm3,
                         particle_density_g_cm3 * (1 + water_content_pct / 100) / (1 + natural_void_ratio))) AS weight
              FROM sample_core c
              WHERE c.borehole_id = hole AND c.depth_m >= l.top_m AND c.depth_m < l.base_m
                AND (bulk_density_g_cm3 IS NOT NULL
                     OR water_content_pct * particle_density_g_cm3 <= 110 * natural_void_ratio)
              OFFSET 0) w
        WHERE weight BETWEEN 8 AND 30) u
    WINDOW above AS (PARTITION BY hole ORDER BY position ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING);
END $$;
COMMENT ON FUNCTION derive_ground_layers IS 'The rows that store_ground_layers stores.';

CREATE OR REPLACE FUNCTION store_ground_layers(ids bigint[]) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    INSERT INTO ground_layer SELECT * FROM in_parallel(NULL::ground_layer, 'derive_ground_layers(%s)', ids);
END;
COMMENT ON FUNCTION store_ground_layers IS
    'Step 2 of refresh_ground: layers with their soil group, unit weight and overburden.';
