-- Everything known of a sample, and everything derived from it.
--
-- The laterals that many columns use are fenced with OFFSET 0, so that each is evaluated once. The
-- others dissolve into their few uses: every query pays for the lookups that a fenced one refers to.

CREATE OR REPLACE VIEW sample_properties AS
SELECT c.sample_id, h.borehole_id, h.project, h.borehole, s.name AS sample, c.top_m, c.base_m,
       c.depth_m, s.description,
       coalesce(s.formation, (
           SELECT t.formation FROM stratum t
           WHERE t.borehole_id = s.borehole_id AND t.top_m <= c.depth_m AND c.depth_m <= t.base_m
           ORDER BY t.top_m DESC, t.id DESC LIMIT 1)) AS formation,
       sample_soil_group(s.reported_class, c.is_fine, plasticity_class(c.liquid_limit_pct, f.ip),
           f.gravel_pct, f.sand_pct, f.silt_pct, s.clay_pct, c.d50_mm, c.dc_mm) AS soil_group,

       -- Grading
       c.d10_mm, c.d20_mm, c.d30_mm, c.d50_mm, c.d60_mm, c.d10_basis,
       CASE WHEN c.d20_mm IS NOT NULL THEN coalesce(s.d20_basis, 'reported') END AS d20_basis,
       CASE WHEN c.d50_mm IS NOT NULL THEN coalesce(s.d50_basis, 'reported') END AS d50_basis,
       CASE WHEN c.d10_mm IS NULL THEN r.d10_reason END AS d10_reason,
       s.reported_d10_mm, s.reported_d50_mm, s.reported_d60_mm,
       c.uc, m.curvature, s.cobbles_pct, f.gravel_pct, f.sand_pct, f.silt_pct, s.clay_pct,
       c.fines_pct, c.fines_basis, s.finer_2um_pct, g.is_stepped, g.curve_note,

       -- The d_c method
       c.dc_mm, c.dc_basis, t.dc_reason, s.reported_dc_mm, dc_band(c.dc_mm) AS dc_band,
       c.void_ratio, c.void_ratio_basis, c.void_ratio_method,
       c.particle_density_g_cm3, c.particle_density_basis,
       c.h_mm, n.h_basis,
       c.k_m_s, n.h_basis AS k_basis, n.k_reason,
       c.k_m_s / 10 AS k_low_m_s, c.k_m_s * 10 AS k_high_m_s,
       is_k_out_of_range(c.h_mm) AS is_k_out_of_range,
       c.phi_deg, CASE WHEN c.phi_deg IS NOT NULL THEN n.h_basis END AS phi_basis,
       CASE WHEN c.phi_deg IS NULL THEN coalesce(n.k_reason, 'no D10') END AS phi_reason,
       c.phi_deg - 5 AS phi_low_deg, c.phi_deg + 5 AS phi_high_deg,
       CASE WHEN c.phi_deg IS NOT NULL
           THEN NOT (c.d10_mm BETWEEN 1e-3 AND 1 AND c.h_mm BETWEEN 1e-4 AND 1)
       END AS is_phi_out_of_range,
       liquefaction_screen(c.dc_mm) AS liquefaction_screen,
       c.dc_basis AS liquefaction_screen_basis,
       is_in_liquefaction_band(c.dc_mm) AS is_in_liquefaction_band,
       construction_guidance(c.dc_mm) AS construction_guidance,
       water_film_mm(c.dc_mm, p.water_content_pct) AS water_film_mm,
       unsaturated_k_m_s(c.k_m_s, p.saturation_pct) AS unsaturated_k_m_s,
       hazen_k_m_s(m.d10_mm) AS hazen_k_m_s,
       creager_k_m_s(CASE WHEN c.has_ordered_sizes AND (c.d20_mm > least(c.d50_mm, c.d60_mm)
           OR c.d20_mm < c.d10_mm AND c.d10_basis <> 'extrapolated') IS NOT TRUE THEN c.d20_mm END
       ) AS creager_k_m_s,
       taylor_k_m_s(m.d10_mm, c.void_ratio) AS taylor_k_m_s,
       dg_mm(CASE WHEN c.has_ordered_sizes THEN c.d50_mm END, c.uc) AS dg_mm,
       m.min_void_ratio, m.max_void_ratio,
       CASE WHEN c.natural_void_ratio BETWEEN m.min_void_ratio AND m.max_void_ratio
           THEN relative_density_pct(c.natural_void_ratio, m.min_void_ratio, m.max_void_ratio)
       END AS relative_density_pct,
       CASE
           WHEN c.is_fine THEN 'a fine soil'
           WHEN m.min_void_ratio IS NULL THEN 'no estimate of the void ratio limits'
           WHEN c.natural_void_ratio IS NULL THEN 'no void ratio or density'
           WHEN c.natural_void_ratio > m.max_void_ratio THEN 'looser than the estimated loosest state'
           WHEN c.natural_void_ratio < m.min_void_ratio THEN 'denser than the estimated densest state'
       END AS relative_density_reason,
       volume_change_ratio(m.max_void_ratio, m.min_void_ratio) AS max_volume_change_ratio,
       strength_constant(c.void_ratio, c.phi_deg) AS strength_constant,
       moroto_strength_constant(m.min_void_ratio, 0.7) AS moroto_strength_constant,
       phi_cbr_pct(c.phi_deg) AS phi_cbr_pct,

       -- Phase relations
       p.water_content_pct,
       CASE
           WHEN s.water_content_pct IS NOT NULL THEN 'measured'
           WHEN p.water_content_pct IS NOT NULL THEN 'derived'
       END AS water_content_basis,
       c.natural_void_ratio,
       100 * c.natural_void_ratio / (1 + c.natural_void_ratio) AS porosity_pct,
       p.saturation_pct,
       CASE
           WHEN s.saturation_pct IS NOT NULL THEN 'reported'
           WHEN p.saturation_pct IS NOT NULL THEN d.basis
       END AS saturation_basis,
       p.bulk_density_g_cm3,
       CASE
           WHEN s.bulk_density_g_cm3 IS NOT NULL THEN 'measured'
           WHEN p.bulk_density_g_cm3 IS NOT NULL THEN d.basis
       END AS bulk_density_basis,
       d.dry_density_g_cm3,
       CASE
           WHEN d.dry_density_g_cm3 = s.dry_density_g_cm3 THEN 'measured'
           WHEN d.dry_density_g_cm3 IS NOT NULL THEN d.basis
       END AS dry_density_basis,
       water_unit_weight_kn_m3() * p.bulk_density_g_cm3 AS unit_weight_kn_m3,
       p.submerged_unit_weight_kn_m3 + water_unit_weight_kn_m3() AS saturated_unit_weight_kn_m3,
       p.submerged_unit_weight_kn_m3,

       -- Consistency
       c.liquid_limit_pct, f.plastic_limit_pct, c.plasticity_index, c.is_non_plastic,
       p.liquidity_index, 1 - p.liquidity_index AS consistency_index,
       m.activity, activity_class(m.activity) AS activity_class,
       f.sand_pct BETWEEN 50 AND 80 AND f.ip <= 25 AS is_intermediate_soil,
       s.organic_content_pct,

       -- Classes
       k.jgs_class, jgs_name(k.jgs_class, 'en') AS jgs_name, jgs_name(k.jgs_class, 'ja') AS jgs_name_ja,
       CASE
           WHEN m.observed IS NOT NULL THEN 'reported'
           WHEN k.jgs_class IS NOT NULL THEN 'derived'
       END AS jgs_basis,
       CASE WHEN k.jgs_class IS NULL THEN class_reason('jgs', q.class_fines_pct, NULL, w.is_whole,
           c.liquid_limit_pct, s.plastic_limit_pct, f.ip) END AS jgs_reason,
       s.reported_class, s.reported_class_name,
       k.uscs_class,
       CASE WHEN k.uscs_class IS NULL THEN class_reason('uscs', q.class_fines_pct,
           q.finer_4750um_pct IS NOT NULL, w.is_whole, c.liquid_limit_pct, s.plastic_limit_pct, f.ip)
       END AS uscs_reason,
       k.aashto_class,
       CASE
           WHEN k.aashto_class IS NULL THEN NULL
           WHEN m.observed IN ('Pt', 'Mk', 'Pm') THEN 'reported'
           WHEN f.ip IS NULL THEN 'assumed'
           ELSE 'derived'
       END AS aashto_basis,
       CASE WHEN k.aashto_class IS NULL THEN class_reason('aashto', c.fines_pct, NULL, w.is_whole,
           c.liquid_limit_pct, s.plastic_limit_pct, f.ip) END AS aashto_reason,
       k.group_index, k.capped_group_index,
       generalised_group_index(q.fines_pct, c.liquid_limit_pct, f.ip) AS generalised_group_index,
       group_index_dc_mm(k.capped_group_index) AS group_index_dc_mm,

       nullif(concat_ws('; ',
           CASE WHEN NOT c.has_ordered_sizes THEN 'D10, D50 and D60 are out of order' END,
           CASE WHEN NOT w.is_whole THEN 'the fractions do not add up to 100%' END,
           CASE WHEN are_fines_at_odds(c.fines_pct, c.d10_mm, c.d50_mm)
               THEN 'the fines content does not suit D10 and D50' END,
           CASE WHEN s.plastic_limit_pct > s.liquid_limit_pct
               THEN 'the plastic limit is above the liquid limit' END,
           CASE WHEN s.dry_density_g_cm3 > s.bulk_density_g_cm3
               THEN 'the dry density is above the bulk density' END,
           CASE WHEN c.dry_density_g_cm3 >= c.particle_density_g_cm3
               THEN 'the dry density is above the particle density' END,
           CASE WHEN v.saturation_pct > 110 THEN 'the water does not fit in the voids' END
       ), '') AS conflict,
       coalesce(g.is_stale, false) OR EXISTS (
           SELECT FROM oedometer_test t WHERE t.sample_id = s.id AND t.is_stale AND EXISTS (
               SELECT FROM oedometer_step WHERE oedometer_test_id = t.id) OFFSET 0) AS is_stale,
       h.is_synthetic, h.is_approximate,
       (SELECT name FROM source_file WHERE id = s.source_file_id) AS file, s.location, h.geom,
       is_implausible(c.k_m_s, c.phi_deg) AS is_implausible
