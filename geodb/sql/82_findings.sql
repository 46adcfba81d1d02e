-- One list of what was wrong with the files and what is doubtful in the data.

CREATE OR REPLACE FUNCTION refresh_checks(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    ids := array(SELECT unnest(ids)
                 UNION SELECT borehole_id FROM check_result WHERE other_borehole_id = ANY (ids));
    DELETE FROM check_result WHERE borehole_id = ANY (ids);
    PERFORM check_logs(ids), check_water(ids), check_duplicates(ids), check_positions(ids), check_samples(ids);
END $$;
COMMENT ON FUNCTION refresh_checks IS 'Runs the engineering checks on these boreholes again.';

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
