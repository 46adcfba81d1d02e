-- Engineering checks on holes, strata and field tests. They report, and change no value.

CREATE OR REPLACE FUNCTION check_logs(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT borehole_id, source_file_id, location,
           CASE WHEN base_m < top_m THEN 'error' WHEN top_m < above_m THEN 'warning' ELSE 'info' END,
           CASE WHEN base_m < top_m THEN 'inverted_depths'
                WHEN top_m < above_m THEN 'overlapping_strata' ELSE 'strata_gap' END,
           CASE WHEN base_m < top_m
                THEN format('The layer''s base (%s m) is above its top (%s m). Correct them.', base_m, top_m)
                WHEN top_m < above_m
                THEN format('The layer from %s to %s m overlaps one that ends at %s m. Correct the depths.',
                            top_m, base_m, above_m)
                ELSE format('No layer is logged from %s to %s m. Add it if it is known.', above_m, top_m) END
    FROM (SELECT borehole_id, source_file_id, location, top_m, base_m,
                 max(base_m) OVER (PARTITION BY borehole_id ORDER BY top_m, base_m, id
                                   ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS above_m
          FROM stratum WHERE borehole_id = ANY (ids)) s
    WHERE base_m < top_m OR abs(top_m - above_m) > 0.011;

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT borehole_id, source_file_id, location, c.*
    FROM (SELECT borehole_id, source_file_id, location, top_m, blows, penetration_mm, is_refusal,
                 coalesce(blows, reported_n_value) IS NULL AS is_blank,
                 top_m = lag(top_m) OVER (PARTITION BY borehole_id ORDER BY top_m, id) AS is_repeat
          FROM spt WHERE borehole_id = ANY (ids)) t,
         LATERAL (
             SELECT 'warning', 'repeated_spt',
                    format('There are two SPTs at %s m, and both are used. Remove one if it is a copy.', top_m)
             WHERE is_repeat
             UNION ALL
             SELECT 'info', 'spt_without_blows', format('The SPT at %s m has no blow count, so no N-value.', top_m)
             WHERE is_blank
             UNION ALL
             SELECT 'warning', 'doubtful_spt',
                    format('%s blows for %s mm at %s m is an unusual drive. Check the penetration''s unit.',
                           blows, penetration_mm, top_m)
             WHERE is_doubtful_drive(blows, penetration_mm, is_refusal)
                OR (blows > 2 AND penetration_mm > 1000)) c
    WHERE is_repeat OR is_blank OR penetration_mm NOT BETWEEN 100 AND 1000;

    -- A last SPT or sample starts at the base and may reach half a metre below it.
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT b.id, t.source_file_id, t.location, 'warning', 'below_hole_base',
           format('%s at %s m is below the hole''s base at %s m. Check both depths.', t.what, t.depth_m, b.depth_m)
    FROM borehole b, LATERAL (
        SELECT *
        FROM (SELECT borehole_id, source_file_id, location, 'An SPT' AS what, top_m AS depth_m FROM spt
              UNION ALL SELECT borehole_id, source_file_id, location, 'A sample', top_m FROM sample
              UNION ALL SELECT borehole_id, source_file_id, location, 'A layer''s base', base_m FROM stratum
              UNION ALL SELECT borehole_id, source_file_id, location, 'A permeability test', top_m
                        FROM permeability_test) t
        WHERE borehole_id = b.id AND depth_m > b.depth_m + 0.505 OFFSET 0) t
    WHERE b.id = ANY (ids) AND b.depth_m IS NOT NULL;

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT b.id, b.source_file_id, b.location, c.*
    FROM borehole b,
         LATERAL (
             SELECT 'warning', 'no_position',
                    format('%s has no position and is on no map. Load its coordinates into the same project.', b.name)
             WHERE b.lon IS NULL
             UNION ALL
             SELECT 'warning', 'doubtful_inclination',
                    CASE WHEN b.inclination_deg = 90
                    THEN format('%s is read as horizontal, but 90 may mean vertical. If it does for every hole '
                                'with this finding, run: UPDATE borehole SET inclination_deg = 0 WHERE '
                                'inclination_deg = 90 AND id IN (SELECT borehole_id FROM findings WHERE '
                                'code = ''doubtful_inclination'')', b.name)
                    ELSE format('%s is %s° from the vertical yet has SPTs. If it is vertical, set inclination_deg to 0.',
                                b.name, b.inclination_deg) END
             WHERE (b.inclination_deg = 90 AND coalesce(b.azimuth_deg, 0) = 0)
                OR (b.inclination_deg > 45 AND EXISTS (SELECT FROM spt WHERE borehole_id = b.id))) c
    WHERE b.id = ANY (ids) AND (b.lon IS NULL OR b.inclination_deg > 45);
END $$;
COMMENT ON FUNCTION check_logs IS 'Part of refresh_checks: strata, SPTs and depths.';

CREATE OR REPLACE FUNCTION check_duplicates(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT r.borehole_id, r.superseded_by,
           (SELECT min(location) FROM borehole_record
            WHERE borehole_id = r.borehole_id AND source_file_id = r.superseded_by),
           CASE WHEN bool_or(r.is_different) OR bool_or(r.table_name IN ('spt', 'stratum'))
                THEN 'warning' ELSE 'info' END,
           CASE WHEN bool_or(r.table_name IN ('spt', 'stratum')) THEN 'duplicate_borehole' ELSE 'duplicate_test' END,
           format('This file repeats %s row(s) (%s) that %s gave for the hole, %s of them with other values. '
                  'Its own are used, as it was loaded later. Remove the file that is out of date.',
                  count(*), string_agg(DISTINCT r.table_name, ', '),
                  (SELECT name FROM source_file WHERE id = r.source_file_id), count(*) FILTER (WHERE r.is_different))
    FROM superseded_row r
    WHERE r.borehole_id = ANY (ids)
    GROUP BY r.borehole_id, r.source_file_id, r.superseded_by;

    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT b.id, r.source_file_id, r.location, 'warning', 'conflicting_value',
           format('This file gives %s %s for %s, but %s is in use. Make them agree.', v.name, v.given, b.name, v.used)
    FROM borehole b,
         LATERAL (SELECT * FROM borehole_record
                  WHERE borehole_id = b.id AND (elevation_m <> b.elevation_m OR depth_m <> b.depth_m) OFFSET 0) r,
         LATERAL (VALUES ('elevation_m', r.elevation_m, b.elevation_m), ('depth_m', r.depth_m, b.depth_m))
             AS v (name, given, used)
    WHERE b.id = ANY (ids) AND abs(v.given - v.used) > 0.051;

    -- Separate holes within a metre that have the same length and name, or the same SPTs.
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message, other_borehole_id)
    SELECT b.id, b.source_file_id, b.location, 'warning', 'duplicate_borehole',
           format('%s seems to be %s of %s again; both are kept and counted. If so, remove one.',
                  b.name, twin.name, coalesce((SELECT name FROM source_file WHERE id = twin.source_file_id), 'no file')),
           twin.id
    FROM borehole b,
         LATERAL (
             SELECT o.*
             FROM (SELECT id, name, depth_m, source_file_id FROM borehole
                   WHERE geom && ST_Expand(b.geom, 1e-5) LIMIT 20) o
             WHERE o.id < b.id
               AND ((o.name = b.name AND o.depth_m IS NOT DISTINCT FROM b.depth_m)
                    OR (SELECT array_agg((top_m, blows, reported_n_value) ORDER BY top_m) FROM spt WHERE borehole_id = o.id)
                     = (SELECT array_agg((top_m, blows, reported_n_value) ORDER BY top_m) FROM spt WHERE borehole_id = b.id))
             ORDER BY o.id LIMIT 1) twin
    WHERE b.id = ANY (ids) AND b.geom IS NOT NULL AND b.is_approximate IS NOT TRUE;
END $$;
COMMENT ON FUNCTION check_duplicates IS 'Part of refresh_checks: holes and rows that are given twice.';

-- A hole is far when it is over 20 km, and over ten times the project's own spread, from the
-- project's median position. A large project is judged by 500 of its holes and the ones touched,
-- and a far hole of it must also have no neighbour; a small one is checked whole.
CREATE OR REPLACE FUNCTION check_positions(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT SET plan_cache_mode = force_custom_plan AS $$
BEGIN
    WITH member AS MATERIALIZED (
        SELECT m.*, count(*) OVER (PARTITION BY m.project_id) AS n
        FROM (SELECT DISTINCT project_id FROM borehole WHERE id = ANY (ids)) p,
             LATERAL (SELECT id, project_id, lon, lat, geom FROM borehole
                      WHERE project_id = p.project_id AND geom IS NOT NULL ORDER BY id LIMIT 500) m
    ), centre AS (
        SELECT project_id, n, ST_SetSRID(ST_MakePoint(percentile_cont(0.5) WITHIN GROUP (ORDER BY lon),
                                                      percentile_cont(0.5) WITHIN GROUP (ORDER BY lat)), 4326) AS geom
        FROM member GROUP BY project_id, n
    ), reach AS (
        SELECT project_id, c.n, c.geom, greatest(20000, 10 * percentile_disc(
                   CASE WHEN c.n < 10 THEN 0.66 ELSE 0.9 END) WITHIN GROUP (
                   ORDER BY CASE WHEN c.n > 2 THEN ST_Distance(m.geom::geography, c.geom::geography, false) END)) AS metres
        FROM centre c JOIN member m USING (project_id) GROUP BY project_id, c.n, c.geom
    ), judged AS (
        SELECT array(SELECT id FROM member WHERE n < 500 UNION SELECT unnest(ids)) AS holes
    ), cleared AS (
        DELETE FROM check_result
        WHERE code = 'far_from_project' AND borehole_id = ANY ((SELECT holes FROM judged)::bigint[])
    )
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT b.id, b.source_file_id, b.location, 'warning', 'far_from_project',
           format('%s is %s km from the middle of its project. Check its coordinates%s.', b.name, round(d.metres / 1000),
                  CASE WHEN abs(b.lat - ST_X(r.geom)) + abs(b.lon - ST_Y(r.geom)) < 1
                       THEN ': longitude and latitude look swapped' ELSE ' and the order of their axes' END)
    FROM borehole b
    JOIN reach r USING (project_id),
         LATERAL (SELECT ST_Distance(b.geom::geography, r.geom::geography, false) AS metres) d
    WHERE b.id = ANY ((SELECT holes FROM judged)::bigint[])
      AND CASE WHEN d.metres <= r.metres OR d.metres IS NULL THEN false WHEN r.n < 500 THEN true ELSE NOT EXISTS (
          SELECT FROM borehole o WHERE o.geom && ST_Expand(b.geom, 0.2) AND o.project_id = b.project_id AND o.id <> b.id) END;
END $$;
COMMENT ON FUNCTION check_positions IS 'Part of refresh_checks: holes far from the rest of their project.';
