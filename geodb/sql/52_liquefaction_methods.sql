-- One way in to every liquefaction method, written from their declarations in geodb/catalog.
--
-- A method NAME is the functions NAME_steps and NAME_skip_reason, and NAME_rod_factor if it has
-- one. Each takes by name whichever arguments it needs of the function that calls it here, and
-- NAME_steps returns crr, csr and any other steps. It is a set-returning SQL function, so that the
-- planner inlines it; fence a costly step with OFFSET 0, or it is copied into every later one.

-- A call of the function that passes each argument the variable of the same name.
CREATE OR REPLACE FUNCTION pg_temp.call_by_names(name text) RETURNS text LANGUAGE sql AS $$
    SELECT format('%I(%s)', proname, array_to_string(proargnames[:pronargs], ', '))
    FROM pg_proc WHERE oid = to_regproc(name)
$$;

CREATE OR REPLACE FUNCTION pg_temp.method_list() RETURNS text LANGUAGE sql AS $$
    SELECT 'A row per method that a scenario may name: '
           || string_agg(format('%s (%s)', name, source), '; ') || '.'
    FROM pg_temp.declared_method
$$;

DO $install$
DECLARE
    steps constant text[] := '{cn, fines_factor, fines_increment, gravel_factor, na, r1, r2, r3, rl,
                               cw, msf, k_sigma, crr, rd, csr}';
    parts record;
BEGIN
    SELECT string_agg(format('SELECT %s FROM %s WHERE method = %L AND n_value IS NOT NULL',
               (SELECT string_agg(CASE WHEN step = ANY (p.proargnames[p.pronargs + 1:]) THEN step
                                       ELSE 'NULL::float8 AS ' || step END, ', ')
                FROM unnest(steps) AS step),
               pg_temp.call_by_names(m.name || '_steps'), m.name), ' UNION ALL ') AS steps,
           string_agg(format('WHEN %L THEN %s', m.name,
                             pg_temp.call_by_names(m.name || '_skip_reason')), ' ') AS scopes,
           string_agg(format('WHEN %L THEN %s', m.name,
                             coalesce(pg_temp.call_by_names(m.name || '_rod_factor'), '1')), ' ') AS rods,
           string_agg(format('WHEN %L THEN %s', m.name, m.energy_pct), ' ') AS energies,
           string_agg(format('WHEN %L THEN %L::float8', m.name, m.deepest_water_m), ' ') AS waters,
           string_agg(format('(%L, %L, %L, %L, %L::text[])',
                             m.name, m.title, m.source, m.shaking, m.levels), ', ') AS rows
    INTO parts
    FROM pg_temp.declared_method m
    JOIN pg_proc p ON p.oid = (m.name || '_steps')::regproc
        AND (m.name || '_skip_reason')::regproc IS NOT NULL;

    EXECUTE format($sql$
        CREATE OR REPLACE FUNCTION liquefaction_steps(
            method text, depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8,
            fines_pct float8, d50_mm float8 DEFAULT NULL, kh float8 DEFAULT NULL,
            level text DEFAULT NULL, pga_g float8 DEFAULT NULL, magnitude float8 DEFAULT NULL)
        RETURNS TABLE (
            cn float8, n1 float8, fines_factor float8, fines_increment float8, gravel_factor float8,
            na float8, r1 float8, r2 float8, r3 float8, rl float8, cw float8, msf float8,
            k_sigma float8, crr float8, rd float8, csr float8, fl float8)
        LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
        BEGIN ATOMIC
            SELECT cn, cn * n_value, fines_factor, fines_increment, gravel_factor, na, r1, r2, r3, rl,
                   cw, msf, k_sigma, crr, rd, csr, crr / nullif(csr, 0)
            FROM (%s) s;
        END;

        CREATE OR REPLACE FUNCTION soil_skip_reason(
            method text, soil_group text, fines_pct float8, plasticity_index float8, d50_mm float8,
            d10_mm float8, clay_pct float8) RETURNS text
        LANGUAGE sql IMMUTABLE PARALLEL SAFE
        RETURN CASE WHEN fines_pct IS NULL THEN 'soil unknown' ELSE CASE method %s END END;

        CREATE OR REPLACE FUNCTION rod_factor(method text, depth_m float8) RETURNS float8
        LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN CASE method %s END;

        CREATE OR REPLACE FUNCTION reference_energy_pct(method text) RETURNS float8
        LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN CASE method %s END;

        CREATE OR REPLACE FUNCTION water_limit_m(method text) RETURNS float8
        LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN CASE method %s END;

        CREATE OR REPLACE VIEW liquefaction_methods AS
        SELECT *, reference_energy_pct(method) AS energy_ratio_pct, water_limit_m(method)
        FROM (VALUES %s) AS m (method, title, source, shaking, levels)
    $sql$, parts.steps, parts.scopes, parts.rods, parts.energies, parts.waters, parts.rows);
