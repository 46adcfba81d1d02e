-- Estimates beside measurements, so that each formula can be judged on the user's own ground.

CREATE OR REPLACE VIEW spt_friction_angles AS
SELECT t.spt_id, t.borehole_id, t.project, t.borehole, t.top_m, t.depth_m, t.n_value, l.soil_group,
       dunham_phi_deg(t.n_value) AS dunham_phi_deg, osaki_phi_deg(t.n_value) AS osaki_phi_deg,
       t.n_value > 50 AS is_n_capped, t.is_synthetic, t.is_approximate, t.geom
FROM spt_profile t
JOIN LATERAL layer_at(t.borehole_id, t.depth_m) l ON l.soil_group IN ('sand', 'gravel')
WHERE t.n_value IS NOT NULL;

CALL pg_temp.describe('spt_friction_angles',
    'A row per standard penetration test in a layer of sand or gravel, with the angle from N.',
    '{spt_profile, strata}',
    'dunham_phi_deg', 'Dunham''s friction angle, degrees.',
    'osaki_phi_deg', 'Osaki''s friction angle, degrees.',
    'is_n_capped', 'N is above 50, and the angles are those of 50.');

CREATE OR REPLACE VIEW sample_measurements AS
SELECT m.test_table, m.test_id, m.sample_id, h.borehole_id, h.project, h.borehole, m.source,
       m.measured_k_m_s, m.measured_phi_deg, m.void_ratio, h.is_synthetic, h.is_approximate, h.geom,
       m.is_remoulded,
       10 * m.test_id + array_position('{permeability_test, oedometer_test, strength_test}', m.test_table)
           AS measurement_id
FROM borehole_header h
-- Taken hole by hole, because a filter on a name would not reach into the union.
CROSS JOIN LATERAL (
    SELECT 'permeability_test', t.permeability_test_id,
           coalesce(t.sample_id, (
               SELECT c.sample_id FROM sample_core c
               WHERE c.borehole_id = t.borehole_id AND coalesce(c.dc_mm, c.d20_mm) IS NOT NULL
                   AND c.top_m <= coalesce(t.base_m, t.top_m)
                   AND coalesce(c.base_m, c.top_m) >= t.top_m
               ORDER BY abs(2 * c.depth_m - t.top_m - coalesce(t.base_m, t.top_m)), c.sample_id
               LIMIT 1)),
           CASE WHEN t.is_field THEN 'field' ELSE 'laboratory' END,
           t.k_m_s, NULL::float8, t.void_ratio, t.is_remoulded
    FROM permeability_results t
    WHERE t.borehole_id = h.borehole_id
    UNION ALL
    SELECT 'oedometer_test', t.id, t.sample_id, 'oedometer', i.k_m_s, NULL, i.mean_void_ratio, NULL
    FROM oedometer_test t
    JOIN LATERAL (
        SELECT k_m_s, mean_void_ratio FROM oedometer_increments(t.id, t.initial_void_ratio, t.pc_kpa)
        WHERE is_normally_consolidated ORDER BY step LIMIT 1) i ON i.k_m_s IS NOT NULL
    WHERE t.borehole_id = h.borehole_id AND NOT t.is_stale
    UNION ALL
    SELECT 'strength_test', t.id, t.sample_id, 'laboratory', NULL, t.phi_deg, NULL, t.is_remoulded
    FROM strength_test t
    WHERE t.borehole_id = h.borehole_id AND NOT EXISTS (
        SELECT FROM strength_test o
        WHERE o.sample_id = t.sample_id AND (
            t.is_summary AND o.is_summary IS NOT TRUE
            OR t.is_overconsolidated AND NOT o.is_overconsolidated AND o.specimen IS NOT DISTINCT FROM t.specimen))
    OFFSET 0
) m (test_table, test_id, sample_id, source, measured_k_m_s, measured_phi_deg, void_ratio, is_remoulded);

