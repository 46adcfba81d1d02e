-- F_L for each test and P_L for each hole, in every scenario.

CREATE OR REPLACE VIEW scenario_shaking AS
SELECT s.id AS scenario_id, m.borehole_id, s.name AS scenario, s.method, s.level,
       coalesce(s.kh, jra_kh(s.level, s.zone, c.ground_class)) AS kh, s.pga_g, s.magnitude,
       s.energy_ratio_pct, c.ground_class,
       CASE
           WHEN s.ground_class IS NOT NULL THEN 'reported'
           WHEN c.is_certain THEN 'derived'
           WHEN c.ground_class IS NOT NULL THEN 'assumed'
       END AS ground_class_basis,
       m.water_depth_m, m.is_dry, m.vertical_ratio
FROM scenario s
CROSS JOIN ground_model m
CROSS JOIN LATERAL (
    SELECT is_certain, CASE WHEN is_certain OR s.zone IS NOT NULL THEN coalesce(
               s.ground_class, design_ground_class(m.ground_period_s, is_certain, s.level))
           END AS ground_class
    FROM (SELECT m.ground_period_s >= CASE WHEN m.bearing_depth_m IS NULL THEN 0.6 ELSE 0 END)
        AS p (is_certain)) c;

CALL pg_temp.describe('scenario_shaking',
    'A row per scenario and borehole with the shaking that applies; liquefaction_summary shows it.',
    '{scenario, ground_model}',
    'scenario_id', 'Identifier of the row in the table scenario.',
    'scenario', 'Name of the scenario.',
    'ground_class', 'JRA ground class I, II or III.',
    'ground_class_basis', 'reported (by the scenario), derived (from the ground period) or assumed '
        '(the hole is too short, so the possible class with the highest kh).');