END $install$;

COMMENT ON FUNCTION liquefaction_steps IS
    'F_L and its steps for one test by any of liquefaction_methods, given kh, or pga_g and '
    'magnitude. N is taken as given, and the method''s scope is not checked.';
COMMENT ON FUNCTION soil_skip_reason IS
    'Why a soil is outside a liquefaction method''s scope; NULL when it is inside.';
COMMENT ON FUNCTION rod_factor IS
    'A method''s correction of N for short rods, at a depth along the hole; 1 if it has none.';
COMMENT ON FUNCTION reference_energy_pct IS 'Hammer energy to which a method''s N refers, %.';
COMMENT ON FUNCTION water_limit_m IS
    'A method assesses no ground where the water is deeper than this, m; NULL if it has no limit.';
CALL pg_temp.describe('liquefaction_methods', pg_temp.method_list(), '{}',
    'method', 'Name of the method in a scenario.',
    'title', 'Its name on figures.',
    'source', 'The code or paper that defines it.',
    'shaking', 'kh when it takes kh, or level and zone; pga when it takes pga_g and magnitude.',
    'levels', 'The JRA levels of motion that it knows.',
    'energy_ratio_pct', 'Hammer energy to which its N refers, % of free fall.',
    'water_limit_m', 'It assesses no ground where the water is deeper than this, m.');

CREATE OR REPLACE FUNCTION check_scenario() RETURNS trigger
LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
DECLARE
    fault text := coalesce((
        SELECT CASE
            WHEN shaking = 'pga' THEN CASE
                WHEN num_nulls(NEW.pga_g, NEW.magnitude) > 0
                    OR num_nonnulls(NEW.kh, NEW.level, NEW.zone, NEW.ground_class) > 0
                THEN 'takes pga_g and magnitude, and no other shaking' ELSE '' END
            WHEN num_nonnulls(NEW.pga_g, NEW.magnitude) > 0 OR num_nonnulls(NEW.kh, NEW.zone) <> 1
                OR NEW.zone IS NOT NULL AND NEW.level IS NULL
                OR num_nonnulls(NEW.kh, NEW.ground_class) = 2
                THEN 'takes either kh, or level and zone with or without a ground_class'
            WHEN NEW.level <> ALL (levels) THEN 'has only level ' || array_to_string(levels, ', ')
            ELSE '' END
        FROM liquefaction_methods WHERE method = NEW.method), 'is not in the view liquefaction_methods');
BEGIN
    IF fault <> '' THEN
        RAISE check_violation USING MESSAGE = format('shaking_suits_method fails: %s %s', NEW.method, fault);
    END IF;
    RETURN NEW;
END $$;
COMMENT ON FUNCTION check_scenario IS 'Trigger: refuses a scenario whose shaking does not suit its method.';

CREATE OR REPLACE TRIGGER check_scenario BEFORE INSERT OR UPDATE ON scenario
FOR EACH ROW EXECUTE FUNCTION check_scenario();
