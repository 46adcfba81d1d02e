-- Measured strength, permeability and wave velocity.

CREATE OR REPLACE VIEW strength_results AS
SELECT r.result_id, h.borehole_id, h.project, h.borehole, r.sample_id, s.name AS sample,
       coalesce(r.depth_m, (s.top_m + s.base_m) / 2, s.top_m) AS depth_m, r.result_kind,
       coalesce(r.test_kind, r.method) AS method, r.specimen, r.stage_number, r.is_remoulded,
       r.qu_kpa, r.su_kpa, r.su_basis, r.phi_deg, r.cohesion_kpa, r.phi_basis,
       r.total_phi_deg, r.total_cohesion_kpa, r.is_overconsolidated,
       p.cell_pressure_kpa, p.confining_stress_kpa, p.deviator_stress_kpa, p.pore_pressure_kpa,
       p.normal_stress_kpa, p.shear_stress_kpa, p.failure_strain_pct, p.e50_kpa,
       p.water_content_pct, p.bulk_density_g_cm3, r.method AS reported_method,
       h.is_synthetic, h.is_approximate, f.name AS file, r.location, h.geom
FROM borehole_header h
-- Taken hole by hole, because a filter on a name would not reach into the union.
CROSS JOIN LATERAL (
    WITH stage AS (
        SELECT t.*,
               CASE WHEN test_kind = 'triaxial UU' THEN deviator_stress_kpa / 2
                    WHEN test_kind IS DISTINCT FROM 'rock uniaxial' AND qu_kpa <= 2000
                        THEN qu_kpa / 2 END AS half_kpa,
               CASE test_kind
                   WHEN 'triaxial CUb' THEN cell_pressure_kpa - pore_pressure_kpa
                   WHEN 'triaxial CD' THEN coalesce(cell_pressure_kpa - pore_pressure_kpa, confining_stress_kpa)
               END + deviator_stress_kpa / 2 AS centre_kpa
        FROM strength_specimen t
        WHERE borehole_id = h.borehole_id AND (is_summary IS NOT TRUE OR NOT EXISTS (
            SELECT FROM strength_specimen o
            WHERE o.sample_id = t.sample_id AND o.test_kind = t.test_kind AND o.is_summary IS NOT TRUE)))
    SELECT id * 4 AS result_id, 'specimen' AS result_kind, sample_id, specimen, depth_m, method, test_kind,
           is_remoulded, source_file_id, location, id AS specimen_id, stage_number, qu_kpa,
           coalesce(reported_su_kpa, half_kpa) AS su_kpa,
           CASE WHEN reported_su_kpa IS NOT NULL THEN 'reported' WHEN half_kpa IS NOT NULL THEN 'derived' END
               AS su_basis,
           NULL::float8 AS phi_deg, NULL::float8 AS cohesion_kpa, NULL::text AS phi_basis,
           NULL::float8 AS total_phi_deg, NULL::float8 AS total_cohesion_kpa,
           NULL::boolean AS is_overconsolidated
    FROM stage
    UNION ALL
    SELECT id * 4 + 1, 'effective envelope', sample_id, specimen, depth_m, method, test_kind,
           is_remoulded, source_file_id, location, NULL, NULL, NULL, NULL, NULL,
           phi_deg, cohesion_kpa, 'reported', NULL, NULL, is_overconsolidated
    FROM strength_test t
    WHERE borehole_id = h.borehole_id AND (is_summary IS NOT TRUE OR NOT EXISTS (
        SELECT FROM strength_test o
        WHERE o.sample_id = t.sample_id AND o.is_summary IS NOT TRUE
          AND (o.test_kind = t.test_kind) IS NOT FALSE))
    UNION ALL
    -- A level UU envelope stands for its specimens when those are not given.
    SELECT id * 4 + 2, 'total envelope', sample_id, specimen, depth_m, method, test_kind,
           is_remoulded, source_file_id, location, NULL, NULL, NULL, u.su_kpa,
           CASE WHEN u.su_kpa IS NOT NULL THEN 'reported' END,
           NULL, NULL, NULL, total_phi_deg, total_cohesion_kpa, is_overconsolidated
    FROM total_strength_test t
    LEFT JOIN LATERAL (
        SELECT total_cohesion_kpa AS su_kpa
        WHERE coalesce(test_kind = 'triaxial UU', total_phi_deg = 0) AND coalesce(total_phi_deg, 0) = 0
          AND total_cohesion_kpa > 0 AND NOT EXISTS (
              SELECT FROM stage WHERE sample_id = t.sample_id AND qu_kpa IS NULL
                  AND coalesce(reported_su_kpa, half_kpa) IS NOT NULL)) u ON true
    WHERE borehole_id = h.borehole_id AND (is_summary IS NOT TRUE OR NOT EXISTS (
        SELECT FROM total_strength_test o
        WHERE o.sample_id = t.sample_id AND o.is_summary IS NOT TRUE
          AND (o.test_kind = t.test_kind) IS NOT FALSE))
    UNION ALL
    -- The line through the tops of Mohr's circles has the slope sin φ′, and meets the axis at c′ cos φ′.
    SELECT first_id * 4 + 3, 'effective envelope', sample_id, specimen, depth_m, method, test_kind,
           is_remoulded, source_file_id, location, NULL, NULL, NULL, NULL, NULL,
           asind(l.sine), greatest(intercept, 0) / sqrt(1 - l.sine ^ 2), 'derived', NULL, NULL, NULL
    FROM (
        SELECT min(id) AS first_id, sample_id, specimen, depth_m, method, test_kind, is_remoulded,
               source_file_id, (array_agg(location ORDER BY id))[1] AS location,
               regr_slope(deviator_stress_kpa / 2, centre_kpa) AS slope,
               regr_intercept(deviator_stress_kpa / 2, centre_kpa) AS intercept,
               sum(deviator_stress_kpa / 2 * centre_kpa) / sum(centre_kpa ^ 2) AS secant
        FROM stage
        WHERE centre_kpa > deviator_stress_kpa / 2
        GROUP BY sample_id, specimen, depth_m, method, test_kind, is_remoulded, source_file_id
        HAVING max(centre_kpa) >= 1.5 * min(centre_kpa)) t
    JOIN LATERAL (SELECT CASE WHEN intercept > 0 THEN slope ELSE secant END AS sine) l
        ON l.sine BETWEEN 0.1 AND 0.85
    WHERE NOT EXISTS (SELECT FROM strength_test WHERE sample_id = t.sample_id)
    OFFSET 0
) r
JOIN sample s ON s.id = r.sample_id
LEFT JOIN strength_specimen p ON p.id = r.specimen_id
LEFT JOIN source_file f ON f.id = r.source_file_id
WHERE h.borehole_id IN (
    SELECT borehole_id FROM strength_specimen UNION ALL SELECT borehole_id FROM strength_test
    UNION ALL SELECT borehole_id FROM total_strength_test);

