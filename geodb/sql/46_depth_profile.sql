-- Grain size, permeability, friction angle and N against depth.

CREATE OR REPLACE FUNCTION sample_intervals(borehole_id bigint)
RETURNS TABLE (sample_id bigint, stratum_id bigint, depth_m float8, from_m float8, to_m float8,
               thickness_m float8, dc_mm float8, dc_basis text, k_m_s float8, phi_deg float8,
               fines_pct float8, is_hidden_fine boolean)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 3
BEGIN ATOMIC
    SELECT sample_id, stratum_id, depth_m, from_m, to_m, (to_m - from_m) / twins,
           dc_mm, dc_basis, k_m_s, phi_deg, fines_pct, is_hidden_fine
    FROM (
        SELECT c.sample_id, l.stratum_id, c.depth_m, c.dc_mm, c.dc_basis, c.k_m_s, c.phi_deg,
               c.fines_pct, coalesce(c.is_fine AND l.material IN ('sand', 'gravel'), false)
                   AS is_hidden_fine,
               share_top_m(c.depth_m, min(c.top_m) OVER twin, max(c.depth_m) OVER above, l.top_m)
                   AS from_m,
               least(m.end_m, share_base_m(c.depth_m, max(greatest(c.top_m, c.base_m)) OVER twin,
                                           min(c.depth_m) OVER below,
                                           l.base_m + CASE WHEN l.base_m = m.end_m THEN 1e-6 ELSE 0 END)) AS to_m,
               count(*) OVER twin AS twins
        FROM (SELECT sample_id, top_m, base_m, depth_m, dc_mm, dc_basis, k_m_s, phi_deg, fines_pct,
                     is_fine
              FROM sample_core WHERE borehole_id = sample_intervals.borehole_id
                AND (dc_mm IS NOT NULL OR is_fine IS NOT NULL) OFFSET 0) c
        JOIN ground_model m ON m.borehole_id = sample_intervals.borehole_id
        CROSS JOIN LATERAL layer_at(m.borehole_id, least(c.depth_m, m.end_m - 1e-9)) l
        WHERE c.depth_m IS NOT NULL
        WINDOW down AS (ORDER BY c.depth_m),
               above AS (down GROUPS BETWEEN 1 PRECEDING AND 1 PRECEDING),
               twin AS (down GROUPS CURRENT ROW),
               below AS (down GROUPS BETWEEN 1 FOLLOWING AND 1 FOLLOWING)) s;
END;
COMMENT ON FUNCTION sample_intervals IS
    'The graded samples of a hole, each with the ground it stands for. Samples of one depth share '
    'its thickness.';

CREATE OR REPLACE VIEW depth_profile AS
SELECT h.borehole_id * 1000000 + p.position AS interval_id, h.borehole_id, h.project, h.borehole,
       p.top_m, p.base_m, p.stratum_id, p.soil_group, p.sample_id, p.sample_depth_m, p.dc_mm,
       p.dc_basis, dc_band(p.dc_mm) AS dc_band, liquefaction_screen(p.dc_mm) AS liquefaction_screen,
       p.k_m_s, p.measured_k_m_s, p.phi_deg, p.fines_pct, p.is_hidden_fine, p.spt_id, p.n_value,
       EXISTS (SELECT FROM grading g WHERE g.sample_id = p.sample_id AND g.is_stale OFFSET 0) AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom,
       is_in_liquefaction_band(p.dc_mm) AS is_in_liquefaction_band,
       (SELECT is_k_out_of_range(c.h_mm) FROM sample_core c WHERE c.sample_id = p.sample_id)
           AS is_k_out_of_range,
       is_implausible(p.k_m_s, p.phi_deg) AS is_implausible
