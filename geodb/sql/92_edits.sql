-- Recording what a file gave for each row that is edited in SQL, so that a load can keep the edit.

CREATE OR REPLACE FUNCTION note_originals(name text, ids bigint[], new_steps bigint[] DEFAULT '{}') RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    steps constant text := (SELECT t.steps FROM test_tables() t WHERE t.name = note_originals.name);
BEGIN
    EXECUTE format(
        'INSERT INTO edited_row (source_file_id, borehole_id, table_name, row_id, kind, data)'
        ' SELECT f.id, b.id, %1$L, t.id, ''changed'', jsonb_strip_nulls(to_jsonb(t) %2$s)'
        ' FROM %1$I t JOIN source_file f ON f.id = t.source_file_id JOIN borehole b ON b.id = t.borehole_id'
        ' WHERE t.id = ANY ($1) ON CONFLICT DO NOTHING',
        name,
        CASE WHEN steps IS NOT NULL THEN format(
            '|| jsonb_build_object(''steps'', (SELECT jsonb_agg(s ORDER BY s.id) FROM %I s'
            ' WHERE s.%I = t.id AND s.id <> ALL ($2)))', steps, name || '_id') END)
        USING ids, new_steps;
END $$;
COMMENT ON FUNCTION note_originals IS
    'Copies rows that are about to be edited into edited_row, unless they are there. Triggers call it.';

CREATE OR REPLACE FUNCTION note_edit() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    -- A change to a step is one to its test, whose table is the argument.
    name constant text := coalesce(TG_ARGV[0], TG_TABLE_NAME);
    key constant text := coalesce(TG_ARGV[0] || '_id', 'id');
    ids bigint[];
BEGIN
    IF TG_OP = 'TRUNCATE' THEN
        EXECUTE format('SELECT array(SELECT id FROM %I)', name) INTO ids;
        PERFORM note_originals(name, ids);
    ELSIF TG_OP = 'INSERT' AND TG_NARGS = 0 THEN
        -- A row copied from another names that one's file, and would go with it.
        INSERT INTO edited_row (source_file_id, borehole_id, table_name, row_id, kind)
        SELECT source_file_id, borehole_id, name, id, 'inserted' FROM new_rows
        WHERE source_file_id IS NOT NULL ON CONFLICT DO NOTHING;
    ELSIF TG_OP = 'INSERT' THEN
        PERFORM note_originals(name, array_agg((to_jsonb(s) ->> key)::bigint), array_agg(id)) FROM new_rows s;
    ELSIF TG_LEVEL = 'ROW' THEN
        PERFORM note_originals(name, ARRAY[to_jsonb(OLD) ->> key, to_jsonb(NEW) ->> key]::bigint[]);
    ELSE
        -- What goes with a deleted hole or file needs no note, but for the files' mentions of the hole.
        INSERT INTO edited_row (source_file_id, borehole_id, table_name, row_id, kind, data)
        SELECT f.id, b.id, TG_TABLE_NAME, t.id, 'changed', jsonb_strip_nulls(to_jsonb(t))
        FROM old_rows t JOIN source_file f ON f.id = t.source_file_id LEFT JOIN borehole b ON b.id = t.borehole_id
        WHERE b.id IS NOT NULL OR TG_TABLE_NAME = 'borehole_record' ON CONFLICT DO NOTHING;
    END IF;
    RETURN CASE TG_OP WHEN 'DELETE' THEN OLD ELSE NEW END;
END $$;
COMMENT ON FUNCTION note_edit IS 'Trigger: keeps what the file gave for a row that is edited in SQL.';

CREATE OR REPLACE FUNCTION note_hole_edit() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO edited_row (borehole_id, table_name, row_id, kind)
    VALUES (NEW.id, 'borehole', NEW.id, 'changed') ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;
COMMENT ON FUNCTION note_hole_edit IS
    'Trigger: marks a hole that was renamed or moved in SQL, so that files find it as it now is.';

CREATE OR REPLACE TRIGGER note_edit AFTER UPDATE OF name, project_id, lon, lat ON borehole
FOR EACH ROW WHEN (NOT is_loading()) EXECUTE FUNCTION note_hole_edit();

-- A test with steps is noted before each row changes, while its steps are as they were.
DO $$
DECLARE
    item record;
BEGIN
    FOR item IN
        SELECT name, test, event, CASE
            WHEN event = 'truncate' THEN 'BEFORE %s ON %I FOR EACH STATEMENT'
            WHEN event = 'insert' THEN 'AFTER %s ON %I REFERENCING NEW TABLE new_rows FOR EACH STATEMENT'
            WHEN has_steps THEN 'BEFORE %s ON %I FOR EACH ROW'
            ELSE 'AFTER %s ON %I REFERENCING OLD TABLE old_rows FOR EACH STATEMENT' END AS timing
        FROM (SELECT name, '', steps IS NOT NULL FROM declared_table
              UNION ALL SELECT steps, quote_literal(name), true FROM declared_table WHERE steps IS NOT NULL
              UNION ALL VALUES ('borehole_record', '', false), ('specimen', '', false)) AS t (name, test, has_steps),
             unnest('{insert, update, delete, truncate}'::text[]) AS event
        WHERE event = 'delete' OR name NOT IN ('borehole_record', 'specimen')
    LOOP
        EXECUTE format('CREATE OR REPLACE TRIGGER %I %s WHEN (NOT is_loading()) EXECUTE FUNCTION note_edit(%s)',
            'note_' || item.event, format(item.timing, item.event, item.name), item.test);
    END LOOP;
END $$;
