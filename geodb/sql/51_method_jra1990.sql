-- Liquefaction by the Japan Road Association, 1990.

CREATE OR REPLACE FUNCTION jra1990_r1(n_value float8, sigma_v_eff_kpa float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN n_value >= 0 AND sigma_v_eff_kpa >= 0
    THEN 0.0882 * sqrt(n_value / (sigma_v_eff_kpa / 98.0665 + 0.7)) END;
COMMENT ON FUNCTION jra1990_r1 IS 'Strength term R1, from N and σ′ (JRA 1990).';

CREATE OR REPLACE FUNCTION jra1990_r2(d50_mm float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN d50_mm NOT BETWEEN 0.02 AND 2 THEN NULL
    WHEN d50_mm <= 0.05 THEN 0.19
    WHEN d50_mm <= 0.6 THEN 0.225 * log(0.35 / d50_mm)
    WHEN d50_mm <= 2 THEN -0.05
END;
COMMENT ON FUNCTION jra1990_r2 IS 'Strength term R2, for D50 from 0.02 to 2 mm (JRA 1990).';

CREATE OR REPLACE FUNCTION jra1990_r3(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN fines_pct BETWEEN 0 AND 100 THEN greatest(0, 0.004 * fines_pct - 0.16) END;
COMMENT ON FUNCTION jra1990_r3 IS 'Strength term R3, from the fines (JRA 1990).';

CREATE OR REPLACE FUNCTION jra1990_steps(
    depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8, fines_pct float8,
    d50_mm float8, kh float8)
RETURNS TABLE (r1 float8, r2 float8, r3 float8, rl float8, crr float8, rd float8, csr float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT r1, r2, r3, rl, rl,
           jra_rd(depth_m), cyclic_stress_ratio(kh, jra_rd(depth_m), sigma_v_kpa, sigma_v_eff_kpa)
    FROM (SELECT jra1990_r1(n_value, sigma_v_eff_kpa) AS r1, jra1990_r2(d50_mm) AS r2,
                 jra1990_r3(fines_pct) AS r3
          OFFSET 0) terms,
         -- R2 is negative for a coarse sand, and a strength cannot be.
         LATERAL (SELECT CASE WHEN r1 + r2 + r3 < 0 THEN 0 ELSE r1 + r2 + r3 END AS rl) resisted;
END;
COMMENT ON FUNCTION jra1990_steps IS 'Resistance and load at one test, with their steps (JRA 1990).';

CREATE OR REPLACE FUNCTION jra1990_skip_reason(
    d50_mm float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN d50_mm IS NULL THEN 'soil unknown'
    WHEN d50_mm < 0.02 THEN 'too fine'
    WHEN d50_mm > 2 THEN 'too coarse'
END;
COMMENT ON FUNCTION jra1990_skip_reason IS 'Why a soil is out of scope, or NULL (JRA 1990).';
