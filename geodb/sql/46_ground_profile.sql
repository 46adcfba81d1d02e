-- d_c, k and the friction angle of all logged ground: from a grading near it, else from the log.
-- Nothing is stored, so it follows every edit and costs a load nothing.

CREATE OR REPLACE FUNCTION ground_intervals(borehole_id bigint)
RETURNS TABLE (interval_id bigint, top_m float8, base_m float8, stratum_id bigint, soil_group text,
               material text, fines_class text, n_value float8, sample_id bigint,
               dc_mm float8, dc_low_mm float8, dc_high_mm float8, dc_basis text,
               graded_k_m_s float8, graded_phi_deg float8, measured_k_m_s float8,
               h_ratio float8, d10_ratio float8, log_dc_sd float8, estimate_method text,
               is_stale boolean)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 30
BEGIN ATOMIC
    WITH layer AS MATERIALIZED (
        SELECT l.*, c.clue_ratio
        FROM (SELECT DISTINCT stratum_id, material, fines_class, soil_group_basis FROM ground_layer
              WHERE borehole_id = ground_intervals.borehole_id AND stratum_id IS NOT NULL) l,
             LATERAL (SELECT soil_name, description FROM stratum WHERE id = l.stratum_id OFFSET 0) s,
             grading_clues(l.material, s.soil_name, s.description) c)
    SELECT interval_id, top_m, base_m, stratum_id, soil_group, material, fines_class, n_value,
           sample_id, coalesce(dc_mm, e.guess_mm), coalesce(dc_mm, e.guess_mm * dc_low_ratio),
           coalesce(dc_mm, e.guess_mm * dc_high_ratio),
           coalesce(dc_basis, CASE WHEN e.guess_mm IS NOT NULL THEN 'estimated' END),
           k_m_s, phi_deg, measured_k_m_s, h_mm(1, void_ratio, 2.65), d10_ratio,
           CASE WHEN dc_mm IS NULL THEN log_dc_sd ELSE 0 END,
           CASE WHEN dc_mm IS NULL AND e.guess_mm IS NOT NULL THEN concat(
               CASE WHEN is_sieved THEN 'fines of a sample'
                    WHEN weight > 0 THEN 'log and samples of the hole' ELSE 'log' END,
               CASE WHEN is_calibrated THEN ', calibrated' END) END,
           is_stale
    FROM (
        -- The hole's samples of the same soil draw the estimate towards them. Beside the table's 1,
        -- one of the same stratum weighs 2, and one of another stratum 0.5.
        SELECT *, 1.5 * count(residual) OVER stratum + 0.5 * count(residual) OVER soil AS weight,
               1.5 * coalesce(sum(residual) OVER stratum, 0)
                   + 0.5 * coalesce(sum(residual) OVER soil, 0) AS pull
        FROM (
            SELECT p.interval_id, p.top_m, p.base_m, p.stratum_id, p.soil_group, l.material,
                   l.fines_class, p.n_value, p.sample_id, p.dc_mm, p.dc_basis, p.k_m_s, p.phi_deg,
                   p.measured_k_m_s, p.is_stale, v.is_sieved, t.dc_low_ratio, t.dc_high_ratio,
                   t.d10_ratio, t.void_ratio, t.log_dc_sd, t.is_calibrated,
                   t.dc_mm * CASE WHEN v.is_sieved THEN 1 ELSE l.clue_ratio END AS typical_mm,
                   -- A sample counts once, and by an order at most: it may be of a seam.
                   CASE WHEN p.dc_mm * t.dc_mm > 0 AND NOT v.is_sieved
                           AND p.sample_depth_m >= p.top_m AND p.sample_depth_m < p.base_m
                       THEN greatest(-1, least(1, log(p.dc_mm / t.dc_mm / l.clue_ratio))) END AS residual
            FROM depth_profile p
            LEFT JOIN layer l USING (stratum_id)
            -- Measured fines overrule the log where they contradict it, and refine a coarse soil's.
            CROSS JOIN LATERAL (
                SELECT coalesce(CASE
                    WHEN l.material = 'rock' AND p.dc_mm IS NULL THEN false
                    WHEN is_fine_soil(l.material) THEN p.fines_pct < 50
                    WHEN l.material IN ('sand', 'gravel') AND p.dc_mm > 0 THEN p.fines_pct >= 50
                    ELSE p.fines_pct IS NOT NULL END, false) AS is_sieved) v
            CROSS JOIN sieved_soil(l.material, p.fines_pct) f
            LEFT JOIN typical_grading_at(
                ground_intervals.borehole_id, (p.top_m + p.base_m) / 2,
                CASE WHEN v.is_sieved THEN f.material ELSE l.material END,
                CASE WHEN v.is_sieved THEN f.fines_class
                     ELSE grading_class(l.fines_class, l.soil_group_basis) END) t ON true
            WHERE p.borehole_id = ground_intervals.borehole_id
              AND (p.stratum_id IS NOT NULL OR p.sample_id IS NOT NULL)) i
        WINDOW soil AS (PARTITION BY material, fines_class),
               stratum AS (PARTITION BY material, fines_class, stratum_id)) i,
    LATERAL (SELECT typical_mm * CASE WHEN is_sieved THEN 1 ELSE 10 ^ (pull / (1 + weight)) END
             OFFSET 0) AS e (guess_mm)
    ORDER BY top_m;
