-- Design values of each stratum. Nothing is stored, and each step reads one hole.

CREATE OR REPLACE FUNCTION parameter_kinds()
RETURNS TABLE (ordinal int, quantity text, stem text, unit text, adverse text, scale text, scatter float8,
               meaning text)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 8
BEGIN ATOMIC
    VALUES (1, 'n_value', 'n', '', 'low', 'normal', 0.45::float8, 'N, each at most 50'),
           (2, 'unit_weight_kn_m3', 'unit_weight', 'kN/m³', 'either', 'normal', 0.05, 'bulk unit weight'),
           (3, 'su_kpa', 'su', 'kPa', 'low', 'log-normal', 0.45, 'undrained shear strength'),
           (4, 'phi_deg', 'phi', 'degrees', 'low', 'normal', 0.1, 'effective friction angle'),
           (5, 'cc', 'cc', '', 'high', 'normal', 0.3, 'compression index'),
           (6, 'pc_kpa', 'pc', 'kPa', 'low', 'log-normal', 0.45, 'yield stress'),
           (7, 'cv_m2_s', 'cv', 'm²/s', 'low', 'logarithmic', 0.8, 'coefficient of consolidation'),
           (8, 'k_m_s', 'k', 'm/s', 'either', 'logarithmic', 1.3, 'permeability');
END;
COMMENT ON FUNCTION parameter_kinds IS
    'The design parameters, and which side of each is adverse. The cautious value of a log-normal '
    'one is found on logarithms; so are the mean and scatter too of a logarithmic one. scatter is '
    'the typical coefficient of variation in a stratum, or the standard deviation of the natural '
    'logarithm: that of the Fukui strata with several tests, and for the angle an assumption.';

CREATE OR REPLACE FUNCTION student_t95(freedom bigint) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN freedom > 5 THEN 1.64485 + (1.52377 + (1.42020 + 0.983::float8 / freedom) / freedom) / freedom
            ELSE (ARRAY[6.3138, 2.9200, 2.3534, 2.1318, 2.0150]::float8[])[freedom] END;
COMMENT ON FUNCTION student_t95 IS 'The 95th percentile of Student''s t with these degrees of freedom.';

