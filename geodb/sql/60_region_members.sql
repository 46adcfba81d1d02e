-- Which holes, depths, samples and tests lie in a region. Regions may overlap.

CREATE OR REPLACE FUNCTION is_formation(formation text, words text[]) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN words IS NULL
    OR EXISTS (SELECT FROM unnest(words) AS word WHERE strpos(lower(formation), lower(word)) > 0);
COMMENT ON FUNCTION is_formation IS
    'Whether a formation''s name contains one of the words, in any case; true when words is NULL.';

-- Neither view is a UNION at its top, which a join could not look up by its key.

CREATE OR REPLACE VIEW region_interval AS
SELECT r.name AS region, b.id AS borehole_id, i.top_m, i.base_m
FROM region r
JOIN borehole b ON ST_Intersects(r.geom, b.geom)
CROSS JOIN LATERAL (
    SELECT coalesce(r.top_m, 0) AS top_m, coalesce(r.base_m, 'infinity') AS base_m
    WHERE r.formations IS NULL AND r.soil_group IS NULL
      AND (NOT r.is_narrowed OR coalesce(r.top_m, 0) < coalesce(
          b.depth_m, (SELECT m.end_m FROM ground_model m WHERE m.borehole_id = b.id)))
    UNION ALL
    SELECT greatest(s.top_m, r.top_m), least(s.base_m, r.base_m)
    FROM strata s
    WHERE s.borehole_id = b.id AND (r.formations IS NOT NULL OR r.soil_group IS NOT NULL)
      AND is_formation(s.formation, r.formations)
      AND (r.soil_group IS NULL OR s.soil_group = r.soil_group)
      AND greatest(s.top_m, r.top_m) < least(s.base_m, r.base_m)) i;

CALL pg_temp.describe('region_interval',
    'A row per length of a borehole that lies in a region.', '{}',
    'region', 'Name of the region.',
    'top_m', 'Top of the length, m below the top of the hole. It is in the region.',
    'base_m', 'Base of the length, m, which is not in it; Infinity when there is no limit.');

CREATE OR REPLACE VIEW sample_region AS
SELECT s.id AS sample_id, s.borehole_id, r.name AS region
FROM region r
JOIN borehole b ON ST_Intersects(r.geom, b.geom)
JOIN sample s ON s.borehole_id = b.id
WHERE NOT r.is_narrowed OR EXISTS (
    SELECT FROM (SELECT (s.top_m + coalesce(s.base_m, s.top_m)) / 2 AS depth_m) d
    LEFT JOIN LATERAL (
        SELECT t.formation, t.soil_group FROM strata t
        WHERE t.borehole_id = s.borehole_id AND t.top_m <= d.depth_m AND d.depth_m < t.base_m
        ORDER BY t.top_m DESC, t.stratum_id DESC LIMIT 1) logged ON true
    WHERE (r.top_m IS NULL OR d.depth_m >= r.top_m)
      AND (r.base_m IS NULL OR d.depth_m < r.base_m)
      AND is_formation(coalesce(s.formation, logged.formation), r.formations)
      AND (r.soil_group IS NULL OR r.soil_group = coalesce(
          logged.soil_group,
          (SELECT p.soil_group FROM sample_properties p WHERE p.sample_id = s.id))));

CALL pg_temp.describe('sample_region',
    'A row per sample and region that holds it. A sample''s own formation goes before its '
    'stratum''s, and its stratum''s soil group before its own.', '{}',
    'sample_id', 'Identifier of the sample.',
    'region', 'Name of the region.');

CREATE OR REPLACE VIEW borehole_region AS
SELECT h.borehole_id, r.name AS region, h.project, h.borehole, h.is_synthetic, h.is_approximate,
       h.geom, h.borehole_id * 1000000 + r.id AS member_id
FROM region r
JOIN borehole_header h ON ST_Intersects(r.geom, h.geom)
WHERE NOT r.is_narrowed
   -- Never true. Naming the project makes a filter on it run before the look-ups below.
   OR h.project IS NULL
   -- OFFSET 0 keeps these as look-ups for one hole, and not scans of every region.
   OR EXISTS (SELECT FROM region_interval i
              WHERE i.region = r.name AND i.borehole_id = h.borehole_id OFFSET 0)
   OR EXISTS (SELECT FROM sample_region s
              WHERE s.region = r.name AND s.borehole_id = h.borehole_id OFFSET 0);

CALL pg_temp.describe('borehole_region',
    'A row per borehole and region that holds it, or for a narrowed region some of its ground.',
    '{}', 'member_id', 'Unique identifier of the row.', 'region', 'Name of the region.');
