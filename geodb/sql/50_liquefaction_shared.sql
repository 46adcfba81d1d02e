-- What the liquefaction methods share. Stresses are in kPa.

CREATE OR REPLACE FUNCTION pl_class(pl float8) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN pl > 15 THEN 'very high' WHEN pl > 5 THEN 'high'
    WHEN pl > 0 THEN 'low' WHEN pl = 0 THEN 'very low'
END;
COMMENT ON FUNCTION pl_class IS
    'Class of the index P_L: very low at 0, low to 5, high to 15, else very high.';

CREATE OR REPLACE FUNCTION cyclic_stress_ratio(
    coefficient float8, rd float8, sigma_v_kpa float8, sigma_v_eff_kpa float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN sigma_v_eff_kpa >= 1e-6 THEN rd * sigma_v_kpa / sigma_v_eff_kpa * coefficient END;
COMMENT ON FUNCTION cyclic_stress_ratio IS
    'The load L = r_d (σ / σ′) times a method''s seismic coefficient (Seed and Idriss 1971).';

-- Japan Road Association, Specifications for Highway Bridges, Part V.

CREATE OR REPLACE FUNCTION jra_rd(depth_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN depth_m BETWEEN 0 AND 20 THEN 1 - 0.015 * depth_m END;
COMMENT ON FUNCTION jra_rd IS
    'Stress reduction factor r_d = 1 − 0.015 z, for z to 20 m (JRA and AIJ).';

CREATE OR REPLACE FUNCTION jra_kh(level text, zone text, ground_class text) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (CASE level
        WHEN '1' THEN '{0.12, 0.15, 0.18}'::float8[]
        WHEN '2-I' THEN '{0.50, 0.45, 0.40}'
        WHEN '2-II' THEN '{0.80, 0.70, 0.60}'
    END)[array_position('{I, II, III}', ground_class)]
    * (CASE level
        WHEN '2-I' THEN '{1.2, 1, 1.2, 1, 0.8}'::float8[]
        ELSE '{1, 1, 0.85, 0.85, 0.7}'
    END)[array_position('{A1, A2, B1, B2, C}', zone)];
COMMENT ON FUNCTION jra_kh IS
    'Design seismic coefficient for liquefaction by level (1, 2-I, 2-II), zone (A1, A2, B1, B2, C) '
    'and ground class (I, II, III) (JRA 2012, 2017).';

CREATE OR REPLACE FUNCTION design_ground_class(
    ground_period_s float8, is_complete boolean, level text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN is_complete AND ground_period_s IS NOT NULL THEN jra_ground_class(ground_period_s)
    WHEN level = '1' THEN 'III'
    ELSE jra_ground_class(coalesce(ground_period_s, 0))
END;
COMMENT ON FUNCTION design_ground_class IS
    'JRA ground class. When the hole stops short of firm ground, its period is a lower bound, and '
    'this is the possible class with the highest seismic coefficient.';

CREATE OR REPLACE FUNCTION jra_cn(sigma_v_eff_kpa float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN sigma_v_eff_kpa >= 0 THEN 170 / (sigma_v_eff_kpa + 70) END;
COMMENT ON FUNCTION jra_cn IS 'Overburden factor N1 / N = 170 / (σ′ + 70) (JRA 1996 to 2017).';

CREATE OR REPLACE FUNCTION jra_gravel_factor(d50_mm float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN d50_mm BETWEEN 2 AND 1000 THEN 1 - 0.36 * log(d50_mm / 2) END;
COMMENT ON FUNCTION jra_gravel_factor IS
    'Na / N1 = 1 − 0.36 log(D50 / 2) of a gravel; NULL for D50 below 2 mm (JRA 1996 to 2017).';

CREATE OR REPLACE FUNCTION jra_cw(rl float8, level text) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN rl IS NULL THEN NULL
    WHEN level IS DISTINCT FROM '2-II' OR rl <= 0.1 THEN 1
    WHEN rl <= 0.4 THEN 3.3 * rl + 0.67
    ELSE 2
END;
COMMENT ON FUNCTION jra_cw IS
    'Motion factor c_w: 1, but up to 2 for level 2-II (JRA 1996 to 2017).';