CREATE OR REPLACE FUNCTION parameter_values(borehole_id bigint)
RETURNS TABLE (stratum_id bigint, depth_m float8, quantity text, precedence int, value float8, basis text,
               weight float8, low float8, high float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 60
BEGIN ATOMIC
    SELECT l.stratum_id, v.depth_m, v.quantity, v.precedence, v.value, v.basis, 1::float8, NULL::float8, NULL::float8
    FROM (
        SELECT t.depth_m, 'n_value' AS quantity, 1 AS precedence, least(t.low_n_value, t.n_value, 50) AS value,
               (SELECT CASE WHEN blows IS NULL THEN 'reported' WHEN penetration_mm IS NULL THEN 'assumed'
                            ELSE 'measured' END FROM spt WHERE id = t.spt_id) AS basis
        FROM ground_test t WHERE t.borehole_id = parameter_values.borehole_id AND t.n_value IS NOT NULL
        UNION ALL
        SELECT depth_m, 'unit_weight_kn_m3', 2, hydrostatic_kpa(bulk_density_g_cm3), 'measured'
        FROM sample_core
        WHERE borehole_id = parameter_values.borehole_id AND hydrostatic_kpa(bulk_density_g_cm3) BETWEEN 8 AND 30
        UNION ALL
        -- The specimens of one sample are no independent tests of the stratum.
        SELECT avg(r.depth_m), v.quantity, 1, avg(v.value), 'measured'
        FROM strength_results r,
             LATERAL (VALUES ('su_kpa', r.su_kpa), ('phi_deg', r.phi_deg)) AS v (quantity, value)
        WHERE r.borehole_id = parameter_values.borehole_id AND r.is_remoulded IS NOT TRUE AND v.value IS NOT NULL
        GROUP BY r.sample_id, v.quantity
        UNION ALL
        SELECT avg(r.depth_m), v.quantity, v.precedence, avg(v.value), max(v.basis)
        FROM consolidation_results r, LATERAL (
            VALUES ('cc', 1, coalesce(r.cc, r.reported_cc), CASE WHEN r.cc > 0 THEN 'derived' ELSE 'reported' END),
                   ('pc_kpa', 1, coalesce(r.pc_kpa, r.reported_pc_kpa),
                    CASE WHEN r.pc_kpa > 0 THEN 'derived' ELSE 'reported' END),
                   ('cv_m2_s', 1, r.cv_m2_s, r.cv_basis), ('k_m_s', 2, r.yield_k_m_s, 'derived')
        ) AS v (quantity, precedence, value, basis)
        WHERE r.borehole_id = parameter_values.borehole_id AND v.value > 0 AND NOT r.is_stale
        GROUP BY r.sample_id, v.quantity, v.precedence
        UNION ALL
        SELECT (top_m + coalesce(base_m, top_m)) / 2, 'k_m_s', 1, exp(avg(ln(k_m_s))), 'measured'
        FROM permeability_results
        WHERE borehole_id = parameter_values.borehole_id AND is_remoulded IS NOT TRUE AND k_m_s > 0
        GROUP BY sample_id, top_m, base_m) v,
    layer_at(parameter_values.borehole_id, v.depth_m) l
    UNION ALL
    SELECT l.stratum_id, (l.top_m + s.base_m) / 2, 'unit_weight_kn_m3',
           CASE l.unit_weight_basis WHEN 'reported' THEN 3 WHEN 'assumed' THEN 5 ELSE 4 END,
           l.unit_weight_kn_m3, l.unit_weight_basis, s.base_m - l.top_m, NULL, NULL
    FROM ground_layer l, LATERAL (SELECT least(base_m, l.base_m) AS base_m FROM stratum WHERE id = l.stratum_id) s
    WHERE l.borehole_id = parameter_values.borehole_id AND s.base_m > l.top_m
    UNION ALL
    -- An 80% band widened by 1.28 is a 90% one, so each of its ends holds with 95%.
    SELECT p.stratum_id, (p.top_m + p.base_m) / 2, v.quantity, 4, v.value, 'estimated', p.thickness_m, v.low, v.high
    FROM ground_profile p, LATERAL (
        VALUES ('phi_deg', p.phi_deg, p.phi_deg - 1.28 * (p.phi_deg - p.phi_low_deg), NULL),
               ('k_m_s', p.k_m_s, p.k_m_s * (p.k_low_m_s / p.k_m_s) ^ 1.28, p.k_m_s * (p.k_high_m_s / p.k_m_s) ^ 1.28)
    ) AS v (quantity, value, low, high)
    WHERE p.borehole_id = parameter_values.borehole_id AND v.value > 0 AND p.is_implausible IS NOT TRUE
    UNION ALL
    SELECT c.stratum_id, (c.top_m + c.base_m) / 2, v.quantity, 4, v.value, v.basis, c.thickness_m,
           greatest(v.value / v.factor, v.floor), v.value * v.factor
    FROM clay_layers(parameter_values.borehole_id) c,
    LATERAL (SELECT (c.top_kpa + c.base_kpa) / 2 AS kpa) s, LATERAL (
        VALUES ('cc', c.cc, c.cc_basis, CASE c.cc_source WHEN 'water content' THEN 1.5 WHEN 'typical' THEN 2.5 ELSE 2 END, 0),
               ('pc_kpa', c.ocr * s.kpa, c.ocr_basis, c.ocr_factor ^ 1.5, s.kpa),
               ('cv_m2_s', c.cv_m2_s, c.cv_basis, CASE c.cv_basis WHEN 'estimated' THEN 5 ELSE 8 END, 0)
    ) AS v (quantity, value, basis, factor, floor)
    WHERE v.basis IN ('estimated', 'assumed') AND v.value > 0 AND is_fine_soil(c.material);
END;
COMMENT ON FUNCTION parameter_values IS
    'What a hole says of each design parameter: a row per SPT or tested sample, with a precedence '
    'of 1 or 2; stated unit weights, with 3; and estimates, weighted by thickness, whose low and '
    'high each hold with 95%. Remoulded specimens and edited curves are left out.';

CREATE OR REPLACE FUNCTION parameter_statistics(
    scale text, adverse text, scatter float8, vals float8[], weights float8[], lows float8[], highs float8[],
    is_tested boolean)
RETURNS TABLE (count int, mean float8, sd float8, minimum float8, maximum float8,
               cautious_low float8, cautious_high float8, local_low float8, local_high float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT s.n::int, CASE scale WHEN 'logarithmic' THEN exp(s.centre) ELSE s.mean END,
           CASE WHEN is_tested THEN CASE scale WHEN 'logarithmic' THEN s.spread / ln(10) ELSE s.sd END END,
           s.minimum, s.maximum,
           CASE WHEN adverse <> 'high' THEN b.ends[1] END, CASE WHEN adverse <> 'low' THEN b.ends[2] END,
           CASE WHEN adverse <> 'high' THEN b.ends[3] END, CASE WHEN adverse <> 'low' THEN b.ends[4] END
    FROM (SELECT count(*) FILTER (WHERE is_tested) AS n, sum(v * w) / sum(w) AS mean, stddev(v) AS sd,
                 min(v) FILTER (WHERE is_tested) AS minimum, max(v) FILTER (WHERE is_tested) AS maximum,
                 sum(t.v_t * w) / sum(w) AS centre, stddev(t.v_t) AS spread,
                 sum(w * CASE scale WHEN 'normal' THEN low ELSE ln(low) END) / sum(w) FILTER (WHERE low > 0) AS low,
                 sum(w * CASE scale WHEN 'normal' THEN high ELSE ln(high) END) / sum(w) FILTER (WHERE high > 0) AS high
          FROM unnest(vals, weights, lows, highs) AS u (v, w, low, high),
               LATERAL (SELECT CASE scale WHEN 'normal' THEN v ELSE ln(v + CASE v WHEN 0 THEN 0.1 ELSE 0 END) END
                   AS v_t) t) s,
    LATERAL (SELECT CASE WHEN s.n >= 3 THEN student_t95(s.n - 1) * s.spread / sqrt(s.n)
                         WHEN s.n > 0 THEN 1.64485 / sqrt(s.n) * greatest(
                             s.spread, scatter * CASE scale WHEN 'normal' THEN s.mean ELSE 1 END) END AS margin) m,
    LATERAL (
        SELECT array_agg(CASE WHEN scale <> 'normal' THEN exp(x) WHEN x < 0 THEN 0 ELSE x END ORDER BY i) AS ends
        FROM unnest(ARRAY[coalesce(s.centre - m.margin, s.low), coalesce(s.centre + m.margin, s.high),
                          s.centre - m.margin * sqrt(s.n + 1), s.centre + m.margin * sqrt(s.n + 1)])
            WITH ORDINALITY AS e (x, i)) b;
END;
COMMENT ON FUNCTION parameter_statistics IS
    'Statistics of rows of parameter_values. The cautious value is the 95% '
    'confidence limit of the mean, mean ± t s / √n, and the local one the 5% fractile, '
    'mean ± t s √(1 + 1/n), on the adverse side (EN 1997-1, 2.4.5.2). With one or two tests, t is '
    '1.645 and s is at least the typical scatter (EN 1990, D7.2). Estimates keep their own ends.';

CREATE OR REPLACE FUNCTION weakest_basis(bases text[]) RETURNS text
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE WHEN 'assumed' = ANY (bases) THEN 'assumed' WHEN 'estimated' = ANY (bases) THEN 'estimated'
            WHEN 'reported' = ANY (bases) THEN 'reported' WHEN 'derived' = ANY (bases) THEN 'derived'
            ELSE bases[1] END;
COMMENT ON FUNCTION weakest_basis IS 'The basis of a statistic of values with these bases.';

-- The view has five or six columns for each of parameter_kinds.
DO $$
DECLARE
    pivot text;
    comments text[];
BEGIN
    SELECT string_agg(format('coalesce(max(t.%s) FILTER (WHERE v.quantity = %L), %s) AS %I', c.source, k.quantity,
                             CASE c.source WHEN 'count' THEN '0' ELSE 'NULL' END, c.name), ', '
                      ORDER BY k.ordinal, c.ordinal),
           string_to_array(string_agg(c.name || '|' || format(c.comment, k.meaning, ', ' || nullif(k.unit, '')), '|'), '|')
    INTO pivot, comments
    FROM parameter_kinds() k,
    LATERAL (SELECT CASE WHEN k.unit <> '' THEN substr(k.quantity, length(k.stem) + 1) ELSE '' END AS ending,
                    k.scale = 'logarithmic' AS is_log) e,
    LATERAL (
        SELECT ordinal, source, k.stem || name AS name, comment FROM (VALUES
            (1, 'count', '_count', 'Number of SPTs or samples that give the %s; 0 for an estimate.'),
            (2, 'mean', '_mean' || e.ending, CASE WHEN e.is_log THEN 'Geometric mean' ELSE 'Mean' END || ' %s%s.'),
            (3, 'sd', CASE WHEN e.is_log THEN '_log_sd' ELSE '_sd' || e.ending END,
             CASE WHEN e.is_log THEN 'Standard deviation of log10 of the %s.' ELSE 'Standard deviation of the %s%s.' END),
            (4, CASE WHEN k.adverse <> 'high' THEN 'cautious_low' END,
             '_cautious' || CASE k.adverse WHEN 'either' THEN '_low' ELSE '' END || e.ending,
             'Cautiously low %s%s: the mean is higher, with 95%% confidence.'),
            (5, CASE WHEN k.adverse <> 'low' THEN 'cautious_high' END,
             '_cautious' || CASE k.adverse WHEN 'either' THEN '_high' ELSE '' END || e.ending,
             'Cautiously high %s%s: the mean is lower, with 95%% confidence.'),
            (6, 'basis', '_basis', 'Basis of the %s, the weakest if they differ: measured, derived, reported, '
                'estimated or assumed. Estimates are never mixed with tests.')
        ) AS c (ordinal, source, name, comment) WHERE source IS NOT NULL) c;

    EXECUTE format($view$
        CREATE OR REPLACE VIEW layer_parameters AS
        SELECT p.stratum_id, h.borehole_id, h.project, h.borehole, %s, h.is_synthetic, h.is_approximate, h.geom
        FROM borehole_header h
        CROSS JOIN LATERAL (
            SELECT s.id AS stratum_id, s.top_m, s.base_m, s.soil_name, s.formation, l.soil_group, l.material, %s,
                   CASE WHEN bool_or(t.count IN (1, 2)) THEN 'too few tests, so a typical scatter is taken: '
                       || string_agg(k.stem, ', ' ORDER BY k.ordinal) FILTER (WHERE t.count IN (1, 2)) END AS reason
            FROM stratum s
            LEFT JOIN ground_layer l ON l.borehole_id = h.borehole_id AND l.stratum_id = s.id AND l.top_m = s.top_m
            LEFT JOIN (
                SELECT DISTINCT ON (stratum_id, quantity) stratum_id, quantity, precedence, array_agg(value) AS vals,
                       array_agg(weight) AS weights, array_agg(low) AS lows, array_agg(high) AS highs,
                       weakest_basis(array_agg(basis)) AS basis
                FROM parameter_values(h.borehole_id) GROUP BY 1, 2, 3 ORDER BY 1, 2, 3) v ON v.stratum_id = s.id
            LEFT JOIN parameter_kinds() k USING (quantity)
            LEFT JOIN LATERAL (
                SELECT *, v.basis
                FROM parameter_statistics(
                    k.scale, k.adverse, k.scatter, v.vals, v.weights, v.lows, v.highs, v.precedence <= 2)
            ) t ON true
            WHERE s.borehole_id = h.borehole_id
            GROUP BY s.id, l.soil_group, l.material) p $view$,
        (SELECT string_agg('p.' || name, ', ')
         FROM unnest(ARRAY['top_m', 'base_m', 'soil_name', 'formation', 'soil_group', 'material']
                     || array(SELECT (regexp_matches(pivot, ' AS (\w+)', 'g'))[1]) || 'reason'::text) AS name),
        pivot);
    CALL pg_temp.describe('layer_parameters',
        'A row per stratum, with the count, mean, scatter and cautious value of each design parameter. '
        'See parameter_values and parameter_statistics.', '{strata}',
        VARIADIC comments || ARRAY['reason', 'Which cautious values rest on only one or two tests.']);
END $$;