END;
COMMENT ON FUNCTION ground_intervals IS
    'The d_c of each interval of a hole, and what its k and friction angle follow from. Read it '
    'through ground_profile.';

-- Each end of a band joins two independent errors: that of d_c, and that of the formula.
CREATE OR REPLACE VIEW ground_profile AS
SELECT p.interval_id, h.borehole_id, h.project, h.borehole, p.top_m, p.base_m,
       p.base_m - p.top_m AS thickness_m,
       h.elevation_m - p.top_m * cosd(coalesce(b.inclination_deg, 0)) AS top_elevation_m,
       h.elevation_m - p.base_m * cosd(coalesce(b.inclination_deg, 0)) AS base_elevation_m,
       p.stratum_id, p.soil_group, p.material, p.fines_class, p.n_value, p.sample_id,
       p.dc_mm, p.dc_low_mm, p.dc_high_mm, p.dc_basis, dc_band(p.dc_mm) AS dc_band,
       v.k_m_s,
       v.k_m_s / 10 ^ sqrt(log(k_m_s(p.dc_low_mm) / k_m_s(p.dc_mm)) ^ 2 + k_formula_error(p.dc_mm) ^ 2)
           AS k_low_m_s,
       v.k_m_s * 10 ^ sqrt(log(k_m_s(p.dc_high_mm) / k_m_s(p.dc_mm)) ^ 2 + k_formula_error(p.dc_mm) ^ 2)
           AS k_high_m_s,
       CASE WHEN p.graded_k_m_s IS NOT NULL THEN 'derived' WHEN v.k_m_s IS NOT NULL THEN 'estimated' END
           AS k_basis,
       p.measured_k_m_s, v.phi_deg,
       v.phi_deg - sqrt(coalesce(v.phi_deg - v.fine_phi_deg, 0) ^ 2 + phi_formula_error_deg(p.dc_mm) ^ 2)
           AS phi_low_deg,
       v.phi_deg + sqrt(coalesce(v.phi_deg - v.coarse_phi_deg, 0) ^ 2 + phi_formula_error_deg(p.dc_mm) ^ 2)
           AS phi_high_deg,
       CASE WHEN p.graded_phi_deg IS NOT NULL THEN 'derived' WHEN v.phi_deg IS NOT NULL THEN 'estimated' END
           AS phi_basis,
       band_screen(p.dc_mm, p.dc_low_mm, p.dc_high_mm) AS liquefaction_screen,
       is_implausible(v.k_m_s, v.phi_deg) AS is_implausible,
       p.log_dc_sd AS unseen_log_dc_sd, p.estimate_method,
       CASE
           WHEN p.dc_mm IS NULL AND p.material = 'rock' THEN 'rock'
           WHEN v.k_m_s IS NOT NULL THEN CASE WHEN v.phi_deg IS NULL THEN 'no D10' END
           WHEN p.dc_mm IS NOT NULL THEN 'no void ratio'
           WHEN p.stratum_id IS NULL THEN 'not logged'
           WHEN p.material IS NULL THEN 'the log names no known soil; add its word to soil_term'
           ELSE 'typical_grading has no row for this soil'
       END AS reason,
       p.is_stale, h.is_synthetic, h.is_approximate, h.geom
