-- One list of what was wrong with the files and what is doubtful in the data.

CREATE OR REPLACE FUNCTION check_datums(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    ids := array(SELECT borehole_id FROM borehole_record WHERE borehole_id = ANY (ids)
                 GROUP BY 1 HAVING min(original_crs) <> max(original_crs));
    IF ids = '{}' THEN RETURN; END IF;
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT DISTINCT ON (b.id) b.id, used.source_file_id, used.location, 'warning', 'two_datums',
           format('%s has the same coordinates on %s in %s and on %s in %s, which puts it %s m apart. The first is '
                  'used. Correct the wrong datum, or remove that file.',
                  b.name, n.used, (SELECT name FROM source_file WHERE id = used.source_file_id),
                  n.other, (SELECT name FROM source_file WHERE id = other.source_file_id), round(d.metres))
    FROM borehole b
    JOIN borehole_record used ON (used.borehole_id, used.lon, used.lat) = (b.id, b.lon, b.lat)
    JOIN borehole_record other ON (other.borehole_id, other.original_x, other.original_y)
                                = (b.id, used.original_x, used.original_y),
         LATERAL (SELECT ST_Distance(b.geom::geography, ST_Point(other.lon, other.lat, 4326)::geography) AS metres) d,
         LATERAL (SELECT min(label) FILTER (WHERE code = used.original_crs) AS used,
                         min(label) FILTER (WHERE code = other.original_crs) AS other
                  FROM unnest(ARRAY[used.original_crs, other.original_crs]) code,
                       concat_ws(' ', code, (SELECT '(' || split_part(srtext, '"', 2) || ')' FROM spatial_ref_sys
                                             WHERE srid = substring(code FROM '^EPSG:(\d{1,9})$')::integer)) label) n
    WHERE b.id = ANY (ids) AND d.metres > 5
    ORDER BY b.id, d.metres DESC;
END $$;
COMMENT ON FUNCTION check_datums IS 'Part of refresh_checks: holes that two files give in different datums.';

-- As in refresh_ground, the settings leave the planner only look-ups by index. A check names the ids
-- for one table, and reaches any other through a subquery, which the planner cannot turn round.
CREATE OR REPLACE FUNCTION refresh_checks(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET enable_seqscan = off SET jit = off
SET enable_bitmapscan = off SET enable_memoize = off SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    ids := array(SELECT unnest(ids)
                 UNION SELECT borehole_id FROM check_result WHERE other_borehole_id = ANY (ids));
    DELETE FROM check_result WHERE borehole_id = ANY (ids);
    PERFORM check_logs(ids), check_water(ids), check_duplicates(ids), check_datums(ids), check_positions(ids),
            check_samples(ids), check_strength(ids);
END $$;
COMMENT ON FUNCTION refresh_checks IS 'Runs the engineering checks on these boreholes again.';

CREATE OR REPLACE FUNCTION clear_settled_findings(match_keys text[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    WITH named AS (
        SELECT borehole_id, count(*) OVER (PARTITION BY match_key) - 1 AS namesakes
        FROM (SELECT DISTINCT borehole_id, match_key FROM borehole_record WHERE match_key = ANY (match_keys)) r
    ), cleared AS (
        DELETE FROM finding f USING named n
        WHERE f.borehole_id = n.borehole_id AND CASE f.code
            WHEN 'borehole_name_reused' THEN namesakes = 0
            WHEN 'ambiguous_borehole' THEN namesakes <= 1
            WHEN 'borehole_matched_by_name' THEN
                (SELECT count(DISTINCT job) < 2 FROM borehole_record WHERE borehole_id = n.borehole_id)
            WHEN 'sample_name_reused' THEN
                (SELECT count(name) = count(DISTINCT name) FROM sample WHERE borehole_id = n.borehole_id) END
        RETURNING f.source_file_id, f.code
    )
    -- Rows that waited on a hole of their own can now join theirs.
    UPDATE source_file SET reader_version = 0
    WHERE id IN (SELECT source_file_id FROM cleared WHERE code = 'ambiguous_borehole');

    DELETE FROM finding n USING source_file f
    WHERE f.status = 'copy' AND n.source_file_id = f.id AND n.code = 'duplicate_file'
      AND NOT EXISTS (SELECT FROM source_file WHERE sha256 = f.sha256 AND status = 'loaded');
END $$;
COMMENT ON FUNCTION clear_settled_findings IS
    'Deletes the findings whose cause lay in a file that was just replaced or removed. The loader calls it.';

CREATE OR REPLACE VIEW findings AS
SELECT n.finding_id, n.severity, n.code, f.name AS file, n.location, n.message, n.original,
       n.borehole_id, p.name AS project, b.name AS borehole, n.source_file_id,
       coalesce(b.is_synthetic, false) AS is_synthetic, b.geom
FROM (SELECT 2 * id AS finding_id, severity, code, location, message, original, borehole_id,
             source_file_id
      FROM finding
      UNION ALL
      SELECT 2 * id + 1, severity, code, location, message, NULL, borehole_id, source_file_id
      FROM check_result) n
LEFT JOIN source_file f ON f.id = n.source_file_id
LEFT JOIN borehole b ON b.id = n.borehole_id
LEFT JOIN project p ON p.id = b.project_id;

CALL pg_temp.describe('findings',
    'A row per fault met in a file, and per engineering check that the data now fails.', '{finding}',
    'finding_id', 'Unique identifier. That of a check changes whenever its hole does.');