CREATE OR REPLACE FUNCTION design_n(method text, n_value float8, energy_pct float8, depth_m float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN n_value IS NOT NULL THEN least(50, n_value * rod_factor(method, depth_m)
    * coalesce(energy_pct / reference_energy_pct(method), 1)) END;
COMMENT ON FUNCTION design_n IS
    'N as a liquefaction method takes it: at its hammer energy, with its rod correction, at most 50.';

CREATE OR REPLACE FUNCTION design_d50_mm(method text, d50_mm float8, scope_d50_mm float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN d50_mm <> scope_d50_mm AND soil_skip_reason(method, 'sand', 0, 0, d50_mm, NULL, NULL) IS NOT NULL
    THEN scope_d50_mm ELSE d50_mm END;
COMMENT ON FUNCTION design_d50_mm IS
    'The D50 that a method takes. Where only a typical value is out of its scope, the nearest inside.';

CREATE OR REPLACE FUNCTION is_unsampled_talus(test ground_test) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN test.is_talus AND test.material = 'gravel' AND test.grading_sample_id IS NULL;
COMMENT ON FUNCTION is_unsampled_talus IS
    'Whether a test is in coarse talus with no grading. The methods are for alluvium, and typical '
    'river gravel says too little of it to condemn it or to clear it.';

-- It works hole by hole. Over a join of all tests, the planner may cache liquefaction_steps on
-- its dozen arguments, which is twenty times slower than computing it.
CREATE OR REPLACE VIEW liquefaction_core AS
SELECT q.scenario_id, q.borehole_id, q.scenario, q.method, t.spt_id, t.stratum_id, t.depth_m,
       t.vertical_depth_m, t.from_m, t.to_m, t.soil_group, t.material, t.is_old_deposit,
       t.n_value, t.energy_pct AS energy_ratio_pct,
       CASE WHEN t.energy_ratio_pct IS NULL THEN 'assumed' ELSE 'measured' END AS energy_ratio_basis,
       t.design_n, q.water_depth_m, t.sigma_v_kpa, t.sigma_v_eff_kpa, t.stress_basis,
       t.fines_pct, t.fines_basis, t.design_d50_mm AS d50_mm, t.d50_basis, t.d10_mm, t.clay_pct,
       t.plasticity_index, t.plasticity_basis, t.grading_sample_id, t.plasticity_sample_id,
       coalesce(t.fines_basis = 'assumed'
                OR t.d50_basis = 'assumed' AND (num_nonnulls(t.r2, t.gravel_factor) > 0
                                                OR t.skip_reason IN ('too fine', 'too coarse'))
                OR t.plasticity_basis = 'assumed'
                    AND soil_skip_reason(q.method, t.soil_group, t.fines_pct, 0, 0.2, NULL, NULL)
                    IS DISTINCT FROM soil_skip_reason(q.method, t.soil_group, t.fines_pct, 99, 0.2, NULL, NULL),
                false) AS is_soil_assumed,
       q.ground_class, q.kh, q.pga_g, q.magnitude,
       t.cn, t.n1, t.fines_factor, t.fines_increment, t.gravel_factor, t.na, t.r1, t.r2, t.r3, t.rl,
       t.cw, t.msf, t.k_sigma, t.crr, t.rd, t.csr, t.fl, t.skip_reason, t.pl_weight,
       CASE WHEN t.fl < 1 THEN (1 - t.fl) * t.pl_weight WHEN t.fl >= 1 THEN 0 END AS pl_part,
       rod_factor(q.method, t.depth_m), t.is_talus,
       (t.material = 'gravel' AND t.d50_basis = 'assumed') IS TRUE AS is_unsampled_gravel, t.is_ruled_out
FROM scenario_shaking q
CROSS JOIN LATERAL (
    SELECT t.*, f.*
    FROM (
        SELECT t.*, e.energy_pct,
               design_n(q.method, t.n_value, e.energy_pct, t.depth_m),
               design_d50_mm(q.method, t.d50_mm, t.scope_d50_mm),
               CASE
                   WHEN q.vertical_ratio IS NULL THEN 'hole inclined by over 60°'
                   WHEN t.vertical_depth_m > 20 THEN 'deeper than 20 m'
                   WHEN t.material = 'rock' THEN 'rock'
                   WHEN t.is_old_deposit THEN 'old deposit'
                   WHEN q.is_dry THEN 'dry hole'
                   WHEN q.water_depth_m IS NULL THEN 'no water level'
                   WHEN t.depth_m < q.water_depth_m THEN 'above the water level'
                   WHEN q.water_depth_m * q.vertical_ratio > water_limit_m(q.method)
                       THEN 'water deeper than ' || water_limit_m(q.method)::text || ' m'
                   ELSE coalesce(
                       soil_skip_reason(q.method, t.soil_group, t.scope_fines_pct,
                                        t.scope_plasticity_index, t.scope_d50_mm, t.d10_mm, t.clay_pct),
                       CASE WHEN t.n_value IS NULL THEN 'no N-value'
                            WHEN is_unsampled_talus(t) THEN 'unsampled talus'
                            WHEN t.sigma_v_eff_kpa < 1e-3 THEN 'no effective stress' END)
               END AS skip_reason,
               q.kh
        FROM ground_test t, LATERAL (
            SELECT coalesce(t.energy_ratio_pct, q.energy_ratio_pct, reference_energy_pct(q.method)))
            AS e (energy_pct)
        WHERE t.borehole_id = q.borehole_id
        OFFSET 0) t
    LEFT JOIN liquefaction_steps(
        q.method, t.vertical_depth_m, t.sigma_v_kpa, t.sigma_v_eff_kpa,
        CASE WHEN t.skip_reason IS NULL THEN t.design_n END, t.fines_pct, t.design_d50_mm,
        t.kh, q.level, q.pga_g, q.magnitude) f ON true
    OFFSET 0) t;

CALL pg_temp.describe('liquefaction_core',
    'liquefaction_profile without the names and position of the hole: the cheapest view to join.',
    '{ground_test, scenario_shaking}',
    'energy_ratio_pct', 'Hammer energy taken for the test, % of free fall.',
    'energy_ratio_basis', 'measured, or assumed: the scenario''s, else the method''s own, so that N '
        'is used as logged.',
    'design_n', 'N at the method''s hammer energy, times rod_factor, at most 50.',
    'rod_factor', 'Correction of N for short rods, C_R (bi2014); else 1.',
    'is_unsampled_gravel', 'The test is in gravel whose D50 no sample gives.',
    'is_soil_assumed', 'A typical value, not a sample, decided F_L or the reason to skip the test.',
    'cn', 'Overburden factor C_N.',
    'n1', 'cn × design_n: N1, or (N1)60.',
    'fines_factor', 'c_FC (jra2017) or c1 (jra2012).',
    'fines_increment', 'c2 (jra2012), ΔN_f (aij2019) or Δ(N1)60 (bi2014).',
    'gravel_factor', 'Na / N1 where D50 is 2 mm or more (jra2017, jra2012).',
    'na', 'N1 corrected for grain size: Na, or (N1)60cs.',
    'r1', 'Strength term from N (jra1990).',
    'r2', 'Strength term from D50 (jra1990).',
    'r3', 'Strength term from the fines (jra1990).',
    'rl', 'Resistance before its factors: R_L, R1 + R2 + R3, or CRR at magnitude 7.5 and 1 atm.',
    'cw', 'Motion factor c_w (jra2017, jra2012).',
    'msf', 'Magnitude scaling factor (bi2014).',
    'k_sigma', 'Overburden correction K_σ (bi2014).',
    'crr', 'Cyclic resistance ratio R: rl times its factors.',
    'rd', 'Stress reduction factor r_d.',
    'csr', 'Cyclic stress ratio L.',
    'fl', 'Factor of safety against liquefaction, F_L = crr / csr. It has no upper bound.',
    'skip_reason', 'Why there is no F_L.',
    'pl_part', 'What the test adds to P_L: (1 − F_L) × pl_weight, at least 0.');

CREATE OR REPLACE VIEW liquefaction_profile AS
SELECT c.spt_id * 1000000 + c.scenario_id AS result_id, h.project, h.borehole, c.scenario_id,
       c.borehole_id, c.scenario, c.method, c.spt_id, c.stratum_id, c.depth_m, c.vertical_depth_m,
       c.from_m, c.to_m, c.soil_group, c.material, c.is_old_deposit, c.n_value, c.energy_ratio_pct,
       c.energy_ratio_basis, c.design_n, c.water_depth_m, c.sigma_v_kpa, c.sigma_v_eff_kpa,
       c.stress_basis, c.fines_pct, c.fines_basis, c.d50_mm, c.d50_basis, c.d10_mm, c.clay_pct,
       c.plasticity_index, c.plasticity_basis, c.grading_sample_id, c.plasticity_sample_id,
       c.is_soil_assumed, c.ground_class, c.kh, c.pga_g, c.magnitude, c.cn, c.n1, c.fines_factor,
       c.fines_increment, c.gravel_factor, c.na, c.r1, c.r2, c.r3, c.rl, c.cw, c.msf, c.k_sigma,
       c.crr, c.rd, c.csr, c.fl, c.skip_reason, c.pl_weight, c.pl_part,
       EXISTS (SELECT FROM grading g WHERE g.sample_id = c.grading_sample_id AND g.is_stale OFFSET 0)
           AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom, c.rod_factor, c.is_talus, c.is_unsampled_gravel
FROM liquefaction_core c
JOIN borehole_header h USING (borehole_id);

CALL pg_temp.describe('liquefaction_profile',
    'A row per scenario and SPT, with F_L and every step towards it, or the reason there is none.',
    '{liquefaction_core}',
    'is_stale', 'The sample''s grading curve was edited in SQL; run `geodb refresh` to fit it.',
    'result_id', 'Identifier of the row.');

CREATE OR REPLACE VIEW liquefaction_summary AS
SELECT h.borehole_id * 1000000 + q.scenario_id AS result_id, q.scenario_id, h.borehole_id,
       h.project, h.borehole, q.scenario, q.method, p.pl, pl_class(p.pl) AS pl_class,
       CASE WHEN a.blocker IS NOT NULL THEN 'unassessed'
            WHEN a.shortfall IS NOT NULL THEN 'partly assessed'
            ELSE 'assessed' END AS status,
       coalesce(a.blocker, a.shortfall) AS reason,
       CASE WHEN a.blocker IS NULL THEN r.coverage_pct END AS coverage_pct,
       CASE WHEN a.blocker IS NULL THEN r.pl + (100 - r.coverage_pct) END AS max_pl,
       100 * (r.assumed_pl / nullif(p.pl, 0)) AS assumed_share_pct,
       CASE WHEN a.blocker IS NULL THEN r.assumed_safe_thickness_m END AS assumed_safe_thickness_m,
       r.min_fl,
       CASE WHEN p.pl IS NOT NULL THEN r.liquefied_thickness_m END AS liquefied_thickness_m,
       r.fl_count, m.spt_count, q.water_depth_m, q.ground_class, q.ground_class_basis,
       q.kh, q.pga_g, q.magnitude,
       EXISTS (SELECT FROM grading g WHERE g.borehole_id = h.borehole_id AND g.is_stale OFFSET 0) AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom,
       r.estimated_pl, r.pl_low, r.pl_high, o.name AS region,
       100 * (r.gravel_pl / nullif(p.pl, 0)) AS unsampled_gravel_share_pct,
       100 * (r.talus_pl / nullif(p.pl, 0)) AS talus_share_pct
FROM scenario_shaking q
JOIN borehole_header h USING (borehole_id)
JOIN ground_model m USING (borehole_id)
JOIN liquefaction_result r USING (scenario_id, borehole_id)
LEFT JOIN region o ON o.name = region_at(h.geom) AND ST_Intersects(o.geom, h.geom)
CROSS JOIN LATERAL (
    SELECT CASE
               WHEN m.spt_count = 0 THEN 'no SPT'
               WHEN m.vertical_ratio IS NULL THEN 'hole inclined by over 60°'
               WHEN m.is_dry THEN 'dry hole, so no water level'
               WHEN m.water_depth_m IS NULL THEN 'no water level'
               WHEN r.usable_count = 0 THEN 'no SPT with both an N-value and a known soil'
           END AS blocker,
           CASE
               WHEN r.coverage_pct < 95 AND r.has_unsampled_talus THEN 'unsampled talus'
               WHEN NOT m.is_deep_enough THEN 'hole ends in soil above 20 m'
               WHEN r.coverage_pct < 95 THEN 'saturated ground without a usable SPT'
               WHEN r.pl = 0 AND r.cautious_pl > 0 THEN 'safe only on assumed or doubtful values'
           END AS shortfall) a
CROSS JOIN LATERAL (
    SELECT CASE WHEN a.blocker IS NULL AND (a.shortfall IS NULL OR r.pl > 0) THEN r.pl END AS pl) p;

CALL pg_temp.describe('liquefaction_summary',
    'A row per scenario and borehole, with P_L and how far it can be relied on.',
    '{liquefaction_result, scenario_shaking, ground_model, inhomogeneity, borehole_summary}',
    'result_id', 'Identifier of the row.',
    'pl', 'Liquefaction potential index P_L. For a partly assessed hole it is a lower bound, and '
        'NULL rather than 0.',
    'pl_class', 'very low (0), low (to 5), high (to 15) or very high.',
    'status', 'assessed, partly assessed or unassessed.',
    'reason', 'Why the hole is not fully assessed.',
    'max_pl', 'P_L if all the unknown ground had an F_L of 0.',
    'assumed_safe_thickness_m', 'Saturated ground within 20 m that counts as safe on typical '
        'values: out of the method''s scope, or with an F_L above 1, m.',
    'unsampled_gravel_share_pct', 'Share of P_L from gravel whose D50 no sample gives, %. Much '
        'of such gravel is too coarse to liquefy.',
    'talus_share_pct', 'Share of P_L from talus, colluvium and debris flows that were assessed, %. The methods were '
        'made for level alluvium and fill.',
    'assumed_share_pct', 'Share of P_L from tests whose soil values are typical, not sampled, %.');
