-- Settlement of a hole's clay under a wide load. Nothing is stored, and each step reads one hole.

CREATE OR REPLACE FUNCTION settlement_ground(borehole_id bigint)
RETURNS TABLE (stratum_id bigint, top_m float8, base_m float8, material text, is_compressible boolean,
               unit_weight_kn_m3 float8, overburden_kpa float8, water_content_pct float8,
               is_water_content_measured boolean, n_value float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 8
BEGIN ATOMIC
    WITH tested AS MATERIALIZED (
        SELECT (SELECT specimen_depth_m(t.depth_m, s.top_m, s.base_m) FROM sample s WHERE s.id = t.sample_id)
            AS depth_m
        FROM oedometer_test t WHERE t.borehole_id = settlement_ground.borehole_id)
    SELECT l.stratum_id, l.top_m, least(l.base_m, m.end_m), l.material,
           (is_fine_soil(l.material)
            OR EXISTS (SELECT FROM tested WHERE depth_m >= l.top_m AND depth_m < l.base_m)
            OR l.material IS DISTINCT FROM 'rock' AND s.fine_share > 0.5) IS TRUE,
           l.unit_weight_kn_m3, l.overburden_kpa, s.water_pct, s.is_measured,
           (SELECT avg(least(n_value, 50)) FROM ground_test t
            WHERE t.borehole_id = l.borehole_id AND t.depth_m >= l.top_m AND t.depth_m < l.base_m)
    FROM ground_model m
    JOIN ground_layer l ON l.borehole_id = m.borehole_id
    CROSS JOIN LATERAL (
        SELECT coalesce(avg(water_pct) FILTER (WHERE is_measured AND is_fine IS NOT FALSE),
                        avg(water_pct) FILTER (WHERE is_fine IS NOT FALSE), avg(water_pct)) AS water_pct,
               bool_or(is_measured AND water_pct IS NOT NULL) AS is_measured, avg(is_fine::int) AS fine_share
        FROM (SELECT is_fine, water_content_pct IS NOT NULL OR natural_void_ratio IS NOT NULL AS is_measured,
                     clay_water_content_pct(water_content_pct, natural_void_ratio, liquid_limit_pct) AS water_pct
              FROM sample_core
              WHERE borehole_id = l.borehole_id AND depth_m >= l.top_m AND depth_m < l.base_m OFFSET 0) c) s
    WHERE m.borehole_id = settlement_ground.borehole_id AND l.top_m + 1e-6 < least(l.base_m, m.end_m)
      -- The end of an SPT below the log is no layer.
      AND NOT (l.stratum_id IS NULL AND l.top_m > 0 AND l.base_m > m.end_m AND m.end_m - l.top_m <= 0.5);
END;
COMMENT ON FUNCTION settlement_ground IS
    'The layers of a hole, and which of them consolidate: those logged as clay, silt or organic '
    'soil, those with an oedometer test, and soil whose samples are mostly fine.';

CREATE OR REPLACE FUNCTION clay_layers(borehole_id bigint, drainage text DEFAULT NULL)
RETURNS TABLE (stratum_id bigint, top_m float8, base_m float8, material text, thickness_m float8,
               oedometer_test_id bigint, top_kpa float8, base_kpa float8, void_ratio float8,
               cc float8, cr float8, ocr float8, cc_star float8, cs_star float8, ocr_star float8,
               cv_m2_s float8, cc_basis text, cr_basis text, ocr_basis text, cv_basis text,
               cc_source text, cc_factor float8, ocr_factor float8, drainage text,
               drainage_path_m float8, time_scale_years float8, is_underconsolidated boolean,
               is_stale boolean)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 4
BEGIN ATOMIC
    WITH test AS MATERIALIZED (
        -- Specimens from one depth count as one test.
        SELECT c.depth_m, min(c.oedometer_test_id) AS id, avg(c.initial_void_ratio) AS void_ratio,
               avg(clay_water_content_pct(s.water_content_pct, coalesce(c.initial_void_ratio, s.natural_void_ratio),
                                          c.liquid_limit_pct)) AS water_pct,
               avg(s.natural_void_ratio) AS sample_void_ratio,
               avg(nullif(coalesce(c.cc, c.reported_cc), 0)) AS cc, count(c.cc) > 0 AS is_cc_fitted,
               avg(coalesce(c.pc_kpa, c.reported_pc_kpa)) AS pc_kpa, count(c.pc_kpa) > 0 AS is_pc_fitted,
               avg(coalesce(c.cr, c.cs, (
                   SELECT CASE WHEN regr_slope(i.void_ratio, log(i.pressure_kpa)) < 0
                       THEN -regr_slope(i.void_ratio, log(i.pressure_kpa)) END
                   FROM oedometer_increments(c.oedometer_test_id, c.initial_void_ratio, c.pc_kpa) i
                   WHERE i.stage = 'loading' AND i.pressure_kpa BETWEEN 1e-6 AND c.pc_kpa))) AS cr,
               avg(c.cc_star) FILTER (WHERE c.cc_star > 0) AS cc_star, avg(c.cs_star) AS cs_star,
               avg(c.pc_star_kpa) AS pc_star_kpa, exp(avg(ln(c.cv_m2_s))) AS cv_m2_s,
               min(c.cv_basis) AS cv_basis, bool_or(c.is_stale) AS is_stale
        FROM consolidation_results c,
             LATERAL (SELECT water_content_pct, natural_void_ratio
                      FROM sample_core WHERE sample_id = c.sample_id OFFSET 0) s
        WHERE c.borehole_id = clay_layers.borehole_id
        GROUP BY c.depth_m),
    -- Layers of clay that touch drain as one bed, and through any logged soil above and below it.
    layer AS (
        SELECT *, count(*) FILTER (WHERE NOT is_compressible) OVER down AS bed,
               (NOT is_compressible AND material <> 'rock') IS TRUE AS is_drain
        FROM settlement_ground(clay_layers.borehole_id) WINDOW down AS (ORDER BY top_m)),
    bounded AS (
        SELECT *, lag((is_drain OR NOT is_compressible AND material IS NULL)::int, 1, 1) OVER down
                  + lead(is_drain::int, 1, 0) OVER down AS faces
        FROM layer WINDOW down AS (ORDER BY top_m)),
    bedded AS (
        SELECT *, CASE clay_layers.drainage WHEN 'one-way' THEN 1 WHEN 'two-way' THEN 2
                      ELSE greatest(sum(faces) OVER (PARTITION BY bed), 1) END AS ways
        FROM bounded WHERE is_compressible)
    SELECT l.stratum_id, p.top_m, p.base_m, l.material, h.thickness_m, t.id, s.top_kpa, s.base_kpa,
           v.void_ratio, v.cc, r.cr, v.ocr, r.cc_star, coalesce(t.cs_star, r.cr / ln(10) / (1 + v.void_ratio)),
           CASE WHEN t.pc_star_kpa > 0 THEN greatest(t.pc_star_kpa / s.at_kpa, 1) ELSE v.ocr END, v.cv_m2_s,
           CASE WHEN t.is_cc_fitted THEN 'derived' WHEN t.cc > 0 THEN 'reported'
                WHEN w.source = 'typical' THEN 'assumed' ELSE 'estimated' END,
           CASE WHEN t.cr IS NULL THEN 'estimated' ELSE 'derived' END,
           CASE WHEN t.is_pc_fitted THEN 'derived' WHEN t.pc_kpa > 0 THEN 'reported'
                WHEN l.n_value IS NULL THEN 'assumed' ELSE 'estimated' END,
           coalesce(t.cv_basis, CASE WHEN w.source = 'typical' THEN 'assumed' ELSE 'estimated' END),
           CASE WHEN t.cc > 0 THEN 'test' ELSE w.source END,
           CASE WHEN t.cc > 0 THEN 1.1 WHEN w.source = 'typical' THEN 1.4 ELSE 1.25 END,
           -- With no water reading, the stress in the ground may be out by 2 m of water.
           exp(sqrt(ln(CASE WHEN t.pc_kpa > 0 THEN 1.2 WHEN l.n_value >= 0 THEN 1.6 ELSE 1.9 END) ^ 2
                    + CASE WHEN m.water_depth_m IS NULL AND NOT m.is_dry
                          THEN ln(1 + hydrostatic_kpa(least(p.at_m, 2)) / s.at_kpa) ^ 2 ELSE 0 END)),
           CASE l.ways WHEN 1 THEN 'one-way' ELSE 'two-way' END, sum(h.thickness_m) OVER bed / l.ways,
           (sum(h.thickness_m / sqrt(v.cv_m2_s)) OVER bed / l.ways) ^ 2 / (365.25 * 86400),
           (t.pc_kpa < 0.95 * s.at_kpa) IS TRUE, t.is_stale IS TRUE
    FROM (SELECT *, CASE WHEN NOT is_dry THEN greatest(coalesce(water_depth_m, 1.5), 0) ELSE 1e5 END AS water_m
          FROM ground_model WHERE borehole_id = clay_layers.borehole_id AND vertical_ratio > 0) m
    CROSS JOIN bedded l
    -- A test holds half-way to the next of its layer. Water cuts a part again, so stress is linear in it.
    CROSS JOIN LATERAL (
        SELECT cut.top_m, cut.base_m, share.depth_m, coalesce(share.depth_m, (l.top_m + l.base_m) / 2) AS at_m
        FROM (SELECT t.depth_m, coalesce((lag(t.depth_m) OVER down + t.depth_m) / 2, l.top_m) AS top_m,
                     coalesce((lead(t.depth_m) OVER down + t.depth_m) / 2, l.base_m) AS base_m
              FROM (SELECT) one
              LEFT JOIN test t ON t.depth_m >= l.top_m AND (t.depth_m < l.base_m OR t.depth_m = m.end_m AND l.base_m = m.end_m)
                  AND coalesce(t.cc, t.pc_kpa, t.cv_m2_s) IS NOT NULL
              WINDOW down AS (ORDER BY t.depth_m)) share,
             LATERAL (VALUES (share.top_m, least(share.base_m, m.water_m)),
                             (greatest(share.top_m, m.water_m), share.base_m)) AS cut (top_m, base_m)
        WHERE cut.base_m > cut.top_m) p
    LEFT JOIN test t ON t.depth_m = p.depth_m
    CROSS JOIN LATERAL (SELECT (p.base_m - p.top_m) * m.vertical_ratio AS thickness_m) h
    CROSS JOIN LATERAL (
        SELECT kpa[1] AS top_kpa, kpa[2] AS base_kpa, greatest(kpa[3], 1) AS at_kpa
        FROM (SELECT array_agg(m.vertical_ratio * (l.overburden_kpa + l.unit_weight_kn_m3 * (z - l.top_m)
                                                   - hydrostatic_kpa(z - m.water_m)) ORDER BY i) AS kpa
              FROM unnest(ARRAY[p.top_m, p.base_m, p.at_m]) WITH ORDINALITY AS d (z, i)) d) s
    CROSS JOIN LATERAL (
        SELECT least(coalesce(t.water_pct, l.water_content_pct,
                              CASE l.material WHEN 'organic' THEN 165 ELSE 46 END), 3000) AS water_pct,
               CASE WHEN l.is_water_content_measured OR t.void_ratio > 0 THEN 'water content'
                    WHEN l.water_content_pct > 0 THEN 'liquid limit' ELSE 'typical' END AS source
        OFFSET 0) w
    CROSS JOIN LATERAL (
        SELECT coalesce(t.void_ratio, t.sample_void_ratio, clay_void_ratio(w.water_pct)) AS void_ratio,
               coalesce(t.cc, estimated_cc(greatest(w.water_pct, 1))) AS cc,
               greatest(coalesce(t.pc_kpa, estimated_pc_kpa(s.at_kpa, l.n_value)) / s.at_kpa, 1) AS ocr,
               coalesce(t.cv_m2_s, estimated_cv_m2_s(greatest(w.water_pct, 1))) AS cv_m2_s
        OFFSET 0) v
    CROSS JOIN LATERAL (
        SELECT least(coalesce(t.cr, 0.14 * v.cc), v.cc) AS cr,
               coalesce(t.cc_star, 0.52 * v.cc / (1 + v.void_ratio)) AS cc_star) r
    WINDOW bed AS (PARTITION BY l.bed)
    ORDER BY p.top_m;
END;
COMMENT ON FUNCTION clay_layers IS
    'The compressible ground of a hole, cut between its tests and at the water level, with the '
    'values taken for each part. cc_factor and ocr_factor are how far each may be out. Read it '
    'through settlement_layers.';

CREATE OR REPLACE FUNCTION settlement_layers(borehole_id bigint, load_kpa float8, drainage text DEFAULT NULL)
RETURNS TABLE (stratum_id bigint, top_m float8, base_m float8, material text, sigma_v_eff_kpa float8,
               void_ratio float8, cc float8, cr float8, ocr float8, cv_m2_s float8,
               settlement_m float8, low_m float8, high_m float8, log_f_settlement_m float8,
               normally_consolidated_m float8, drainage text, drainage_path_m float8,
               time_scale_years float8, cc_basis text, cr_basis text, ocr_basis text, cv_basis text,
               cc_source text, oedometer_test_id bigint, is_tested boolean, reason text)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 4
BEGIN ATOMIC
    SELECT l.stratum_id, l.top_m, l.base_m, l.material, (l.top_kpa + l.base_kpa) / 2,
           l.void_ratio, l.cc, l.cr, l.ocr, l.cv_m2_s,
           k.metres * least(s.likely, k.most), k.metres * least(s.low, s.log_f, k.most),
           k.metres * least(greatest(s.high, s.log_f), k.most), k.metres * least(s.log_f, k.most),
           k.metres * least(s.normal, k.most), l.drainage, l.drainage_path_m, l.time_scale_years,
           l.cc_basis, l.cr_basis, l.ocr_basis, l.cv_basis, l.cc_source, l.oedometer_test_id,
           l.cc_source = 'test' AND l.ocr_basis IN ('derived', 'reported'),
           nullif(concat_ws('; ',
               CASE WHEN l.base_kpa <= 0 THEN 'the soil is lighter than water, so it has no effective stress' END,
               CASE WHEN s.likely > k.most THEN 'the load would close all voids, which is beyond the method' END,
               CASE WHEN l.is_underconsolidated THEN 'pc is below the stress in the ground and is taken as '
                   'equal to it: the sample is disturbed, or the clay is still settling' END,
               CASE WHEN l.is_stale THEN 'a test was edited since fitting' END), '')
    FROM clay_layers(settlement_layers.borehole_id, settlement_layers.drainage) l,
    LATERAL (SELECT CASE WHEN l.base_kpa > 0 THEN l.thickness_m END AS metres,
                    l.void_ratio / (1 + l.void_ratio) AS most) k,
    -- Points crowd towards the top, where the strain rises without bound as the stress falls to 0.
    LATERAL (
        SELECT sum(weight * compression_strain(kpa, load_kpa, l.ocr, l.cc, l.cr, l.void_ratio)) AS likely,
               sum(weight * compression_strain(kpa, load_kpa, l.ocr * l.ocr_factor, l.cc, l.cr, l.void_ratio))
                   / l.cc_factor AS low,
               sum(weight * compression_strain(kpa, load_kpa, greatest(l.ocr / l.ocr_factor, 1), l.cc, l.cr,
                                               l.void_ratio)) * l.cc_factor AS high,
               sum(weight * compression_strain(
                   kpa, load_kpa, CASE WHEN l.ocr_basis IN ('derived', 'reported') THEN l.ocr ELSE 1 END,
                   l.cc, l.cr, l.void_ratio)) AS normal,
               sum(weight * log_f_strain(kpa, load_kpa, l.ocr_star, l.cc_star, l.cs_star)) AS log_f
        FROM (SELECT (2 * i - 1) / 400::float8 AS weight,
                     greatest(l.top_kpa + (l.base_kpa - l.top_kpa) * (i * (i - 1) + 0.5::float8) / 400, 1e-3) AS kpa
              FROM generate_series(1, 20) i OFFSET 0) point) s
    WHERE load_kpa BETWEEN 0 AND 1e5 AND coalesce(settlement_layers.drainage IN ('one-way', 'two-way'), true);
END;
COMMENT ON FUNCTION settlement_layers IS
    'Settlement of each compressible part of a hole under a wide load, kPa, with the values taken '
    'and their bases. Its stress is that at its middle. Its bed of clay drains as the log suggests, '
    'or as drainage says: one-way or two-way. time_scale_years is the bed''s H² / cv. See settlement.';

CREATE OR REPLACE FUNCTION settlement(borehole_id bigint, load_kpa float8, drainage text DEFAULT NULL)
RETURNS TABLE (settlement_m float8, low_m float8, high_m float8, reason text, settlement_basis text,
               log_f_settlement_m float8, normally_consolidated_m float8, clay_thickness_m float8,
               estimated_share_pct float8, is_lower_bound boolean, t50_years float8, t90_years float8,
               drainage text)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT k.one * s.likely, k.one * s.low, k.one * s.high,
           coalesce(f.fault, nullif(concat_ws('; ',
               CASE WHEN s.count = 0 THEN 'no clay, silt or organic soil is logged' END,
               CASE WHEN g.is_open THEN 'the hole ends in clay, and what lies below is not counted' END,
               CASE WHEN g.unknown_m > 0 THEN
                   format('%s m of unknown ground is not counted', round(g.unknown_m::numeric, 1)) END,
               CASE WHEN g.fill_m > 0 THEN
                   format('%s m of fill of unknown soil is not counted', round(g.fill_m::numeric, 1)) END,
               CASE WHEN s.untested_m > 0 THEN
                   format('%s m of untested clay rests on correlations', round(s.untested_m::numeric, 1)) END,
               CASE WHEN s.count > 0 AND m.water_depth_m IS NULL AND NOT m.is_dry
                   THEN 'no water level, so 1.5 m is assumed' END,
               s.reasons), '')),
           CASE WHEN k.one IS NULL THEN NULL WHEN s.untested_m > 0 THEN 'estimated'
                WHEN s.count > 0 AND m.water_depth_m IS NULL AND NOT m.is_dry THEN 'assumed' ELSE 'derived' END,
           k.one * s.log_f, k.one * s.normal, k.one * s.clay_m * m.vertical_ratio,
           k.one * 100 * (s.estimated / nullif(s.likely, 0)),
           CASE WHEN k.one = 1 THEN g.is_open OR g.unknown_m > 0 END,
           k.one * consolidation_years(0.5, s.finals, s.scales),
           k.one * consolidation_years(0.9, s.finals, s.scales), CASE WHEN k.one = 1 THEN s.drainage END
    FROM (SELECT count(*), count(settlement_m) AS known_count, coalesce(sum(settlement_m), 0) AS likely,
                 coalesce(sum(low_m), 0) AS low, coalesce(sum(high_m), 0) AS high,
                 coalesce(sum(log_f_settlement_m), 0) AS log_f,
                 coalesce(sum(normally_consolidated_m), 0) AS normal, coalesce(sum(base_m - top_m), 0) AS clay_m,
                 sum(base_m - top_m) FILTER (WHERE NOT is_tested) AS untested_m,
                 coalesce(sum(settlement_m) FILTER (WHERE NOT is_tested), 0) AS estimated,
                 array_agg(settlement_m) AS finals, array_agg(time_scale_years) AS scales,
                 string_agg(DISTINCT l.drainage, ' and ') AS drainage,
                 string_agg(DISTINCT reason, '; ') AS reasons
          FROM settlement_layers(settlement.borehole_id, load_kpa, settlement.drainage) l) s
    CROSS JOIN (
        SELECT count(stratum_id) AS logged_count,
               (array_agg(is_compressible ORDER BY top_m DESC)
                    FILTER (WHERE is_compressible OR material IS NOT NULL))[1]
                   AND (array_agg(material ORDER BY top_m DESC))[1] IS DISTINCT FROM 'rock' AS is_open,
               coalesce(sum(base_m - top_m) FILTER (
                   WHERE NOT is_compressible AND coalesce(material = 'volcanic', true) AND base_m - top_m >= 0.05), 0)
                   AS unknown_m,
               sum(base_m - top_m) FILTER (WHERE NOT is_compressible AND material = 'fill') AS fill_m
        FROM settlement_ground(settlement.borehole_id)) g
    LEFT JOIN ground_model m ON m.borehole_id = settlement.borehole_id
    CROSS JOIN LATERAL (
        SELECT CASE
            WHEN (load_kpa BETWEEN 0 AND 1e5) IS NOT TRUE THEN 'the load must be from 0 to 100,000 kPa'
            WHEN settlement.drainage NOT IN ('one-way', 'two-way') THEN 'drainage must be one-way, two-way or NULL'
            WHEN m.borehole_id IS NULL THEN 'no borehole has this id'
            WHEN g.logged_count = 0 THEN 'no strata are logged'
            WHEN m.vertical_ratio IS NULL THEN 'the hole is inclined by more than 60°'
            WHEN s.known_count < s.count THEN s.reasons
            WHEN s.count = 0 AND (g.unknown_m > 0 OR g.fill_m >= m.end_m / 2)
                THEN 'no clay is logged, but some ground is of unknown soil'
        END AS fault) f
    CROSS JOIN LATERAL (SELECT CASE WHEN f.fault IS NULL THEN 1 END AS one) k;
END;
COMMENT ON FUNCTION settlement IS
    'One row: the final primary consolidation of a hole under a wide load, kPa, on e against log p, '
    'in m. low_m and high_m are its 80% range, which holds log_f_settlement_m. '
    'normally_consolidated_m takes an OCR of 1 wherever no test gives one. estimated_share_pct is '
    'the part from untested clay. is_lower_bound says that the hole ends in clay or has unknown '
    'ground. reason says why there is no value, or what limits it. Sand and rock do not settle here.';

CREATE OR REPLACE FUNCTION settlement_course(
    borehole_id bigint, load_kpa float8, years float8[], drainage text DEFAULT NULL)
RETURNS TABLE (time_years float8, settlement_m float8, degree_pct float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 10
BEGIN ATOMIC
    SELECT time_years, v.m, 100 * v.m / nullif(s.settlement_m, 0)
    FROM settlement(borehole_id, load_kpa, drainage) s,
         (SELECT array_agg(settlement_m) AS finals, array_agg(time_scale_years) AS scales
          FROM settlement_layers(borehole_id, load_kpa, drainage)) l,
         unnest(years) AS time_years,
         LATERAL (SELECT CASE WHEN s.settlement_m >= 0 AND time_years >= 0
                     THEN coalesce(settled_m(time_years, l.finals, l.scales), 0) END AS m) v;
END;
COMMENT ON FUNCTION settlement_course IS
    'Settlement of a hole, m, so many years after a wide load, kPa, is placed at once.';

CREATE OR REPLACE VIEW settlement_summary AS
SELECT h.borehole_id, h.project, h.borehole, 100::float8 AS load_kpa, s.*, h.is_synthetic, h.is_approximate, h.geom
FROM borehole_header h, settlement(h.borehole_id, 100) s;

CALL pg_temp.describe('settlement_summary',
    'A row per borehole: its settlement under a wide load of 100 kPa, or about 5 m of fill. The '
    'function settlement takes any load.', '{}',
    'load_kpa', 'The load, kPa.',
    'settlement_m', 'Final primary consolidation, on e against log p, m.',
    'low_m', 'Low end of the 80% range of settlement_m, m.',
    'high_m', 'High end of the 80% range of settlement_m, m.',
    'reason', 'Why there is no value, or what limits it.',
    'settlement_basis', 'derived (all its clay is tested), assumed (but for the water level) or '
        'estimated (some rests on correlations).',
    'log_f_settlement_m', 'The settlement on log f against log p, m (Okada, Oshima and Muramoto).',
    'normally_consolidated_m', 'settlement_m with an OCR of 1 wherever no test gives one, m.',
    'clay_thickness_m', 'Thickness of the ground that consolidates, m.',
    'estimated_share_pct', 'Share of settlement_m from clay without a tested Cc and pc, %.',
    'is_lower_bound', 'The hole ends in clay, or some of its ground is unknown.',
    't50_years', 'Time to half of settlement_m, years.',
    't90_years', 'Time to 90% of settlement_m, years.',
    'drainage', 'How its beds of clay drain: one-way, two-way, or some of each.');
