-- Which of a hole's water readings gives its design level.

CREATE OR REPLACE FUNCTION water_kind(words text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN words ~* ('泥水(?!.*前)|作業水|掘削水|泥浆|泥漿|穩定液|이수|작업수|^\W*(mud|fluid|flush)\W*$'
                   '|(?<!no |without |before )\m(drill(ing)? (mud|fluid|water)|(mud|flush) (level|water)'
                   '|bentonite (mud|slurry)|water added|added water)')
        AND words !~ '清水位|無水' THEN 'drilling fluid'
    WHEN words ~* '宙水|滞水|滯水|棲止|주수위|\mperched' THEN 'perched'
    WHEN words ~* '被圧|自噴|承压|承壓|受壓|피압|artesian|\mconfined' THEN 'confined'
    WHEN words ~* ('清水|無水|不圧|自然水位|潜水|稳定水位|자연수위|자유면|unconfined|cle(ar|an) water'
                   '|^\W*(clear|ground ?water)\W*$') THEN 'groundwater'
END;
COMMENT ON FUNCTION water_kind IS
    'What the words beside a water reading say it is: groundwater, perched, confined or drilling '
    'fluid. NULL if they do not say.';

CREATE OR REPLACE FUNCTION weigh_water(hole borehole, end_m float8)
RETURNS TABLE (water_level_id bigint, depth_m float8, is_dry boolean, kind text, fault text,
               precedence int)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 3
BEGIN ATOMIC
    SELECT id, depth_m, is_dry, kind, fault, CASE
               WHEN fault IS NOT NULL OR depth_m IS NULL THEN NULL
               WHEN kind = 'drilling fluid' THEN 4
               WHEN kind IN ('perched', 'confined') THEN 3
               -- Among deeper ones, such a 0.00 is a hole full of fluid, or a form not yet filled in.
               WHEN depth_m = 0 AND (is_shift OR is_bare)
                   AND max(depth_m) FILTER (WHERE fault IS NULL) OVER () > 2 THEN 5
               WHEN is_shift AND bool_or(is_sound AND stage = 'after') OVER ()
                   THEN CASE WHEN kind IS NULL THEN 4 ELSE 2 END
               WHEN is_shift AND kind IS NULL
                   AND bool_or(is_sound AND kind = 'groundwater' AND depth_m <> 0) OVER () THEN 2
               ELSE 1 END
    FROM (
        SELECT *, fault IS NULL AND depth_m IS NOT NULL
                  AND coalesce(kind, 'groundwater') = 'groundwater' AS is_sound
        FROM (
            SELECT w.id, w.depth_m, w.is_dry, w.stage,
                   (w.stage IN ('start', 'during', 'end')) IS TRUE AS is_shift,
                   w.stage IS NULL AND w.measured_on IS NULL AS is_bare,
                   coalesce(water_kind(w.kind), CASE WHEN w.stage IS DISTINCT FROM 'strike'
                       THEN water_kind(w.remarks) END) AS kind,
                   CASE
                       WHEN abs(w.depth_m) IN (99, 99.9, 99.99) OR w.depth_m = -9.99 THEN 'a placeholder'
                       WHEN w.depth_m < -30 AND (hole.elevation_m - w.depth_m < 10) IS NOT TRUE
                           THEN 'too far above the ground'
                       WHEN w.depth_m > end_m + 0.505 AND (hole.depth_m IS NOT NULL
                           OR EXISTS (SELECT FROM stratum WHERE borehole_id = hole.id OFFSET 0)
                           OR EXISTS (SELECT FROM spt WHERE borehole_id = hole.id OFFSET 0))
                           THEN 'below the hole''s base'
                   END AS fault
            FROM water_level w WHERE w.borehole_id = hole.id
            OFFSET 0) w) w;
END;
COMMENT ON FUNCTION weigh_water IS
    'Each water reading of a hole with its kind, and the fault that bars it or its precedence: 1 '
    'groundwater, 2 a shift''s reading beside a better one, 3 perched or confined, 4 drilling fluid, '
    '5 a blank zero. The shallowest of the first precedence is the design level.';

CREATE OR REPLACE FUNCTION check_water(ids bigint[]) RETURNS void
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO check_result (borehole_id, source_file_id, location, severity, code, message)
    SELECT b.id, w.source_file_id, w.location, c.severity, c.code, c.message
    FROM borehole b
    CROSS JOIN LATERAL (
        SELECT * FROM ground_model
        WHERE borehole_id = b.id AND EXISTS (SELECT FROM water_level WHERE borehole_id = b.id) OFFSET 0) m
    CROSS JOIN LATERAL (
        -- Of the readings that give one cause, only the most telling is named.
        SELECT DISTINCT ON (c.cause) r.water_level_id, c.*
        FROM (SELECT *, min(precedence) OVER () AS first FROM weigh_water(b, m.end_m)) r, LATERAL (
            SELECT r.fault, 'warning',
                   CASE WHEN r.fault LIKE 'below%' THEN 'below_hole_base' ELSE 'doubtful_water_level' END,
                   format('A water level of %s m is %s, and is not used. If it is an elevation, give its '
                          'depth; if the hole is deeper than its log, give its length.', r.depth_m, r.fault)
            WHERE r.fault IS NOT NULL
            UNION ALL
            SELECT 'zero', CASE WHEN m.water_depth_m = 0 THEN 'warning' ELSE 'info' END, 'doubtful_water_level',
                   format('One water reading is 0.00 m and another %s m. ', m.deepest_water_depth_m) ||
                   CASE WHEN m.water_depth_m = 0
                        THEN 'The zero is the design level; if it means "no water yet", delete it.'
                        ELSE 'The zero is from the work and is not used; if it is real, set its stage to after.' END
            WHERE r.depth_m = 0 AND m.deepest_water_depth_m > 2 AND m.water_depth_m >= 0
            UNION ALL
            SELECT 'spread', 'warning', 'water_level_spread',
                   format('The water readings lie far apart, at %s and %s m. The shallower is the design '
                          'level; if it is drilling fluid or perched water, set its kind.', m.water_depth_m, r.depth_m)
            WHERE r.precedence = r.first AND r.depth_m > greatest(m.water_depth_m, 0) + 3 AND m.water_depth_m <> 0
            UNION ALL
            SELECT 'kind', 'warning', 'water_level_kind',
                   format('The %s water at %s m is not the design level, which is %s m. If the ground '
                          'between is saturated, set its kind to groundwater.', r.kind, r.depth_m, m.water_depth_m)
            WHERE r.precedence = 3 AND r.first < 3 AND r.depth_m < m.water_depth_m - 0.5
            UNION ALL
            SELECT 'kind', 'warning', 'water_level_kind',
                   format('The design water level of %s m is marked as %s, but the hole has no better '
                          'reading. Add the level of the groundwater if it is known.', r.depth_m, r.kind)
            WHERE r.precedence = r.first AND r.first > 2 AND r.depth_m = m.water_depth_m AND r.kind <> 'groundwater')
            AS c (cause, severity, code, message)
        ORDER BY c.cause, r.depth_m DESC, r.water_level_id) c
    CROSS JOIN LATERAL (SELECT * FROM water_level WHERE id = c.water_level_id OFFSET 0) w
    WHERE b.id = ANY (ids);
END $$;
COMMENT ON FUNCTION check_water IS 'Part of refresh_checks: water readings that are barred or in doubt.';