FROM borehole_header h
JOIN borehole b ON b.id = h.borehole_id
CROSS JOIN ground_intervals(h.borehole_id) p
CROSS JOIN LATERAL (
    SELECT coalesce(p.graded_k_m_s, k_m_s(p.dc_mm * p.h_ratio)) AS k_m_s,
           coalesce(p.graded_phi_deg, phi_deg(p.dc_mm * p.d10_ratio, p.dc_mm * p.h_ratio)) AS phi_deg,
           CASE WHEN p.dc_basis = 'estimated'
               THEN phi_deg(p.dc_low_mm * p.d10_ratio, p.dc_low_mm * p.h_ratio) END AS fine_phi_deg,
           CASE WHEN p.dc_basis = 'estimated'
               THEN phi_deg(p.dc_high_mm * p.d10_ratio, p.dc_high_mm * p.h_ratio) END AS coarse_phi_deg
    OFFSET 0) v;

CALL pg_temp.describe('ground_profile',
    'A row per depth interval of all logged ground. A grading within 2 m in the same stratum '
    'governs; elsewhere the values are estimated from the log, with an 80% band.',
    '{depth_profile}',
    'thickness_m', 'Length of the interval along the hole, m.',
    'top_elevation_m', 'Level of the top of the interval, m above the file''s datum.',
    'base_elevation_m', 'Level of the base of the interval, m above the file''s datum.',
    'material', 'What the log says that the ground is made of: sand for a sand fill.',
    'fines_class', 'What the log says of the fines of a sand or gravel.',
    'sample_id', 'The sample that stands for the interval, if any.',
    'dc_mm', 'Grain-size evaluation diameter d_c, mm; see dc_basis.',
    'dc_low_mm', 'Lower end of the 80% band of an estimated d_c, mm; a sample''s own d_c.',
    'dc_high_mm', 'Upper end of the 80% band of an estimated d_c, mm; a sample''s own d_c.',
    'dc_basis', 'estimated (from the log), or that of the sample: derived, extrapolated or reported.',
    'k_m_s', 'Saturated permeability from d_c, m/s (Fukuda 1998). Not a measurement.',
    'k_low_m_s', 'Lower end of the 80% band of k, with the formula''s own error, m/s.',
    'k_high_m_s', 'Upper end of the 80% band of k, with the formula''s own error, m/s.',
    'k_basis', 'derived (the sample''s, as in sample_properties) or estimated (d_c or the void '
        'ratio is from typical_grading).',
    'phi_deg', 'Effective friction angle from the grading, degrees (Fukuda 1998). Not a measurement.',
    'phi_low_deg', 'Lower end of the 80% band of the angle, with the formula''s own error, degrees.',
    'phi_high_deg', 'Upper end of the 80% band of the angle, with the formula''s own error, degrees.',
    'phi_basis', 'derived (the sample''s) or estimated, as for k_basis.',
    'liquefaction_screen', 'high, possible or unlikely, by d_c alone (Fukuda 1998). An estimate is '
        'unlikely only when its whole band is.',
    'is_implausible', 'k or the friction angle is one that no soil has. Do not use it.',
    'unseen_log_dc_sd', 'How much log10 d_c varies within this soil, which one estimate does not '
        'show; 0 where a grading governs.',
    'estimate_method', 'What an estimated d_c comes from: the log, the log and samples of the hole, '
        'or the fines of a sample; and whether its row was calibrated.',
    'reason', 'Why a value is missing.');
