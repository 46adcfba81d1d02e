-- How much the ground varies with depth. These indexes are geodb's own.

CREATE OR REPLACE FUNCTION inhomogeneity_indexes(borehole_id bigint, is_per_stratum boolean)
RETURNS TABLE (stratum_id bigint, sample_count bigint, sampled_m float8, log_dc_sd float8,
               k_count bigint, log_k_range float8, kh_m_s float8, kv_m_s float8,
               band_changes_per_10m float8, hidden_fine_count bigint,
               n_count bigint, driven_m float8, n_scatter float8)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    WITH graded AS (
        SELECT *, log(dc_mm) AS log_dc,
               sum(thickness_m * log(dc_mm)) OVER part
                   / nullif(sum(thickness_m) FILTER (WHERE dc_mm > 0) OVER part, 0) AS mean_log_dc,
               dc_band(dc_mm) <> lag(dc_band(dc_mm)) OVER (
                   PARTITION BY part, dc_mm IS NULL ORDER BY depth_m, sample_id) AS is_change
        FROM (SELECT *, CASE WHEN is_per_stratum THEN stratum_id ELSE 0 END AS part
              FROM sample_intervals(borehole_id)) s
        WINDOW part AS (PARTITION BY part)),
    grain AS (
        SELECT part, count(dc_mm) AS sample_count,
               sum(thickness_m) FILTER (WHERE dc_mm > 0) AS sampled_m,
               sum(thickness_m * (log_dc - mean_log_dc) ^ 2) AS squares,
               count(k_m_s) AS k_count, log(max(k_m_s)) - log(min(k_m_s)) AS log_k_range,
               sum(thickness_m) FILTER (WHERE k_m_s > 0) AS k_thickness_m,
               sum(thickness_m * k_m_s) AS transmissivity, sum(thickness_m / k_m_s) AS resistance,
               count(*) FILTER (WHERE is_change) AS changes,
               count(*) FILTER (WHERE is_hidden_fine) AS hidden_fine_count
        FROM graded GROUP BY part),
    blows AS (
        SELECT CASE WHEN is_per_stratum THEN t.stratum_id ELSE 0 END AS part, count(*) AS n_count,
               sum(t.to_m - t.from_m) AS driven_m, sum(w.weight) AS w,
               sum(w.weight * t.depth_m) AS z, sum(w.weight * w.n) AS n,
               sum(w.weight * t.depth_m * t.depth_m) AS zz, sum(w.weight * t.depth_m * w.n) AS zn,
               sum(w.weight * w.n * w.n) AS nn
        FROM ground_test t,
             LATERAL (SELECT t.to_m - t.from_m AS weight, least(t.n_value, 50) AS n) w
        WHERE t.borehole_id = inhomogeneity_indexes.borehole_id AND t.n_value IS NOT NULL
          AND t.to_m > t.from_m
        GROUP BY 1)
    SELECT part, coalesce(sample_count, 0), coalesce(sampled_m, 0),
           CASE WHEN sample_count > 1 THEN sqrt(squares / nullif(sampled_m, 0)) END,
           coalesce(k_count, 0), CASE WHEN k_count > 1 THEN log_k_range END,
           transmissivity / nullif(k_thickness_m, 0), k_thickness_m / nullif(resistance, 0),
           CASE WHEN sample_count > 1 THEN 10 * changes / nullif(sampled_m, 0) END,
           coalesce(hidden_fine_count, 0), coalesce(n_count, 0), coalesce(driven_m, 0),
           CASE WHEN n_count > 2 AND zz - z * z / w > 1e-6 THEN sqrt(greatest(0,
               nn - n * n / w - (zn - z * n / w) ^ 2 / (zz - z * z / w)) / w) END
    FROM grain FULL JOIN blows USING (part)
    WHERE part IS NOT NULL;
END;
COMMENT ON FUNCTION inhomogeneity_indexes IS
    'The indexes of one hole, as a whole or for each stratum that has a sample or an SPT.';

CREATE OR REPLACE VIEW inhomogeneity AS
SELECT h.borehole_id, h.project, h.borehole, coalesce(i.sample_count, 0) AS sample_count,
       least(100, 100 * coalesce(i.sampled_m, 0) / greatest(m.end_m, 1e-9)) AS sample_coverage_pct,
       i.log_dc_sd, i.band_changes_per_10m, coalesce(i.k_count, 0) AS k_count, i.log_k_range,
       i.kh_m_s, i.kv_m_s, CASE WHEN i.k_count > 1 THEN i.kh_m_s / i.kv_m_s END AS kh_kv_ratio,
       coalesce(i.n_count, 0) AS n_count,
       least(100, 100 * coalesce(i.driven_m, 0) / greatest(m.end_m, 1e-9)) AS n_coverage_pct,
       i.n_scatter, coalesce(i.hidden_fine_count > 0, false) AS has_hidden_fines,
       EXISTS (SELECT FROM grading g WHERE g.borehole_id = h.borehole_id AND g.is_stale OFFSET 0) AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom,
       EXISTS (SELECT FROM sample_core c
               WHERE c.borehole_id = h.borehole_id AND c.depth_m IS NOT NULL
                 AND is_k_out_of_range(c.h_mm) OFFSET 0) AS has_k_out_of_range,
       e.log_dc_sd AS estimated_log_dc_sd, e.kh_m_s AS estimated_kh_m_s,
       e.kv_m_s AS estimated_kv_m_s, e.share_pct AS estimated_share_pct
