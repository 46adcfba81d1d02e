-- Stored groups of boreholes, and whether their holes have changed since.

CREATE OR REPLACE FUNCTION log_digest(borehole_id bigint) RETURNS text
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN md5(concat_ws('|',
    (SELECT (b.lon, b.lat, b.elevation_m, b.depth_m, b.is_synthetic)::text
     FROM borehole b WHERE b.id = log_digest.borehole_id),
    (SELECT sum(hashtext((s.top_m, s.base_m, s.soil_name, s.soil_symbol, s.soil_group)::text))
     FROM stratum s WHERE s.borehole_id = log_digest.borehole_id),
    (SELECT sum(hashtext((t.top_m, t.blows, t.penetration_mm, t.reported_n_value)::text))
     FROM spt t WHERE t.borehole_id = log_digest.borehole_id)));
COMMENT ON FUNCTION log_digest IS
    'A digest of a hole''s position, strata and SPTs, which changes when they do.';

CREATE OR REPLACE VIEW borehole_cluster AS
SELECT m.id AS cluster_member_id, h.borehole_id, h.project, h.borehole, c.name AS clustering,
       c.method, m.cluster, g.description, m.cluster_reason,
       m.log_digest <> log_digest(m.borehole_id) AS is_stale,
       h.is_synthetic, h.is_approximate, h.geom
FROM cluster_member m
JOIN clustering c ON c.id = m.clustering_id
JOIN borehole_header h USING (borehole_id)
LEFT JOIN cluster_group g ON g.clustering_id = m.clustering_id AND g.cluster = m.cluster;

CALL pg_temp.describe('borehole_cluster', 'A row per clustering and borehole that it looked at.',
    '{cluster_member, cluster_group, clustering}',
    'cluster_member_id', 'Identifier of the row.',
    'clustering', 'Name of the run of geodb cluster.',
    'is_stale', 'The hole has changed since the run. Run geodb cluster again.');

CREATE OR REPLACE VIEW cluster_outline AS
SELECT g.id AS cluster_group_id, c.name AS clustering, c.method, g.cluster, g.description,
       g.borehole_count, g.median_elevation_m, g.median_depth_m, g.median_n_value,
       g.median_soft_clay_thickness_m, g.median_bearing_depth_m, g.is_synthetic,
       g.borehole_count <> (
           SELECT count(*) FROM cluster_member m
           WHERE m.clustering_id = g.clustering_id AND m.cluster = g.cluster
             AND m.log_digest = log_digest(m.borehole_id)) AS is_stale,
       g.geom, g.described_pct
FROM cluster_group g
JOIN clustering c ON c.id = g.clustering_id;

CALL pg_temp.describe('cluster_outline', 'A row per group of a clustering, with its outline.',
    '{cluster_group, clustering}',
    'cluster_group_id', 'Identifier of the row.',
    'clustering', 'Name of the run of geodb cluster.',
    'is_synthetic', 'Its holes are invented. No group mixes them with real ones.',
    'is_stale', 'One of its holes has changed or gone since the run. Run geodb cluster again.',
    'geom', 'Outline round its holes on WGS 84.');

CREATE OR REPLACE VIEW cluster_zone AS
SELECT o.cluster_group_id, o.clustering, o.cluster, o.description, o.borehole_count,
       g.agreement_pct, ST_Area(g.zone::geography) / 1e6 AS area_km2, o.is_synthetic, o.is_stale,
       g.zone AS geom
FROM cluster_outline o JOIN cluster_group g ON g.id = o.cluster_group_id
WHERE g.zone IS NOT NULL;

CALL pg_temp.describe('cluster_zone',
    'A row per group of like ground that is somewhere the commonest. The zones of one run do not '
    'overlap, except real ones with synthetic ones.', '{cluster_outline, cluster_group}',
    'area_km2', 'Area of the zone, km².',
    'geom', 'The ground where the group is the commonest among the holes nearby, on WGS 84.');
