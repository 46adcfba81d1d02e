-- Keeping stored results in step with the tables they are computed from.

CREATE OR REPLACE FUNCTION refresh_boreholes(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    -- The lock makes two writers of one hole take turns, so the second sees the first's change.
    ids := array(SELECT id FROM borehole WHERE id = ANY (ids) ORDER BY id FOR NO KEY UPDATE);
    FOR i IN 1 .. cardinality(ids) BY 25000 LOOP
        PERFORM refresh_ground(ids[i : i + 24999]);
    END LOOP;
    FOR i IN 1 .. cardinality(ids) BY 5000 LOOP
        PERFORM refresh_checks(ids[i : i + 4999]);
    END LOOP;
END $$;
COMMENT ON FUNCTION refresh_boreholes IS
    'Recomputes the stored results of these boreholes. Triggers call it after every change.';

CREATE OR REPLACE FUNCTION is_loading() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce(current_setting('geodb.loading', true) = 'on', false);
COMMENT ON FUNCTION is_loading IS
    'Whether the loader is writing. It refreshes once at its end, so triggers stand aside.';

CREATE OR REPLACE FUNCTION refresh_changed() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    ids bigint[];
    test constant text := (SELECT name FROM test_tables() WHERE steps = TG_TABLE_NAME);
BEGIN
    IF TG_OP = 'TRUNCATE' AND TG_TABLE_NAME = 'borehole' THEN
        PERFORM forget_ground(array(SELECT borehole_id FROM ground_model));
    END IF;
    EXECUTE format(
        CASE TG_OP
            WHEN 'TRUNCATE' THEN 'SELECT array(SELECT id FROM %2$I)'
            WHEN 'INSERT' THEN 'SELECT array(SELECT DISTINCT %1$I FROM new_rows)'
            WHEN 'DELETE' THEN 'SELECT array(SELECT DISTINCT %1$I FROM old_rows)'
            ELSE 'SELECT array(SELECT %1$I FROM new_rows UNION SELECT %1$I FROM old_rows)'
        END, TG_ARGV[0], coalesce(test, 'borehole')) INTO ids;
    IF test IS NOT NULL THEN
        EXECUTE format('UPDATE %I SET is_stale = true WHERE id = ANY ($1)', test) USING ids;
    ELSE
        PERFORM refresh_boreholes(ids);
    END IF;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION refresh_changed IS 'Trigger: refreshes the boreholes that a statement touched.';

CREATE OR REPLACE FUNCTION mark_stale() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.is_stale := true;
    RETURN NEW;
END $$;
COMMENT ON FUNCTION mark_stale IS 'Trigger: flags an edited curve until `geodb refresh` fits it.';

CREATE OR REPLACE FUNCTION refuse_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION '% records what the files said, and no view would follow this change', TG_TABLE_NAME
        USING HINT = format('Update the table %s instead.', TG_ARGV[0]);
END $$;
COMMENT ON FUNCTION refuse_edit IS 'Trigger: points an edit of a file''s record to the right table.';

CREATE OR REPLACE FUNCTION mark_sample_edit() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.d10_mm IS DISTINCT FROM OLD.d10_mm THEN NEW.d10_basis := 'reported'; END IF;
    IF NEW.d20_mm IS DISTINCT FROM OLD.d20_mm THEN NEW.d20_basis := 'reported'; END IF;
    IF NEW.d30_mm IS DISTINCT FROM OLD.d30_mm THEN NEW.d30_basis := 'reported'; END IF;
    IF NEW.d50_mm IS DISTINCT FROM OLD.d50_mm THEN NEW.d50_basis := 'reported'; END IF;
    IF NEW.d60_mm IS DISTINCT FROM OLD.d60_mm THEN NEW.d60_basis := 'reported'; END IF;
    IF NEW.fines_pct IS DISTINCT FROM OLD.fines_pct THEN NEW.fines_basis := 'reported'; END IF;
    IF NEW.particle_density_g_cm3 IS DISTINCT FROM OLD.particle_density_g_cm3
        AND NEW.is_particle_density_assumed = OLD.is_particle_density_assumed THEN
        NEW.is_particle_density_assumed := NULL;
    END IF;
    RETURN NEW;
END $$;
COMMENT ON FUNCTION mark_sample_edit IS
    'Trigger: a value typed over one read from a curve gets the basis reported.';

CREATE OR REPLACE TRIGGER mark_edit BEFORE UPDATE ON sample
FOR EACH ROW WHEN (NOT is_loading()) EXECUTE FUNCTION mark_sample_edit();
CREATE OR REPLACE TRIGGER refuse_edit BEFORE INSERT OR UPDATE ON specimen
FOR EACH STATEMENT WHEN (NOT is_loading()) EXECUTE FUNCTION refuse_edit('sample');
CREATE OR REPLACE TRIGGER refuse_edit BEFORE INSERT OR UPDATE ON borehole_record
FOR EACH STATEMENT WHEN (NOT is_loading()) EXECUTE FUNCTION refuse_edit('borehole');

DO $$
DECLARE
    item record;
BEGIN
    FOR item IN
        SELECT *
        FROM (SELECT name, 'borehole_id' FROM declared_table
              UNION ALL SELECT steps, name || '_id' FROM declared_table WHERE steps IS NOT NULL
              UNION ALL VALUES ('borehole', 'id'), ('sample', 'borehole_id')) AS t (name, key),
             (VALUES ('insert', 'REFERENCING NEW TABLE new_rows'),
                     ('delete', 'REFERENCING OLD TABLE old_rows'),
                     ('update', 'REFERENCING OLD TABLE old_rows NEW TABLE new_rows'),
                     ('truncate', '')) AS e (event, tables)
    LOOP
        EXECUTE format(
            'CREATE OR REPLACE TRIGGER %I AFTER %s ON %I %s FOR EACH STATEMENT '
            'WHEN (NOT is_loading()) EXECUTE FUNCTION refresh_changed(%L)',
            'refresh_on_' || item.event, item.event, item.name, item.tables, item.key);
    END LOOP;

    FOR item IN
        SELECT name, array_to_string(curve, ', ') AS curve FROM declared_table WHERE curve <> '{}'
    LOOP
        EXECUTE format(
            'CREATE OR REPLACE TRIGGER mark_stale BEFORE UPDATE OF %s ON %I FOR EACH ROW '
            'WHEN (NOT is_loading()) EXECUTE FUNCTION mark_stale()', item.curve, item.name);
    END LOOP;
END $$;