CALL pg_temp.describe('sample_measurements',
    'A row per measured permeability or friction angle, with the sample that it belongs to. Of a test''s '
    'two envelopes it has the normally consolidated one.', '{strength_test}',
    'measurement_id', 'Unique identifier of the row.',
    'test_table', 'The table that holds the test.',
    'test_id', 'Identifier of the test in that table.',
    'sample_id', 'The tested sample. For a test in the hole, the graded sample nearest the middle '
        'of the tested length, if one lies in it.',
    'source', 'field, laboratory or oedometer.',
    'measured_k_m_s', 'Measured permeability, m/s; from an oedometer, that just beyond yield.',
    'measured_phi_deg', 'Measured effective friction angle, degrees.',
    'void_ratio', 'Void ratio during the measurement, when it is known.');

CREATE OR REPLACE VIEW calibration_pairs AS
SELECT m.test_id * 32 + e.number + CASE m.source WHEN 'oedometer' THEN 16 ELSE 0 END AS pair_id,
       m.sample_id, m.borehole_id, m.project, m.borehole, p.sample, p.top_m, p.soil_group,
       m.test_table, m.test_id, m.source, e.quantity, e.formula,
       m.measured_k_m_s, e.k_m_s AS estimated_k_m_s, m.measured_phi_deg, e.phi_deg AS estimated_phi_deg,
       coalesce(log(m.measured_k_m_s) - log(e.k_m_s), m.measured_phi_deg - e.phi_deg) AS residual,
       CASE e.quantity WHEN 'k' THEN 'orders' ELSE 'degrees' END AS residual_unit,
       CASE WHEN m.void_ratio IS NULL THEN p.void_ratio_basis ELSE 'measured' END AS void_ratio_basis,
       p.d10_basis, p.is_stepped, m.is_synthetic, m.is_approximate, m.geom, m.is_remoulded
FROM sample_measurements m
CROSS JOIN LATERAL (
    SELECT *, coalesce(m.void_ratio, void_ratio) AS test_void_ratio
    FROM sample_properties WHERE sample_id = m.sample_id OFFSET 0) p
LEFT JOIN LATERAL (
    SELECT n_value FROM spt_profile
    WHERE m.measured_phi_deg IS NOT NULL AND p.soil_group IN ('sand', 'gravel')
        AND borehole_id = m.borehole_id AND abs(depth_m - p.depth_m) <= 1 AND n_value IS NOT NULL
    ORDER BY abs(depth_m - p.depth_m), spt_id LIMIT 1) n ON true
CROSS JOIN LATERAL (VALUES
    (0, 'k', 'fukuda', k_m_s(h_mm(p.dc_mm, p.test_void_ratio, p.particle_density_g_cm3)), NULL),
    (1, 'k', 'hazen', p.hazen_k_m_s, NULL),
    (2, 'k', 'creager', p.creager_k_m_s, NULL),
    (3, 'k', 'taylor',
     CASE WHEN p.hazen_k_m_s IS NOT NULL THEN taylor_k_m_s(p.d10_mm, p.test_void_ratio) END, NULL),
    (4, 'phi', 'fukuda', NULL, p.phi_deg),
    (5, 'phi', 'dunham', NULL, dunham_phi_deg(n.n_value)),
    (6, 'phi', 'osaki', NULL, osaki_phi_deg(n.n_value))
) AS e (number, quantity, formula, k_m_s, phi_deg)
WHERE num_nonnulls(m.measured_k_m_s, e.k_m_s) = 2 OR num_nonnulls(m.measured_phi_deg, e.phi_deg) = 2;

CALL pg_temp.describe('calibration_pairs',
    'A row per measurement and formula: the measured value beside the estimate for its sample.',
    '{sample_measurements, sample_properties}',
    'pair_id', 'Identifier of the row.',
    'quantity', 'k or phi.',
    'formula', 'fukuda, hazen, creager or taylor for k; fukuda, dunham or osaki for phi. The last '
        'two use the nearest SPT within 1 m, in sand and gravel only.',
    'estimated_k_m_s', 'The formula''s permeability, at the test''s void ratio when known, m/s.',
    'estimated_phi_deg', 'The formula''s friction angle, degrees.',
    'residual', 'Measured less estimated, in residual_unit (Fukuda 1998, 2.4.5).',
    'residual_unit', 'orders (of magnitude) for k, degrees for phi.');