CALL pg_temp.describe('strength_results',
    'A row per sheared specimen and per envelope. phi_deg and cohesion_kpa are always effective. '
    'A list''s entry is left out when the sample has a sheet of that kind of test.',
    '{strength_specimen, strength_test, total_strength_test}',
    'result_id', 'Identifier of the row.',
    'sample', 'Name of the sample.',
    'depth_m', 'Depth of the specimen, or else of the middle of its sample, m.',
    'result_kind', 'specimen, effective envelope or total envelope.',
    'method', 'unconfined, triaxial UU, CU, CUb (with pore pressures) or CD, shear box or rock '
        'uniaxial; as reported when it is none of them.',
    'su_kpa', 'Undrained shear strength, kPa. A consolidated test gives none unless it is stated.',
    'su_basis', 'reported, or derived as half of a qu of up to 2 MPa or of the deviator stress of a UU test.',
    'phi_basis', 'reported, or derived by least squares, with no negative cohesion, from the '
        'specimens of a triaxial test whose sample has no reported angle.',
    'reported_method', 'Test method as reported.');

CREATE OR REPLACE VIEW permeability_results AS
SELECT t.id AS permeability_test_id, h.borehole_id, h.project, h.borehole, t.sample_id,
       s.name AS sample, t.specimen, coalesce(t.top_m, s.top_m) AS top_m,
       coalesce(t.base_m, s.base_m) AS base_m, t.k_m_s,
       coalesce(t.is_field, t.sample_id IS NULL) AS is_field, t.method, t.void_ratio, t.is_remoulded,
       h.is_synthetic, h.is_approximate, f.name AS file, t.location, h.geom