FROM sample_core c
JOIN sample s ON s.id = c.sample_id
JOIN borehole_header h ON h.borehole_id = c.borehole_id
CROSS JOIN LATERAL (
    SELECT coalesce(s.gravel_pct,
               remainder_pct(s.sand_pct + c.fines_pct + coalesce(s.cobbles_pct, 0))) AS gravel_pct,
           coalesce(s.sand_pct,
               remainder_pct(s.gravel_pct + c.fines_pct + coalesce(s.cobbles_pct, 0))) AS sand_pct,
           coalesce(s.silt_pct,
               CASE WHEN c.fines_pct >= s.clay_pct THEN trimmed(c.fines_pct - s.clay_pct) END
           ) AS silt_pct,
           coalesce(s.plastic_limit_pct, trimmed(c.liquid_limit_pct - c.plasticity_index))
               AS plastic_limit_pct,
           CASE WHEN c.is_non_plastic THEN 0 ELSE c.plasticity_index END AS ip,
           coalesce(s.gravel_pct, 0) + coalesce(s.sand_pct, 0) + c.fines_pct AS stated_pct
    OFFSET 0) f
LEFT JOIN LATERAL (
    SELECT bool_or(is_stale) AS is_stale, bool_or(is_stepped) AS is_stepped,
           min(d10_reason) AS d10_reason, min(curve_note) AS curve_note
    FROM grading WHERE sample_id = s.id) g ON true

