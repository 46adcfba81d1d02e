-- Rows that two files both give. The file loaded last wins; the other's rows wait in
-- superseded_row, so that no test counts twice and nothing is lost.

DO $$
BEGIN
    EXECUTE format(
        'CREATE OR REPLACE FUNCTION test_tables() RETURNS TABLE (name text, steps text, is_repeat text)'
        ' LANGUAGE sql IMMUTABLE PARALLEL SAFE AS %L',
        (SELECT 'VALUES ' || string_agg(format('(%L, %L, %L)', name, steps, is_repeat), ', ')
         FROM declared_table));
END $$;
COMMENT ON FUNCTION test_tables IS
    'The tables of logs and tests, each with its table of steps and the condition under which '
    'rows a and b of two files are one test.';

CREATE OR REPLACE FUNCTION supersede_repeats(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    item record;
    mixed bigint[];
    steps constant text :=
        '|| jsonb_build_object(''steps'', (SELECT jsonb_agg(s ORDER BY s.id) FROM %I s WHERE s.%I = a.id))';
BEGIN
    IF cardinality(ids) = 0 THEN RETURN; END IF;
    FOR item IN SELECT * FROM test_tables() LOOP
        EXECUTE format(
            'SELECT array(SELECT borehole_id FROM %I WHERE borehole_id = ANY ($1)'
            ' GROUP BY 1 HAVING min(source_file_id) < max(source_file_id))', item.name)
            INTO mixed USING ids;
        CONTINUE WHEN cardinality(mixed) = 0;
        EXECUTE format($query$
            WITH repeated AS (
                SELECT a.id, max(b.source_file_id) AS winner,
                       bool_and(to_jsonb(a) - $2 <> to_jsonb(b) - $2) AS is_different
                FROM %1$I a
                JOIN %1$I b ON b.borehole_id = a.borehole_id AND b.source_file_id > a.source_file_id
                WHERE a.borehole_id = ANY ($1) AND b.borehole_id = ANY ($1) AND (%2$s)
                GROUP BY a.id
            ), kept AS (
                INSERT INTO superseded_row
                    (source_file_id, borehole_id, superseded_by, table_name, is_different, data)
                SELECT a.source_file_id, a.borehole_id, r.winner, %1$L, r.is_different, to_jsonb(a) %3$s
                FROM repeated r JOIN %1$I a USING (id)
            )
            DELETE FROM %1$I WHERE id = ANY (array(SELECT id FROM repeated))
            $query$, item.name, item.is_repeat,
            CASE WHEN item.steps IS NULL THEN '' ELSE format(steps, item.steps, item.name || '_id') END)
            USING mixed, '{id, source_file_id, location}'::text[];
    END LOOP;
END $$;
COMMENT ON FUNCTION supersede_repeats IS
    'Sets aside the rows of these boreholes that a later file gives again. The loader calls it.';

CREATE OR REPLACE FUNCTION restore_superseded(removed_file_ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    item record;
    holes bigint[];
BEGIN
    -- An analyst may have deleted the sample meanwhile.
    DELETE FROM superseded_row r
    WHERE superseded_by = ANY (removed_file_ids) AND data ->> 'sample_id' IS NOT NULL
      AND NOT EXISTS (SELECT FROM sample WHERE id = (r.data ->> 'sample_id')::bigint);
    FOR item IN
        SELECT * FROM test_tables()
        WHERE name IN (SELECT table_name FROM superseded_row WHERE superseded_by = ANY (removed_file_ids))
    LOOP
        EXECUTE format(
            'INSERT INTO %1$I SELECT t.* FROM superseded_row r, jsonb_populate_record(NULL::%1$I, r.data) t'
            ' WHERE r.superseded_by = ANY ($1) AND r.table_name = %1$L', item.name) USING removed_file_ids;
        CONTINUE WHEN item.steps IS NULL;
        EXECUTE format(
            'INSERT INTO %1$I SELECT t.* FROM superseded_row r,'
            ' jsonb_populate_recordset(NULL::%1$I, nullif(r.data -> ''steps'', ''null'')) t'
            ' WHERE r.superseded_by = ANY ($1) AND r.table_name = %2$L', item.steps, item.name)
            USING removed_file_ids;
    END LOOP;
    WITH restored AS (
        DELETE FROM superseded_row WHERE superseded_by = ANY (removed_file_ids) RETURNING borehole_id)
    SELECT array(SELECT DISTINCT borehole_id FROM restored) INTO holes;
    PERFORM supersede_repeats(holes);
END $$;
COMMENT ON FUNCTION restore_superseded IS
    'Puts back the rows that these files, now removed, had displaced. The loader calls it.';
