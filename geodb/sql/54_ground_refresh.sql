-- Keeping the ground model and P_L in step with the logs and with the settings.

CREATE OR REPLACE FUNCTION derive_liquefaction(ids bigint[], scenario_ids bigint[])
RETURNS SETOF liquefaction_result
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
DECLARE
    one scenario;
BEGIN
    FOR one IN SELECT * FROM scenario WHERE id = ANY (scenario_ids) LOOP
        RETURN QUERY
        SELECT m.borehole_id, one.id, r.*, e.*
        FROM ground_model m
        CROSS JOIN LATERAL (
            SELECT kh FROM scenario_shaking WHERE borehole_id = m.borehole_id AND scenario_id = one.id OFFSET 0) q
        CROSS JOIN LATERAL (
            SELECT coalesce(sum(pl_part), 0) AS pl, coalesce(sum(pl_part) FILTER (WHERE is_soil_assumed), 0),
                   min(fl), coalesce(sum(to_m - from_m) FILTER (WHERE fl <= 1), 0) * m.vertical_ratio,
                   coalesce(sum(to_m - from_m) FILTER (WHERE is_soil_assumed AND (
                       fl > 1 OR skip_reason IN ('plastic fine soil', 'too fine', 'too coarse',
                                                 'natural soil with over 35% fines'))), 0) * m.vertical_ratio,
                   least(100, round(1e6 * (coalesce(m.ruled_out_weight, 0) + coalesce(
                       sum(pl_weight) FILTER (
                           WHERE NOT is_ruled_out
                             AND coalesce(skip_reason, '') NOT IN (
                                 'soil unknown', 'no N-value', 'no effective stress', 'unsampled talus')), 0))) / 1e6)
                       AS coverage_pct,
                   count(fl)::int,
                   count(*) FILTER (WHERE n_value IS NOT NULL
                                    AND (fines_pct IS NOT NULL OR material IS NOT NULL))::int,
                   coalesce(sum(pl_part) FILTER (WHERE is_unsampled_gravel), 0),
                   coalesce(sum(pl_part) FILTER (WHERE is_talus), 0),
                   bool_or(skip_reason = 'unsampled talus')
            FROM liquefaction_core c
            WHERE c.borehole_id = m.borehole_id AND c.scenario_id = one.id AND m.spt_count > 0) r
        LEFT JOIN LATERAL liquefaction_range(
            m, one.method, q.kh, one.level, one.pga_g, one.magnitude, one.energy_ratio_pct, r.pl,
            r.coverage_pct < 100 OR m.shallowest_water_depth_m < m.water_depth_m) e ON true
        WHERE m.borehole_id = ANY (ids);
    END LOOP;
END $$;
COMMENT ON FUNCTION derive_liquefaction IS 'The rows that store_liquefaction stores.';

CREATE OR REPLACE FUNCTION store_liquefaction(ids bigint[], scenario_ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off SET jit = off
SET enable_memoize = off SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    -- A plan for the scenario's own method is quicker, but takes as long to make as 300 holes.
    IF cardinality(ids) > 1000 THEN
        SET LOCAL plan_cache_mode = force_custom_plan;
    END IF;
    INSERT INTO liquefaction_result
    SELECT * FROM in_parallel(NULL::liquefaction_result, format('derive_liquefaction(%%s, %L)', scenario_ids), ids);
END $$;
COMMENT ON FUNCTION store_liquefaction IS
    'Step 5 of refresh_ground: P_L of these holes in these scenarios.';

CREATE OR REPLACE FUNCTION forget_ground(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off AS $$
BEGIN
    DELETE FROM liquefaction_result WHERE borehole_id = ANY (ids);
    DELETE FROM ground_test WHERE borehole_id = ANY (ids);
    DELETE FROM ground_layer WHERE borehole_id = ANY (ids);
    DELETE FROM ground_model WHERE borehole_id = ANY (ids);
END $$;
COMMENT ON FUNCTION forget_ground IS 'Deletes the stored ground model and P_L of these holes.';

-- The settings leave the planner only look-ups by index. A plan made while a table was small
-- would otherwise read all of it for each hole.
CREATE OR REPLACE FUNCTION refresh_ground(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off SET jit = off
SET enable_mergejoin = off SET enable_hashjoin = off SET enable_bitmapscan = off
SET enable_memoize = off SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    -- A change of settings holds this lock alone, so it cannot miss holes that are being written.
    PERFORM pg_advisory_xact_lock_shared('scenario'::regclass::int, 0);
    PERFORM forget_ground(ids);
    PERFORM store_ground_models(ids);
    PERFORM store_ground_layers(ids);
    PERFORM store_ground_tests(ids);
    PERFORM store_ground_indexes(ids);
    PERFORM store_liquefaction(ids, array(SELECT id FROM scenario));
END $$;
COMMENT ON FUNCTION refresh_ground IS
    'Recomputes the ground model and P_L of these holes. Call refresh_boreholes, which locks them.';

CREATE OR REPLACE FUNCTION follow_ground_settings() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    changed bigint[];
BEGIN
    IF TG_OP <> 'TRUNCATE' THEN
        IF NOT EXISTS (SELECT FROM changed_rows) THEN
            RETURN NULL;
        END IF;
    END IF;
    PERFORM pg_advisory_xact_lock('scenario'::regclass::int, 0);
    IF TG_TABLE_NAME <> 'scenario' THEN
        PERFORM refresh_boreholes(array(SELECT id FROM borehole));
    ELSIF TG_OP = 'TRUNCATE' THEN
        DELETE FROM liquefaction_result;
    ELSE
        changed := array(SELECT id FROM changed_rows);
        IF TG_OP <> 'INSERT' THEN
            DELETE FROM liquefaction_result
            WHERE scenario_id = ANY (changed) OR scenario_id NOT IN (SELECT id FROM scenario);
        END IF;
        IF TG_OP <> 'DELETE' THEN
            PERFORM store_liquefaction(array(SELECT borehole_id FROM ground_model), changed);
        END IF;
    END IF;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION follow_ground_settings IS
    'Trigger: recomputes what depends on a changed scenario, soil term or typical value.';

CREATE OR REPLACE FUNCTION forget_deleted_boreholes() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    PERFORM forget_ground(array(SELECT id FROM old_rows));
    RETURN NULL;
END $$;
COMMENT ON FUNCTION forget_deleted_boreholes IS 'Trigger: clears the results of deleted holes.';

CREATE OR REPLACE TRIGGER forget_ground AFTER DELETE ON borehole REFERENCING OLD TABLE old_rows
FOR EACH STATEMENT EXECUTE FUNCTION forget_deleted_boreholes();

DO $$
DECLARE
    item record;
BEGIN
    FOR item IN
        SELECT * FROM unnest('{scenario, soil_term, typical_soil}'::text[]) AS name,
            (VALUES ('insert', 'REFERENCING NEW TABLE changed_rows'),
                    ('update', 'REFERENCING NEW TABLE changed_rows'),
                    ('delete', 'REFERENCING OLD TABLE changed_rows'),
                    ('truncate', '')) AS e (event, tables)
    LOOP
        EXECUTE format(
            'CREATE OR REPLACE TRIGGER %I AFTER %s ON %I %s FOR EACH STATEMENT '
            'EXECUTE FUNCTION follow_ground_settings()',
            'refresh_on_' || item.event, item.event, item.name, item.tables);
    END LOOP;
END $$;