-- Fractions are shares either of the whole sample or of the part without cobbles.
CROSS JOIN LATERAL (
    SELECT f.stated_pct <= 103 AND (s.gravel_pct + s.sand_pct IS NULL OR f.stated_pct >= 97
               OR abs(f.stated_pct + coalesce(s.cobbles_pct, 0) - 100) <= 3) AS is_whole,
           CASE WHEN s.cobbles_pct < 100 AND (s.gravel_pct + s.sand_pct IS NULL
                   OR f.stated_pct + s.cobbles_pct / 2 < 100)
               THEN 100 / (100 - s.cobbles_pct) ELSE 1 END AS scale) w
CROSS JOIN LATERAL (
    SELECT CASE WHEN w.is_whole THEN least(c.fines_pct * w.scale, 100) END AS fines_pct,
           -- The JGS and USCS classes of a fine soil need only that half of it is fines.
           CASE
               WHEN w.is_whole THEN least(c.fines_pct * w.scale, 100)
               WHEN c.fines_pct IS NULL AND c.has_ordered_sizes AND c.d50_mm <= 0.075 THEN 50
           END AS class_fines_pct,
           -- Where the other values settle that a soil is a sand, or a gravel, an extreme stands in.
           CASE
               WHEN s.finer_4750um_pct IS NOT NULL THEN least(s.finer_4750um_pct * w.scale, 100)
               WHEN f.gravel_pct <= f.sand_pct THEN 100
               WHEN NOT c.has_ordered_sizes OR s.cobbles_pct > 0 THEN NULL
               WHEN c.d60_mm <= 4.75 AND c.fines_pct <= 20 THEN 100
               WHEN c.d50_mm > 4.75 THEN c.fines_pct
           END AS finer_4750um_pct,
           coalesce(f.ip, CASE WHEN c.fines_pct < 5 AND s.plastic_limit_pct IS NULL THEN 0 END)
               AS aashto_ip
    OFFSET 0) q

