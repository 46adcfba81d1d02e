-- Oedometer tests, step by step and as a whole.

CREATE OR REPLACE FUNCTION mv_m2_kn(
    start_kpa float8, end_kpa float8, start_void_ratio float8, end_void_ratio float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN abs(end_kpa - start_kpa) BETWEEN 1e-6 AND 1e9
    AND start_void_ratio BETWEEN 1e-9 AND 1e6 AND end_void_ratio BETWEEN 1e-9 AND 1e6
    AND start_void_ratio <> end_void_ratio
    AND (end_kpa > start_kpa) = (start_void_ratio > end_void_ratio)
    THEN abs((start_void_ratio - end_void_ratio) / (end_kpa - start_kpa))
        / (1 + (start_void_ratio + end_void_ratio) / 2) END;
COMMENT ON FUNCTION mv_m2_kn IS
    'Coefficient of volume compressibility of a step, m²/kN, on the mean height (JIS A 1217). '
    'NULL when the specimen does not move, or moves against the load.';

CREATE OR REPLACE FUNCTION specimen_depth_m(depth_m float8, top_m float8, base_m float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN top_m IS NULL OR depth_m BETWEEN top_m AND coalesce(base_m, top_m + 3) THEN depth_m
    ELSE (top_m + coalesce(base_m, top_m)) / 2
END;
COMMENT ON FUNCTION specimen_depth_m IS
    'The stated depth of a specimen, m, or the middle of its sample when that depth is missing or '
    'outside the sample: files often put 0 there, or the distance from the top of the tube.';

CREATE OR REPLACE FUNCTION consolidation_k_m_s(cv_m2_s float8, mv_m2_kn float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN cv_m2_s BETWEEN 1e-30 AND 1e6 AND mv_m2_kn BETWEEN 1e-30 AND 1e9
    THEN cv_m2_s * mv_m2_kn * water_unit_weight_kn_m3() END;
COMMENT ON FUNCTION consolidation_k_m_s IS
    'Permeability, m/s: cv times mv times the unit weight of water (Fukuda 1998, 4.3.3).';

CREATE OR REPLACE FUNCTION oedometer_increments(
    oedometer_test_id bigint, initial_void_ratio float8, pc_kpa float8)
RETURNS TABLE (
    oedometer_step_id bigint, step integer, stage text, is_normally_consolidated boolean,
    pressure_kpa float8, mean_pressure_kpa float8, void_ratio float8, mean_void_ratio float8,
    mv_m2_kn float8, mv_basis text, reported_mv_m2_kn float8, cv_m2_s float8,
    k_m_s float8, k_basis text, reported_k_m_s float8, location text)
LANGUAGE sql STABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT s.id, s.step, a.stage, a.stage = 'loading' AND a.mean_kpa >= oedometer_increments.pc_kpa,
           s.pressure_kpa, a.mean_kpa, s.void_ratio, (s.start_void_ratio + s.void_ratio) / 2,
           coalesce(a.mv, s.reported_mv_m2_kn),
           CASE WHEN a.mv IS NOT NULL THEN 'derived'
                WHEN s.reported_mv_m2_kn IS NOT NULL THEN 'reported' END,
           s.reported_mv_m2_kn, s.cv_m2_s, coalesce(b.k, s.reported_k_m_s),
           CASE WHEN b.k IS NOT NULL THEN 'derived'
                WHEN s.reported_k_m_s IS NOT NULL THEN 'reported' END,
           s.reported_k_m_s, s.location
    FROM (SELECT t.*, lag(t.pressure_kpa, 1, 0::float8) OVER w AS start_kpa,
                 lag(t.void_ratio, 1, oedometer_increments.initial_void_ratio) OVER w
                     AS start_void_ratio,
                 max(t.pressure_kpa) OVER (w ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
                     AS peak_kpa,
                 -- Rounding can put a change under ten units of the last place out by a tenth.
                 CASE WHEN bool_and(trimmed(t.void_ratio * 100) = round(t.void_ratio * 100)) OVER ()
                     THEN 0.1 ELSE 0.01 END AS clear_change
          FROM oedometer_step t
          WHERE t.oedometer_test_id = oedometer_increments.oedometer_test_id
          WINDOW w AS (ORDER BY t.step, t.id)) s
    CROSS JOIN LATERAL (
        SELECT CASE
                   WHEN s.pressure_kpa < s.start_kpa THEN 'unloading'
                   WHEN s.pressure_kpa = s.start_kpa THEN 'holding'
                   WHEN s.pressure_kpa <= s.peak_kpa THEN 'reloading'
                   ELSE 'loading'
               END AS stage,
               CASE WHEN least(s.start_kpa, s.pressure_kpa) > 1e-6
                   THEN sqrt(s.start_kpa * s.pressure_kpa)
                   ELSE trimmed(s.start_kpa + s.pressure_kpa) / 2 END AS mean_kpa,
               CASE WHEN coalesce(s.reported_mv_m2_kn, 0) = 0
                       OR trimmed(abs(s.start_void_ratio - s.void_ratio)) >= s.clear_change
                   THEN mv_m2_kn(s.start_kpa, s.pressure_kpa, s.start_void_ratio, s.void_ratio)
               END AS mv
        OFFSET 0) a
    CROSS JOIN LATERAL (
        SELECT consolidation_k_m_s(s.cv_m2_s, coalesce(a.mv, s.reported_mv_m2_kn)) AS k) b;
END;
COMMENT ON FUNCTION oedometer_increments IS
    'The steps of one test, each measured from the step before. Read consolidation_steps instead.';

CREATE OR REPLACE VIEW consolidation_steps AS
SELECT i.oedometer_step_id, t.id AS oedometer_test_id, t.sample_id, h.borehole_id, h.project,
       h.borehole, s.name AS sample, specimen_depth_m(t.depth_m, s.top_m, s.base_m) AS depth_m,
       i.step, i.stage, i.is_normally_consolidated, i.pressure_kpa, i.mean_pressure_kpa,
       i.void_ratio, i.mean_void_ratio, 1 + i.void_ratio AS volume_ratio,
       i.mv_m2_kn, i.mv_basis, i.reported_mv_m2_kn, i.cv_m2_s, i.k_m_s, i.k_basis, i.reported_k_m_s,
       k_m_s(h_mm(c.dc_mm, i.mean_void_ratio, c.particle_density_g_cm3)) AS estimated_k_m_s,
       t.is_stale, h.is_synthetic, h.is_approximate, f.name AS file, i.location, h.geom
FROM oedometer_test t
JOIN sample s ON s.id = t.sample_id
JOIN sample_core c ON c.sample_id = t.sample_id
JOIN borehole_header h ON h.borehole_id = t.borehole_id
LEFT JOIN source_file f ON f.id = t.source_file_id
CROSS JOIN LATERAL oedometer_increments(t.id, t.initial_void_ratio, t.pc_kpa) i;

CALL pg_temp.describe('consolidation_steps', 'A row per load step of an oedometer test.',
    '{oedometer_step, oedometer_test, sample_properties}',
    'oedometer_step_id', 'Identifier of the row in the table oedometer_step.',
    'depth_m', 'Depth of the specimen if it is within its sample, or else the sample''s middle, m.',
    'stage', 'loading (to a new highest pressure), unloading, reloading or holding.',
    'is_normally_consolidated', 'A loading step whose mean pressure is at or above pc_kpa.',
    'mean_pressure_kpa', 'Geometric mean of the step''s two pressures, or half the first, kPa.',
    'mean_void_ratio', 'Mean of the void ratios at the start and the end of the step.',
    'volume_ratio', 'f = 1 + e at the end of the step.',
    'mv_m2_kn', 'Coefficient of volume compressibility, on the mean height, m²/kN.',
    'mv_basis', 'derived (from the void ratios), or reported when they change too little for their '
        'rounding.',
    'k_m_s', 'Permeability from the test, m/s.',
    'k_basis', 'derived (from cv and mv) or reported.',
    'estimated_k_m_s', 'Permeability from the grading at mean_void_ratio, m/s (Fukuda 1998).');

CREATE OR REPLACE VIEW consolidation_results AS
SELECT t.id AS oedometer_test_id, t.sample_id, h.borehole_id, h.project, h.borehole,
       s.name AS sample, t.specimen, s.top_m, r.depth_m, n.step_count,
       coalesce(t.initial_void_ratio, n.unloaded_void_ratio, l.initial_void_ratio)
           AS initial_void_ratio,
       t.cc, t.pc_kpa, t.cc_star, t.pc_star_kpa, r.reported_cc, r.reported_pc_kpa,
       e.sigma_v_eff_kpa, e.ocr,
       CASE WHEN e.ocr IS NULL THEN NULL WHEN t.pc_kpa IS NULL THEN 'reported' ELSE 'derived' END
           AS ocr_basis,
       CASE
           WHEN e.ocr IS NOT NULL THEN NULL
           WHEN coalesce(t.pc_kpa, r.reported_pc_kpa) IS NULL THEN 'no yield stress'
           WHEN r.depth_m IS NULL THEN 'no depth'
           WHEN e.sigma_v_eff_kpa IS NULL THEN 'no effective stress: the hole has no water level, '
               'or does not reach this depth'
           ELSE 'the effective stress is under 1 kPa'
       END AS ocr_reason,
       t.steepest_cc, t.cs, t.cr, t.cs_star, t.cc_star_r, t.yield_void_ratio,
       coalesce(n.cv_m2_s, r.reported_cv_m2_s) AS cv_m2_s,
       CASE WHEN n.cv_m2_s IS NOT NULL THEN 'derived'
            WHEN r.reported_cv_m2_s IS NOT NULL THEN 'reported' END AS cv_basis,
       r.reported_cv_m2_s, n.yield_k_m_s, s.liquid_limit_pct, t.has_reload_loop,
       CASE WHEN t.cc IS NULL THEN coalesce(t.cc_reason, u.reason) END AS cc_reason,
       CASE WHEN t.pc_kpa IS NULL THEN coalesce(t.pc_reason, u.reason) END AS pc_reason,
       CASE WHEN t.pc_star_kpa IS NULL THEN coalesce(t.pc_star_reason, u.reason) END
           AS pc_star_reason,
       t.curve_note, t.is_stale AND (n.step_count > 0 OR t.cc IS NOT NULL) AS is_stale,
       h.is_synthetic, h.is_approximate, f.name AS file, t.location, h.geom,
       t.pc_jis_kpa, t.pc_casagrande_kpa, t.pc_silva_kpa,
       least(t.pc_jis_kpa, t.pc_casagrande_kpa, t.pc_silva_kpa, t.pc_star_kpa) AS pc_low_kpa,
       greatest(t.pc_jis_kpa, t.pc_casagrande_kpa, t.pc_silva_kpa, t.pc_star_kpa) AS pc_high_kpa
FROM oedometer_test t
JOIN sample s ON s.id = t.sample_id
JOIN borehole_header h ON h.borehole_id = t.borehole_id
LEFT JOIN source_file f ON f.id = t.source_file_id
LEFT JOIN LATERAL (
    -- What a list of results says of the same sample fills the gaps of a test sheet.
    SELECT * FROM oedometer_test l
    WHERE l.sample_id = t.sample_id AND l.is_summary AND t.is_summary IS NOT TRUE
        AND l.source_file_id IS DISTINCT FROM t.source_file_id
    ORDER BY abs(l.depth_m - t.depth_m), l.id DESC LIMIT 1) l ON true
LEFT JOIN LATERAL (
    SELECT count(*)::integer AS step_count,
           (array_agg(CASE WHEN i.pressure_kpa = 0 THEN i.void_ratio END ORDER BY i.step))[1]
               AS unloaded_void_ratio,
           exp(coalesce(
               avg(ln(i.cv_m2_s)) FILTER (WHERE i.is_normally_consolidated),
               avg(ln(i.cv_m2_s)) FILTER (WHERE i.stage = 'loading' AND t.pc_kpa IS NULL))) AS cv_m2_s,
           (array_agg(i.k_m_s ORDER BY i.step) FILTER (WHERE i.is_normally_consolidated))[1]
               AS yield_k_m_s
    FROM oedometer_increments(t.id, t.initial_void_ratio, t.pc_kpa) i) n ON true
CROSS JOIN LATERAL (
    SELECT specimen_depth_m(t.depth_m, s.top_m, s.base_m) AS depth_m,
           coalesce(t.reported_cc, l.reported_cc) AS reported_cc,
           coalesce(t.reported_pc_kpa, l.reported_pc_kpa) AS reported_pc_kpa,
           coalesce(t.reported_cv_m2_s, l.reported_cv_m2_s) AS reported_cv_m2_s) r
CROSS JOIN LATERAL (
    SELECT CASE WHEN n.step_count = 0 THEN 'the test has no steps'
        ELSE 'the curve is not fitted; run geodb refresh' END AS reason) u
CROSS JOIN LATERAL (
    SELECT effective_stress_kpa(t.borehole_id, r.depth_m) AS kpa OFFSET 0) v
CROSS JOIN LATERAL (
    SELECT v.kpa AS sigma_v_eff_kpa,
           CASE WHEN v.kpa >= 1 THEN coalesce(t.pc_kpa, r.reported_pc_kpa) / v.kpa END AS ocr) e
WHERE t.is_summary IS NOT TRUE OR NOT EXISTS (
    SELECT FROM oedometer_test sheet
    WHERE sheet.sample_id = t.sample_id AND sheet.source_file_id IS DISTINCT FROM t.source_file_id
        AND EXISTS (SELECT FROM oedometer_step WHERE oedometer_test_id = sheet.id)
    OFFSET 0);

CALL pg_temp.describe('consolidation_results',
    'A row per oedometer test. A list''s summary of a test that is here in full adds no row.',
    '{oedometer_test, consolidation_steps, sample}',
    'oedometer_test_id', 'Identifier of the row in the table oedometer_test.',
    'depth_m', 'Depth of the specimen if it is within its sample, or else the sample''s middle, m.',
    'step_count', 'Number of load steps; 0 when only results are stated.',
    'sigma_v_eff_kpa', 'Effective vertical stress in the ground at depth_m, kPa.',
    'ocr', 'Overconsolidation ratio: the yield stress over sigma_v_eff_kpa.',
    'ocr_basis', 'derived (from pc_kpa) or reported (from reported_pc_kpa).',
    'ocr_reason', 'Why there is no OCR.',
    'cv_m2_s', 'Geometric mean of cv over the normally consolidated steps, or over all loading '
        'steps when there is no pc, m²/s.',
    'pc_low_kpa', 'Lowest yield stress of the constructions, pc_star_kpa among them, kPa.',
    'pc_high_kpa', 'Highest yield stress of the constructions, kPa.',
    'cv_basis', 'derived (from the steps) or reported.',
    'yield_k_m_s', 'Permeability in the first normally consolidated step, m/s.');

CREATE OR REPLACE VIEW consolidation_fits AS
SELECT t.id * 4 + f.number AS fit_id, t.id AS oedometer_test_id, t.sample_id, h.borehole_id,
       h.project, h.borehole, s.name AS sample, s.top_m, f.quantity, f.against,
       f.slope, f.intercept, f.r, f.step_count, t.pc_kpa IS NOT NULL AS is_normally_consolidated,
       t.is_stale, h.is_synthetic, h.is_approximate, h.geom
FROM oedometer_test t
JOIN sample s ON s.id = t.sample_id
JOIN borehole_header h ON h.borehole_id = t.borehole_id
CROSS JOIN LATERAL (
    SELECT y.number + x.number AS number, y.quantity, x.against, count(*)::integer AS step_count,
           regr_slope(log(y.value), x.value) AS slope,
           regr_intercept(log(y.value), x.value) AS intercept, corr(log(y.value), x.value) AS r
    FROM oedometer_increments(t.id, t.initial_void_ratio, t.pc_kpa) i,
         LATERAL (VALUES (0, 'log k', i.k_m_s), (2, 'log cv', i.cv_m2_s))
             AS y (number, quantity, value),
         LATERAL (VALUES (0, 'f', 1 + i.mean_void_ratio), (1, 'log f', log(1 + i.mean_void_ratio)))
             AS x (number, against, value)
    WHERE coalesce(i.is_normally_consolidated, i.stage = 'loading')
        AND y.value IS NOT NULL AND x.value IS NOT NULL
    GROUP BY 1, 2, 3
    HAVING count(*) >= 3) f;

CALL pg_temp.describe('consolidation_fits',
    'Up to four rows per oedometer test: log k and log cv fitted against f and against log f, '
    'where f = 1 + e (Okada, Oshima and Muramoto). A fit needs three steps.',
    '{consolidation_results}',
    'fit_id', 'Identifier of the row.',
    'quantity', 'log k (k in m/s) or log cv (cv in m²/s), to base 10.',
    'against', 'f or log f, at the middle of each step.',
    'slope', 'Slope of the least-squares line.',
    'intercept', 'The quantity where f, or log f, is 0.',
    'r', 'Correlation coefficient, negative when the quantity rises as the soil compresses.',
    'step_count', 'Number of steps fitted.',
    'is_normally_consolidated', 'Only steps beyond pc were fitted. False when the test has no pc, '
        'and all its loading steps were.');

CREATE OR REPLACE VIEW compression_correlations AS
SELECT t.project, t.is_synthetic, y.quantity, count(*)::integer AS test_count,
       regr_slope(y.value, t.liquid_limit_pct) AS slope,
       regr_intercept(y.value, t.liquid_limit_pct) AS intercept,
       corr(y.value, t.liquid_limit_pct) AS r
FROM consolidation_results t,
     LATERAL (VALUES ('cc', t.cc), ('cc_star', t.cc_star)) AS y (quantity, value)
WHERE y.value IS NOT NULL AND t.liquid_limit_pct IS NOT NULL AND NOT t.is_stale
GROUP BY t.project, t.is_synthetic, y.quantity
HAVING count(*) >= 3;

CALL pg_temp.describe('compression_correlations',
    'Two rows per project with three tests or more: Cc and Cc* fitted against the liquid limit '
    '(Okada, Oshima and Muramoto).',
    '{}',
    'quantity', 'cc or cc_star.',
    'test_count', 'Number of tests fitted.',
    'slope', 'Rise of the quantity per 1% of liquid limit.',
    'intercept', 'The quantity at a liquid limit of 0.',
    'r', 'Correlation coefficient.');