FROM permeability_test t
JOIN borehole_header h USING (borehole_id)
LEFT JOIN sample s ON s.id = t.sample_id
LEFT JOIN source_file f ON f.id = t.source_file_id
WHERE t.specimen IS NOT NULL OR NOT EXISTS (
    SELECT FROM permeability_test o
    WHERE o.borehole_id = t.borehole_id AND o.source_file_id <> t.source_file_id AND o.specimen IS NOT NULL
      AND (o.sample_id, o.top_m) IS NOT DISTINCT FROM (t.sample_id, t.top_m)
      AND abs(o.k_m_s / t.k_m_s - 1) < 0.05);

CALL pg_temp.describe('permeability_results',
    'A row per permeability test. A log''s or list''s entry is left out when a sheet gives it too.',
    '{permeability_test}',
    'permeability_test_id', 'Identifier of the row in the table permeability_test.',
    'sample', 'Name of the sample.');

CREATE OR REPLACE VIEW velocity_profile AS
SELECT v.id AS velocity_layer_id, h.borehole_id, h.project, h.borehole,
       CASE WHEN v.base_m IS NULL THEN greatest(v.top_m - least(coalesce(above, below, 1), 3) / 2, 0)
            ELSE v.top_m END AS top_m,
       coalesce(v.base_m, v.top_m + least(coalesce(below, above, 1), 3) / 2) AS base_m,
       v.vs_m_s, v.vp_m_s,
       CASE WHEN v.vp_m_s ^ 2 >= 2 * v.vs_m_s ^ 2
           THEN (v.vp_m_s ^ 2 / 2 - v.vs_m_s ^ 2) / (v.vp_m_s ^ 2 - v.vs_m_s ^ 2) END AS poisson_ratio,
       v.method, h.is_synthetic, h.is_approximate, f.name AS file, v.location, h.geom
FROM velocity_layer v
JOIN borehole_header h USING (borehole_id)
LEFT JOIN source_file f ON f.id = v.source_file_id
CROSS JOIN LATERAL (
    SELECT min(v.top_m - top_m) FILTER (WHERE top_m < v.top_m) AS above,
           min(top_m - v.top_m) FILTER (WHERE top_m > v.top_m) AS below
    FROM velocity_layer
    WHERE v.base_m IS NULL AND borehole_id = v.borehole_id AND (v.vs_m_s IS NULL OR vs_m_s IS NOT NULL)) n;

CALL pg_temp.describe('velocity_profile',
    'A row per logged interval of wave velocity. A reading at one depth holds half-way to the next, '
    'and for at most 1.5 m each way.', '{velocity_layer}',
    'velocity_layer_id', 'Identifier of the row in the table velocity_layer.',
    'top_m', 'Top of the interval, m below the top of the hole.',
    'poisson_ratio', 'Poisson''s ratio at small strain, from both velocities.');

CREATE OR REPLACE VIEW velocity_summary AS
SELECT h.borehole_id, h.project, h.borehole, t.logged_m,
       CASE WHEN r.reason IS NULL THEN 30 / t.seconds END AS vs30_m_s,
       CASE WHEN r.reason IS NOT NULL THEN NULL
            WHEN t.logged_m > 29.95 THEN 'measured' ELSE 'extrapolated' END AS vs30_basis,
       r.reason, h.is_synthetic, h.is_approximate, h.geom
FROM borehole_header h
JOIN borehole b ON b.id = h.borehole_id
CROSS JOIN LATERAL (
    WITH layer AS MATERIALIZED (
        SELECT top_m, base_m, vs_m_s FROM velocity_profile
        WHERE borehole_id = h.borehole_id AND vs_m_s IS NOT NULL AND top_m < least(base_m, 30)),
    piece AS (
        SELECT top_m, lead(top_m, 1, 30) OVER (ORDER BY top_m) AS base_m
        FROM (SELECT top_m FROM layer UNION SELECT base_m FROM layer UNION SELECT 0) cut
        WHERE top_m < 30)
    -- Logs that overlap are averaged. A gap takes the slower of the layers on either side.
    SELECT sum((p.base_m - p.top_m) * coalesce(own.slowness, 1 / least(
               (SELECT vs_m_s FROM layer WHERE base_m <= p.top_m ORDER BY base_m DESC, 1 LIMIT 1),
               (SELECT vs_m_s FROM layer WHERE top_m >= p.base_m ORDER BY top_m, 1 LIMIT 1)))) AS seconds,
           coalesce(sum(p.base_m - p.top_m) FILTER (WHERE own.slowness IS NOT NULL), 0) AS logged_m,
           (SELECT min(top_m) FROM layer) AS start_m
    FROM piece p,
         LATERAL (SELECT avg(1 / vs_m_s) AS slowness FROM layer
                  WHERE top_m <= p.top_m AND base_m >= p.base_m) own) t