CROSS JOIN LATERAL (
    SELECT CASE WHEN (s.dry_density_g_cm3 > s.bulk_density_g_cm3) IS NOT TRUE THEN
               coalesce(c.dry_density_g_cm3, c.particle_density_g_cm3 / (1 + c.natural_void_ratio))
           END AS dry_density_g_cm3,
           CASE WHEN c.natural_void_ratio_method = 'water content, taken as saturated'
               THEN 'assumed' ELSE 'derived' END AS basis) d
CROSS JOIN LATERAL (
    SELECT coalesce(s.water_content_pct,
               CASE WHEN s.bulk_density_g_cm3 >= d.dry_density_g_cm3
                   THEN 100 * (s.bulk_density_g_cm3 / d.dry_density_g_cm3 - 1) END,
               s.saturation_pct * c.natural_void_ratio / c.particle_density_g_cm3
           ) AS water_content_pct) u
CROSS JOIN LATERAL (
    SELECT coalesce(s.saturation_pct,
        trimmed(u.water_content_pct * c.particle_density_g_cm3 / c.natural_void_ratio)
    ) AS saturation_pct) v
CROSS JOIN LATERAL (
    SELECT u.water_content_pct,
           CASE WHEN s.saturation_pct IS NOT NULL OR v.saturation_pct <= 110
               THEN v.saturation_pct END AS saturation_pct,
           coalesce(s.bulk_density_g_cm3, CASE WHEN (v.saturation_pct > 110) IS NOT TRUE
               THEN d.dry_density_g_cm3 * (1 + u.water_content_pct / 100) END) AS bulk_density_g_cm3,
           water_unit_weight_kn_m3() * (c.particle_density_g_cm3 - 1) / (1 + c.natural_void_ratio)
               AS submerged_unit_weight_kn_m3,
           CASE WHEN c.plasticity_index >= 0.01
               THEN (u.water_content_pct - f.plastic_limit_pct) / c.plasticity_index
           END AS liquidity_index) p