FROM borehole_header h
JOIN ground_model m USING (borehole_id)
CROSS JOIN LATERAL (
    WITH graded AS MATERIALIZED (
        SELECT DISTINCT ON (depth_m) * FROM sample_intervals(m.borehole_id)
        ORDER BY depth_m, dc_mm IS NULL, sample_id),
    driven AS MATERIALIZED (
        SELECT t.spt_id, t.n_value,
               share_top_m(t.depth_m, t.depth_m, lag(t.depth_m) OVER down, l.top_m) AS from_m,
               least(m.end_m, share_base_m(t.depth_m, t.depth_m, lead(t.depth_m) OVER down, l.base_m))
                   AS to_m
        FROM ground_test t, layer_at(m.borehole_id, t.depth_m) l
        WHERE t.borehole_id = m.borehole_id AND t.n_value IS NOT NULL
        WINDOW down AS (ORDER BY t.depth_m, t.spt_id)),
    -- A test that gives only one depth is shown over 0.1 m.
    measured AS MATERIALIZED (
        SELECT k.k_m_s, d.top_m AS from_m, greatest(d.base_m, d.top_m + 0.1) AS to_m
        FROM permeability_test k
        LEFT JOIN sample s ON s.id = k.sample_id
        CROSS JOIN LATERAL (
            SELECT coalesce(k.top_m, s.top_m, k.base_m) AS top_m,
                   coalesce(k.base_m, s.base_m) AS base_m) d
        WHERE k.borehole_id = m.borehole_id AND d.top_m IS NOT NULL),
    -- Each cut carries down the last test and sample that began at or above it, so nothing is searched.
    cut AS (
        SELECT row_number() OVER down AS position, depth_m AS top_m, lead(depth_m) OVER down AS base_m,
               max(test) OVER down AS test, max(sample) OVER down AS sample
        FROM (SELECT round(depth_m * 1e6) / 1e6 AS depth_m, max(test) AS test, max(sample) AS sample FROM (
                  SELECT from_m, ARRAY[from_m, to_m, spt_id, n_value], NULL::float8[] FROM driven
                  UNION ALL SELECT from_m, NULL, ARRAY[from_m, to_m, sample_id, depth_m, dc_mm, k_m_s, phi_deg,
                      fines_pct, is_hidden_fine::int, array_position('{derived, extrapolated, reported}', dc_basis)]
                  FROM graded
                  UNION ALL SELECT depth_m, NULL, NULL FROM (
                      SELECT least(top_m, m.end_m) FROM ground_layer
                      WHERE borehole_id = m.borehole_id AND base_m > top_m
                      UNION ALL SELECT m.end_m
                      UNION ALL SELECT to_m FROM driven
                      UNION ALL SELECT to_m FROM graded
                      UNION ALL SELECT unnest(ARRAY[from_m, to_m]) FROM measured) AS e (depth_m))
                  AS d (depth_m, test, sample)
              GROUP BY 1) d
        WINDOW down AS (ORDER BY depth_m))
    SELECT c.position, c.top_m, c.base_m, l.stratum_id, l.soil_group, g[3]::bigint AS sample_id,
           g[4] AS sample_depth_m, g[5] AS dc_mm, g[6] AS k_m_s, g[7] AS phi_deg, g[8] AS fines_pct,
           (g[9] = 1) IS TRUE AS is_hidden_fine, (ARRAY['derived', 'extrapolated', 'reported'])[g[10]] AS dc_basis,
           t[3]::bigint AS spt_id, t[4] AS n_value,
           (SELECT CASE WHEN count(*) = 1 THEN min(k.k_m_s) ELSE exp(avg(ln(k.k_m_s))) END
            FROM measured k WHERE c.middle_m >= k.from_m AND c.middle_m < k.to_m) AS measured_k_m_s
    FROM (SELECT position, top_m, base_m, middle_m, CASE WHEN middle_m < test[2] THEN test END AS t,
                 CASE WHEN middle_m < sample[2] THEN sample END AS g
          FROM cut, LATERAL (SELECT (top_m + base_m) / 2 AS middle_m) z WHERE base_m IS NOT NULL OFFSET 0) c
    CROSS JOIN LATERAL layer_at(m.borehole_id, c.middle_m) l) p;

CALL pg_temp.describe('depth_profile',
    'A row per depth interval, with the nearest sample and SPT of its stratum within 2 m.',
    '{sample_core, sample_properties, ground_layer, ground_test}',
    'interval_id', 'Identifier of the row.',
    'top_m', 'Top of the interval, m below the top of the hole.',
    'base_m', 'Base of the interval, m below the top of the hole.',
    'sample_depth_m', 'Middle of the sample that stands for the interval, m.',
    'dc_band', 'coarse, transitional or fine, by d_c.',
    'liquefaction_screen', 'high, possible or unlikely, by d_c alone (Fukuda 1998).',
    'measured_k_m_s', 'Permeability measured over this interval, m/s; the geometric mean of several.',
    'is_stale', 'The sample''s grading curve was edited in SQL; run `geodb refresh` to fit it.',
    'is_hidden_fine', 'The sample is a fine soil, in ground logged as sand or gravel.');