CROSS JOIN LATERAL (
    SELECT CASE WHEN t.logged_m = 0 THEN 'no shear-wave velocity in the top 30 m'
                WHEN t.logged_m < 19.95 THEN 'less than 20 m of the top 30 m is logged'
                WHEN t.start_m > 3 THEN 'the logging starts below 3 m'
                WHEN b.inclination_deg > 15 THEN 'the hole is inclined' END AS reason) r
WHERE h.borehole_id IN (SELECT borehole_id FROM velocity_layer);

CALL pg_temp.describe('velocity_summary', 'A row per borehole with wave velocities, and its Vs30.', '{}',
    'logged_m', 'Length of the top 30 m that has a shear-wave velocity, m.',
    'vs30_m_s', '30 m over the time that a shear wave takes through the top 30 m, m/s.',
    'vs30_basis', 'measured, or extrapolated when up to 10 m takes the velocity of the layer beside it.',
    'reason', 'Why there is no Vs30.');

CREATE OR REPLACE FUNCTION check_strength(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT borehole_id, source_file_id, location, 'warning', 'su_differs',
           format('An undrained strength of %s kPa is not half of the %s kPa at failure. '
                  'The stated one is used; check both.', reported_su_kpa, coalesce(qu_kpa, deviator_stress_kpa))
    FROM strength_specimen
    WHERE borehole_id = ANY (ids)
      AND abs(reported_su_kpa - coalesce(qu_kpa, deviator_stress_kpa) / 2) > 1 + reported_su_kpa / 10
    UNION ALL
    SELECT borehole_id, min(source_file_id) FILTER (WHERE is_summary), min(location) FILTER (WHERE is_summary),
           'warning', 'qu_differs',
           format('The list gives qu as %s kPa, and the test sheet, which is used, as %s. Make them agree.',
                  string_agg(qu_kpa::text, ', ' ORDER BY id) FILTER (WHERE is_summary),
                  string_agg(qu_kpa::text, ', ' ORDER BY id) FILTER (WHERE is_summary IS NOT TRUE))
    FROM strength_specimen
    WHERE borehole_id = ANY (ids) AND qu_kpa IS NOT NULL
    GROUP BY borehole_id, sample_id
    HAVING abs(avg(qu_kpa) FILTER (WHERE is_summary) / avg(qu_kpa) FILTER (WHERE is_summary IS NOT TRUE) - 1) > 0.1
    UNION ALL
    SELECT borehole_id, source_file_id, location, 'error', 'inverted_depths',
           format('A velocity interval has its base (%s m) above its top (%s m). Correct them.', base_m, top_m)
    FROM velocity_layer WHERE borehole_id = ANY (ids) AND base_m < top_m
    UNION ALL
    SELECT borehole_id, source_file_id, location, 'warning', 'doubtful_velocity',
           format('Vs (%s m/s) is not below Vp (%s m/s). Check whether they are swapped.', vs_m_s, vp_m_s)
    FROM velocity_layer WHERE borehole_id = ANY (ids) AND vs_m_s >= vp_m_s
    UNION ALL
    SELECT borehole_id, source_file_id, location, 'warning', 'outdated_fit',
           'An earlier geodb fitted this oedometer test, and its pc may be too high or missing. '
           'Run geodb refresh --all.'
    FROM oedometer_test
    WHERE borehole_id = ANY (ids) AND pc_silva_kpa IS NULL AND coalesce(pc_kpa, pc_star_kpa) IS NOT NULL;
END $$;
COMMENT ON FUNCTION check_strength IS 'Part of refresh_checks: strengths, velocities and yield stresses.';