CROSS JOIN LATERAL (
    SELECT coalesce(g.d10_reason,
               CASE WHEN g.is_stale THEN 'the curve is not fitted; run geodb refresh' END,
               CASE WHEN coalesce(c.d50_mm, c.d60_mm, c.fines_pct, c.dc_mm) IS NULL THEN 'no grading' END,
               'no D10 is stated and there is no curve') AS d10_reason) r
CROSS JOIN LATERAL (
    SELECT CASE
        WHEN c.dc_mm IS NOT NULL THEN NULL
        WHEN NOT c.has_ordered_sizes THEN 'D10, D50 and D60 are out of order'
        WHEN c.uc IS NULL AND c.d10_mm IS NULL THEN r.d10_reason
        WHEN c.d50_mm IS NULL THEN 'no D50'
        ELSE 'no D60'
    END AS dc_reason) t
CROSS JOIN LATERAL (
    SELECT CASE WHEN c.h_mm IS NULL THEN coalesce(t.dc_reason,
               CASE WHEN c.is_fine AND c.water_content_pct IS NOT NULL
                   THEN 'no void ratio or density, and too dry to be taken as saturated' END,
               'no void ratio, density or water content, and not a coarse soil') END AS k_reason,
           CASE
               WHEN c.h_mm IS NULL THEN NULL
               WHEN c.void_ratio_basis = 'assumed' THEN 'assumed'
               WHEN c.dc_basis = 'extrapolated' THEN 'extrapolated'
               ELSE 'derived'
           END AS h_basis) n
CROSS JOIN LATERAL (
    SELECT CASE WHEN c.has_ordered_sizes THEN c.d10_mm END AS d10_mm,
           CASE WHEN c.d30_mm BETWEEN c.d10_mm AND c.d60_mm
               THEN c.d30_mm ^ 2 / (c.d10_mm * c.d60_mm) END AS curvature,
           min_void_ratio(CASE WHEN c.has_ordered_sizes AND NOT c.is_fine THEN c.uc END,
               c.particle_density_g_cm3) AS min_void_ratio,
           max_void_ratio(CASE WHEN c.has_ordered_sizes AND NOT c.is_fine THEN c.uc END,
               c.particle_density_g_cm3) AS max_void_ratio,
           CASE WHEN c.plasticity_index > 0 AND s.finer_2um_pct >= 1
               THEN c.plasticity_index / s.finer_2um_pct END AS activity,
           observed_class(s.reported_class) AS observed
    OFFSET 0) m
CROSS JOIN LATERAL (
    SELECT coalesce(m.observed, jgs_class(f.gravel_pct * w.scale, f.sand_pct * w.scale,
               q.class_fines_pct, c.uc, c.liquid_limit_pct, f.ip)) AS jgs_class,
           CASE
               WHEN m.observed IN ('Pt', 'Mk', 'Pm') THEN 'PT'
               WHEN m.observed IN ('OL', 'OH') THEN m.observed
               ELSE uscs_class(q.finer_4750um_pct, q.class_fines_pct, c.uc, m.curvature,
                   c.liquid_limit_pct, f.ip)
           END AS uscs_class,
           CASE WHEN m.observed IN ('Pt', 'Mk', 'Pm') THEN 'A-8' ELSE
               aashto_class(100 - f.gravel_pct * w.scale, s.finer_425um_pct * w.scale, q.fines_pct,
                   c.liquid_limit_pct, q.aashto_ip)
           END AS aashto_class,
           group_index(q.fines_pct, c.liquid_limit_pct, q.aashto_ip) AS group_index,
           capped_group_index(q.fines_pct, c.liquid_limit_pct, f.ip) AS capped_group_index
    OFFSET 0) k;