FROM borehole_header h
JOIN ground_model m USING (borehole_id)
LEFT JOIN LATERAL inhomogeneity_indexes(m.borehole_id, false) i ON true
-- An estimated interval is taken as two halves, one standard deviation either side of its d_c.
LEFT JOIN LATERAL (
    SELECT sqrt(abs(sum(p.thickness_m * (log(p.dc_mm) ^ 2 + p.unseen_log_dc_sd ^ 2)) / sum(p.thickness_m)
                    - (sum(p.thickness_m * log(p.dc_mm)) / sum(p.thickness_m)) ^ 2)) AS log_dc_sd,
           sum(p.thickness_m * k.k_m_s * k.layering) / sum(p.thickness_m) FILTER (WHERE k.k_m_s > 0)
               AS kh_m_s,
           sum(p.thickness_m) FILTER (WHERE k.k_m_s > 0) / sum(p.thickness_m / k.k_m_s * k.layering)
               AS kv_m_s,
           100 * sum(p.thickness_m * (p.dc_basis = 'estimated')::int) / sum(p.thickness_m) AS share_pct
    FROM ground_profile p, LATERAL (
        SELECT plausible_k_m_s(p.k_m_s) AS k_m_s,
               cosh(ln(k_m_s(10 ^ p.unseen_log_dc_sd) / k_m_s(1))) AS layering) k
    WHERE p.borehole_id = m.borehole_id AND p.dc_mm > 0) e ON true;

CALL pg_temp.describe('inhomogeneity',
    'A row per borehole: how much its ground varies with depth. Each sample and SPT is weighted '
    'by the thickness it stands for.', '{}',
    'sample_count', 'Number of samples with a depth and a d_c.',
    'sample_coverage_pct', 'Share of the depth that those samples stand for, %.',
    'log_dc_sd', 'Standard deviation of log10 d_c; it needs two samples.',
    'band_changes_per_10m', 'Changes of d_c band from one sample to the next, per 10 m covered.',
    'k_count', 'Number of those samples with an estimated k.',
    'log_k_range', 'Orders of magnitude between the lowest and the highest estimated k.',
    'kh_m_s', 'Permeability along the layers: the arithmetic mean of estimated k, m/s.',
    'kv_m_s', 'Permeability across the layers: the harmonic mean of estimated k, m/s.',
    'kh_kv_ratio', 'kh_m_s over kv_m_s; it needs two samples.',
    'n_count', 'Number of SPTs with an N-value.',
    'n_coverage_pct', 'Share of the depth that those SPTs stand for, %.',
    'n_scatter', 'Root mean square of N, at most 50, about its straight trend with depth; it '
        'needs three tests.',
    'is_stale', 'A grading curve of the hole was edited in SQL; run `geodb refresh` to fit it.',
    'has_k_out_of_range', 'Some k is estimated beyond the data of its formula, and may swamp '
        'kh_m_s or kv_m_s.',
    'has_hidden_fines', 'A sample is a fine soil, in ground logged as sand or gravel.',
    'estimated_log_dc_sd', 'Standard deviation of log10 d_c over all the soil of ground_profile, '
        'with the variation that one estimate for a stratum does not show.',
    'estimated_kh_m_s', 'Permeability along the layers, over all the soil of ground_profile, m/s.',
    'estimated_kv_m_s', 'Permeability across the layers, over all the soil of ground_profile, m/s.',
    'estimated_share_pct', 'Share of that soil whose d_c is estimated, not graded, %.');

CREATE OR REPLACE VIEW stratum_inhomogeneity AS
SELECT i.id AS stratum_id, h.borehole_id, h.project, h.borehole, i.top_m, i.base_m, i.soil_name,
       coalesce(i.sample_count, 0) AS sample_count,
       least(100, 100 * coalesce(i.sampled_m, 0) / greatest(i.base_m - i.top_m, 1e-9)) AS sample_coverage_pct,
       i.log_dc_sd, i.band_changes_per_10m, coalesce(i.k_count, 0) AS k_count, i.log_k_range,
       i.kh_m_s, i.kv_m_s, CASE WHEN i.k_count > 1 THEN i.kh_m_s / i.kv_m_s END AS kh_kv_ratio,
       coalesce(i.n_count, 0) AS n_count,
       least(100, 100 * coalesce(i.driven_m, 0) / greatest(i.base_m - i.top_m, 1e-9)) AS n_coverage_pct,
       i.n_scatter, coalesce(i.hidden_fine_count > 0, false) AS has_hidden_fines,
       EXISTS (SELECT FROM grading g WHERE g.borehole_id = h.borehole_id AND g.is_stale OFFSET 0) AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom,
       EXISTS (SELECT FROM sample_core c
               WHERE c.borehole_id = h.borehole_id AND c.depth_m >= i.top_m AND c.depth_m < i.base_m
                 AND is_k_out_of_range(c.h_mm) OFFSET 0) AS has_k_out_of_range
FROM borehole_header h
CROSS JOIN LATERAL (
    WITH part AS MATERIALIZED (SELECT * FROM inhomogeneity_indexes(h.borehole_id, true))
    SELECT s.id, s.top_m, s.base_m, s.soil_name, part.*
    FROM stratum s LEFT JOIN part ON part.stratum_id = s.id
    WHERE s.borehole_id = h.borehole_id) i;

CALL pg_temp.describe('stratum_inhomogeneity',
    'A row per logged layer, with the indexes of the view inhomogeneity.', '{inhomogeneity, strata}');
