-- The samples that `geodb calibrate` learns from, and what it has stored.

CREATE OR REPLACE VIEW grading_pairs AS
SELECT c.sample_id, h.borehole_id, h.project, h.borehole, c.depth_m, l.soil_group, l.material,
       grading_class(l.fines_class, l.soil_group_basis) AS fines_class, k.clues, k.clue_ratio,
       c.dc_mm, c.d10_mm, c.void_ratio, h.is_synthetic, h.is_approximate, h.geom
FROM borehole_header h
JOIN sample_core c USING (borehole_id)
CROSS JOIN LATERAL (
    SELECT l.*, s.soil_name, s.description
    FROM layer_at(c.borehole_id, c.depth_m) l JOIN stratum s ON s.id = l.stratum_id
    WHERE c.dc_mm > 0 AND l.material <> 'rock' OFFSET 0) l
CROSS JOIN grading_clues(l.material, l.soil_name, l.description) k;

CALL pg_temp.describe('grading_pairs',
    'A row per sample with a d_c in logged soil, beside what the log says there.',
    '{sample_core, ground_layer}',
    'fines_class', 'With material, it names the row of typical_grading that serves the stratum.',
    'clues', 'The rows of grading_clue that the stratum matches.',
    'clue_ratio', 'What those clues multiply d_c by.');

CREATE OR REPLACE FUNCTION calibration_samples(region text) RETURNS SETOF grading_pairs
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT * FROM grading_pairs WHERE region IS NULL AND NOT is_synthetic
    UNION ALL
    SELECT p.* FROM sample_region r, LATERAL (
        SELECT * FROM grading_pairs WHERE sample_id = r.sample_id AND NOT is_synthetic OFFSET 0) p
    WHERE r.region = calibration_samples.region;
END;
COMMENT ON FUNCTION calibration_samples IS
    'The real samples that calibrate a region, or the whole database when it is NULL.';

CREATE OR REPLACE FUNCTION calibration_digest(region text) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN (
    SELECT md5(string_agg(line, '' ORDER BY line COLLATE "C"))
    FROM (SELECT md5((material, fines_class, clue_ratio::float4, dc_mm::float4, d10_mm::float4,
                      void_ratio::float4)::text) FROM calibration_samples(region)
          UNION ALL SELECT md5(t::text) FROM typical_grading t) AS d (line));
COMMENT ON FUNCTION calibration_digest IS 'A digest of all that a calibration is fitted from.';

CREATE OR REPLACE VIEW calibrations AS
SELECT c.id AS grading_calibration_id, r.name AS region, c.fitted_at, c.sample_count,
       c.project_count, c.digest IS DISTINCT FROM calibration_digest(r.name) AS is_stale
FROM grading_calibration c LEFT JOIN region r ON r.id = c.region_id;

CALL pg_temp.describe('calibrations',
    'A row per calibration in force. Its fitted rows are in calibrated_grading.',
    '{grading_calibration}',
    'grading_calibration_id', 'Identifier of the calibration.',
    'region', 'The region that it serves; NULL for all ground.',
    'is_stale', 'Its samples, their logs or the default tables have changed; run `geodb calibrate`.');