CREATE OR REPLACE VIEW calibration_summary AS
SELECT project, is_synthetic, g.soil_group, quantity, source, formula, count(*)::integer AS pair_count,
       avg(residual) AS bias, stddev_samp(residual) AS scatter, residual_unit,
       CASE WHEN quantity = 'k' THEN 10 ^ avg(residual) END AS k_factor,
       100 * avg((abs(residual) <= CASE quantity WHEN 'k' THEN 1 ELSE 5 END)::integer)::float8
           AS within_band_pct
FROM calibration_pairs p,
     -- A ROLLUP would keep a filter on the project from reaching the pairs.
     LATERAL (VALUES (p.soil_group), ('all')) AS g (soil_group)
GROUP BY project, is_synthetic, quantity, residual_unit, source, formula, g.soil_group;

CALL pg_temp.describe('calibration_summary',
    'How far each formula is from the measurements, by project, soil group and kind of test.',
    '{calibration_pairs}',
    'soil_group', 'Soil group of the samples, or all for the groups together.',
    'pair_count', 'Number of measurements.',
    'bias', 'Mean residual, in residual_unit. It is positive when the formula is too low.',
    'scatter', 'Standard deviation of the residuals, in residual_unit; NULL for one pair.',
    'k_factor', 'What to multiply the formula''s k by to remove the bias.',
    'within_band_pct', 'Share of the pairs within one order for k, or 5 degrees for phi, %.');

CREATE OR REPLACE VIEW intermediate_soil AS
SELECT p.sample_id, p.borehole_id, p.project, p.borehole, p.sample, p.top_m,
       p.sand_pct, p.plasticity_index, p.is_non_plastic, k.k_m_s,
       CASE WHEN m.k_m_s IS NOT NULL THEN 'measured' ELSE p.k_basis END AS k_basis, v.cv_m2_s,
       c.*, num_nonnulls(c.has_sand_in_range, c.has_plasticity_in_range, c.has_k_in_range,
                         c.has_cv_in_range) AS known_count,
       num_nonnulls(nullif(c.has_sand_in_range, false), nullif(c.has_plasticity_in_range, false),
                    nullif(c.has_k_in_range, false), nullif(c.has_cv_in_range, false)) AS met_count,
       p.is_intermediate_soil, p.is_synthetic, p.is_approximate, p.geom
FROM sample_properties p
LEFT JOIN LATERAL (
    SELECT exp(avg(ln(cv_m2_s))) AS cv_m2_s, exp(avg(ln(yield_k_m_s))) AS k_m_s
    FROM consolidation_results WHERE sample_id = p.sample_id) v ON true
LEFT JOIN LATERAL (
    SELECT coalesce(exp(avg(ln(k_m_s))), v.k_m_s) AS k_m_s
    FROM permeability_results WHERE sample_id = p.sample_id) m ON true
CROSS JOIN LATERAL (SELECT coalesce(m.k_m_s, p.k_m_s) AS k_m_s) k
CROSS JOIN LATERAL (
    SELECT p.sand_pct BETWEEN 50 AND 80 AS has_sand_in_range,
           p.is_non_plastic IS TRUE OR p.plasticity_index <= 25 AS has_plasticity_in_range,
           k.k_m_s BETWEEN 1e-9 AND 1e-6 AS has_k_in_range,
           v.cv_m2_s * 1e4 * 60 BETWEEN 0.1 AND 10 AS has_cv_in_range) c;

CALL pg_temp.describe('intermediate_soil',
    'A row per sample with each criterion of a soil between sand and clay (Fukuda 1998, table '
    '5.5.1). A criterion is NULL when its value is unknown.',
    '{sample_properties, consolidation_results}',
    'k_m_s', 'Permeability: measured on the sample, or else estimated from its grading, m/s.',
    'k_basis', 'measured, or else the basis of the estimate.',
    'has_sand_in_range', 'Sand is 50 to 80%.',
    'has_plasticity_in_range', 'The soil is non-plastic, or its plasticity index is 25 or less.',
    'has_k_in_range', 'k is 1e-9 to 1e-6 m/s.',
    'has_cv_in_range', 'cv is 0.1 to 10 cm²/min.',
    'known_count', 'Number of the four criteria that can be judged.',
    'met_count', 'Number of the four criteria that are met.');
