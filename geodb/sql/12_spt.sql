-- N-values.

CREATE OR REPLACE FUNCTION n_value(blows float8, penetration_mm float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN blows < 0 OR penetration_mm < 0 OR (blows = 0 AND penetration_mm = 0) THEN NULL
    WHEN blows >= penetration_mm THEN 300
    ELSE blows * 300 / penetration_mm
END;
COMMENT ON FUNCTION n_value IS
    'SPT blows scaled to 300 mm of penetration, at most 300 (JIS A 1219, converted N-value).';

CREATE OR REPLACE VIEW spt_profile AS
SELECT t.id AS spt_id, h.borehole_id, h.project, h.borehole, t.top_m, d.depth_m,
       t.blows, t.penetration_mm, n.n_value,
       CASE
           WHEN n.n_value IS NULL THEN NULL
           WHEN t.blows IS NULL THEN 'reported'
           WHEN t.penetration_mm IS NULL THEN 'assumed'
           WHEN t.penetration_mm = 300 THEN 'measured'
           ELSE 'derived'
       END AS n_basis,
       CASE
           WHEN n.n_value IS NOT NULL THEN NULL
           WHEN t.is_refusal THEN 'refusal with no blow count'
           WHEN t.blows IS NULL THEN 'no blow count'
           ELSE 'no blows and no penetration'
       END AS n_reason,
       coalesce(t.is_refusal OR (t.penetration_mm < 300 AND n.n_value >= 50), false) AS is_refusal,
       t.energy_ratio_pct, t.remarks, h.is_synthetic, h.is_approximate,
       f.name AS file, t.location, h.geom,
       (SELECT l.soil_group FROM ground_layer l
        WHERE l.borehole_id = t.borehole_id AND l.top_m <= d.depth_m AND l.base_m > d.depth_m
        ORDER BY l.top_m DESC LIMIT 1) AS soil_group,
       h.elevation_m - d.depth_m * (SELECT cosd(coalesce(inclination_deg, 0)) FROM borehole
                                    WHERE id = t.borehole_id) AS elevation_m
FROM spt t
JOIN borehole_header h USING (borehole_id)
CROSS JOIN LATERAL (
    SELECT t.top_m + (coalesce(t.seating_mm, 0) + coalesce(t.penetration_mm, 300) / 2) / 1000
        AS depth_m) d
LEFT JOIN source_file f ON f.id = t.source_file_id
CROSS JOIN LATERAL (
    SELECT CASE
        WHEN t.blows IS NOT NULL THEN n_value(t.blows, coalesce(t.penetration_mm, 300))
        ELSE n_value(t.reported_n_value, 300)
    END AS n_value) n;

CALL pg_temp.describe('spt_profile', 'A row per standard penetration test.', '{spt, ground_layer}',
    'spt_id', 'Identifier of the row in the table spt.',
    'depth_m', 'Middle of the main drive, m below the top of the hole.',
    'n_value', 'Blows scaled to 300 mm, at most 300. Correlations use at most 50.',
    'n_basis', 'measured (a full drive), derived (scaled), assumed (no penetration logged, so '
        '300 mm is taken) or reported (only N was given).',
    'elevation_m', 'Level of the middle of the main drive, m above the file''s datum.',
    'n_reason', 'Why there is no N-value.',
    'is_refusal', 'The log says so, or the drive stopped short of 300 mm at an N of 50 or more.');
