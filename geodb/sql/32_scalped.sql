-- The full material of a sample whose largest particles were taken off before testing
-- (Fukuda 1998, section 3.4).

CREATE OR REPLACE FUNCTION size_passing_mm(size_mm float8[], passing_pct float8[], percent float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (
    SELECT CASE WHEN passing = percent THEN size
        ELSE finer * (size / finer) ^ ((percent - less) / (passing - less)) END
    FROM (SELECT size, passing, lag(size) OVER w AS finer, lag(passing) OVER w AS less
          FROM unnest(size_mm, passing_pct) AS point (size, passing)
          WHERE size BETWEEN 1e-9 AND 1e6 AND passing BETWEEN 0 AND 100
          WINDOW w AS (ORDER BY size, passing)) AS segment
    WHERE passing >= percent
    ORDER BY size, passing LIMIT 1);
COMMENT ON FUNCTION size_passing_mm IS
    'The size, mm, that a given percent passes, by straight lines against log size. NULL beyond '
    'the curve.';

CREATE OR REPLACE VIEW scalped_samples AS
SELECT c.sample_id, h.borehole_id, h.project, h.borehole, s.name AS sample, c.top_m, s.oversize_pct,
       c.dc_mm, c.void_ratio, c.k_m_s, c.phi_deg,
       d.d10_mm AS full_d10_mm, d.d50_mm AS full_d50_mm, d.d60_mm AS full_d60_mm,
       f.dc_mm AS full_dc_mm, f.void_ratio AS full_void_ratio,
       k_m_s(p.h_mm) AS full_k_m_s, phi_deg(d.d10_mm, p.h_mm) AS full_phi_deg,
       phi_deg(d.d10_mm, p.h_mm) - c.phi_deg AS phi_correction_deg,
       CASE
           WHEN p.h_mm IS NULL THEN NULL
           WHEN c.void_ratio_basis = 'assumed' THEN 'assumed'
           WHEN s.oversize_pct > 40 OR c.dc_basis = 'extrapolated' THEN 'extrapolated'
           ELSE 'derived'
       END AS full_basis,
       CASE
           WHEN p.h_mm IS NOT NULL THEN NULL
           WHEN g.size_mm IS NULL THEN 'no usable grading curve'
           WHEN d.d60_mm IS NULL AND s.oversize_pct > 40
               THEN 'D60 lies in the oversize; give the largest particle as max_size_mm'
           WHEN f.dc_mm IS NULL THEN 'the curve does not span D10 to D60 of the full material'
           ELSE 'no void ratio'
       END AS reason,
       h.is_synthetic, h.is_approximate, h.geom
FROM sample s
JOIN sample_core c ON c.sample_id = s.id
JOIN borehole_header h ON h.borehole_id = s.borehole_id
LEFT JOIN LATERAL (
    -- The tested curve as shares of the full material, with the two ends that it may lack.
    SELECT array_agg(point.size) AS size_mm, array_agg(point.passing) AS passing_pct
    FROM (SELECT * FROM grading
          WHERE sample_id = s.id AND (is_stale OR num_nonnulls(d50_mm, fines_pct, gravel_pct) > 0)
              AND coalesce(curve_note, '') NOT LIKE 'left out%'
          ORDER BY 0.1 > ALL (size_mm), cardinality(size_mm) DESC, id DESC LIMIT 1) AS curve,
         LATERAL (
             SELECT size, passing * (1 - s.oversize_pct / 100)
             FROM unnest(curve.size_mm, curve.passing_pct) AS tested (size, passing)
             UNION ALL
             SELECT size, passing * (1 - s.oversize_pct / 100)
             FROM grading other, unnest(other.size_mm, other.passing_pct) AS settled (size, passing)
             WHERE other.sample_id = s.id AND 0.1 > ALL (other.size_mm) AND 0.03 <= ALL (curve.size_mm)
               AND size < ALL (curve.size_mm)
             UNION ALL
             SELECT c.d10_mm, 10 * (1 - s.oversize_pct / 100) WHERE c.d10_mm < ALL (curve.size_mm)
             UNION ALL
             SELECT s.max_size_mm, 100 WHERE s.max_size_mm > ALL (curve.size_mm)
         ) AS point (size, passing)) g ON true
CROSS JOIN LATERAL (
    SELECT size_passing_mm(g.size_mm, g.passing_pct, 10) AS d10_mm,
           size_passing_mm(g.size_mm, g.passing_pct, 50) AS d50_mm,
           size_passing_mm(g.size_mm, g.passing_pct, 60) AS d60_mm
    OFFSET 0) d
CROSS JOIN LATERAL (
    SELECT dc_mm(d.d50_mm, d.d60_mm / d.d10_mm) AS dc_mm,
           c.void_ratio * (1 - s.oversize_pct / 100) AS void_ratio
    OFFSET 0) f
CROSS JOIN LATERAL (SELECT h_mm(f.dc_mm, f.void_ratio, c.particle_density_g_cm3) AS h_mm) p
WHERE s.oversize_pct > 0;

CALL pg_temp.describe('scalped_samples',
    'A row per sample with an oversize_pct: the estimates for the tested part and for the full '
    'material.',
    '{sample_properties, sample}',
    'full_d10_mm', 'D10 with the oversize put back, mm.',
    'full_d50_mm', 'D50 with the oversize put back, mm.',
    'full_d60_mm', 'D60 with the oversize put back, mm.',
    'full_dc_mm', 'd_c of the full material, mm.',
    'full_void_ratio', 'Void ratio with the oversize floating in the tested part (Walker and Holtz). '
        'It is too low once the stones touch, from about 30 to 40% oversize.',
    'full_k_m_s', 'Estimated permeability of the full material, m/s.',
    'full_phi_deg', 'Estimated friction angle of the full material, degrees.',
    'phi_correction_deg', 'What to add to an angle measured on the tested part, degrees.',
    'full_basis', 'assumed (so is the void ratio), extrapolated (so is D10 or D60) or derived.',
    'reason', 'Why the full material has no estimate.');
