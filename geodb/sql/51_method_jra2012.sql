-- Liquefaction by the Japan Road Association, 1996 to 2012.

CREATE OR REPLACE FUNCTION jra2012_fines_factor(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct NOT BETWEEN 0 AND 100 THEN NULL
    WHEN fines_pct < 10 THEN 1
    WHEN fines_pct < 60 THEN (fines_pct + 40) / 50
    ELSE fines_pct / 20 - 1
END;
COMMENT ON FUNCTION jra2012_fines_factor IS 'Fines factor c1 (JRA 1996 to 2012).';

CREATE OR REPLACE FUNCTION jra2012_fines_increment(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN fines_pct BETWEEN 0 AND 100 THEN greatest(0, (fines_pct - 10) / 18) END;
COMMENT ON FUNCTION jra2012_fines_increment IS 'Fines increment c2 (JRA 1996 to 2012).';

CREATE OR REPLACE FUNCTION jra2012_na(n1 float8, fines_pct float8, d50_mm float8 DEFAULT NULL)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN d50_mm >= 2 THEN jra_gravel_factor(d50_mm) * n1
    ELSE jra2012_fines_factor(fines_pct) * n1 + jra2012_fines_increment(fines_pct)
END;
COMMENT ON FUNCTION jra2012_na IS 'N1 corrected for grain size, Na (JRA 1996 to 2012).';

CREATE OR REPLACE FUNCTION jra2012_rl(na float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN na BETWEEN 0 AND 1e6
    THEN 0.0882 * sqrt(na / 1.7) + 1.6e-6 * power(greatest(na - 14, 0), 4.5) END;
COMMENT ON FUNCTION jra2012_rl IS 'Cyclic triaxial strength ratio R_L (JRA 1996 to 2012).';

CREATE OR REPLACE FUNCTION jra2012_steps(
    depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8, fines_pct float8,
    d50_mm float8, kh float8, level text)
RETURNS TABLE (cn float8, fines_factor float8, fines_increment float8, gravel_factor float8,
               na float8, rl float8, cw float8, crr float8, rd float8, csr float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT jra_cn(sigma_v_eff_kpa),
           CASE WHEN (d50_mm >= 2) IS NOT TRUE THEN jra2012_fines_factor(fines_pct) END,
           CASE WHEN (d50_mm >= 2) IS NOT TRUE THEN jra2012_fines_increment(fines_pct) END,
           jra_gravel_factor(d50_mm), na, rl, jra_cw(rl, level), rl * jra_cw(rl, level),
           jra_rd(depth_m), cyclic_stress_ratio(kh, jra_rd(depth_m), sigma_v_kpa, sigma_v_eff_kpa)
    FROM (SELECT na, jra2012_rl(na) AS rl
          FROM (SELECT jra2012_na(jra_cn(sigma_v_eff_kpa) * n_value, fines_pct, d50_mm) AS na
                OFFSET 0) corrected
          OFFSET 0) resisted;
END;
COMMENT ON FUNCTION jra2012_steps IS 'Resistance and load at one test, with their steps (JRA 1996 to 2012).';

CREATE OR REPLACE FUNCTION jra2012_skip_reason(
    fines_pct float8, plasticity_index float8, d50_mm float8, d10_mm float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct > 35 AND plasticity_index > 15 THEN 'plastic fine soil'
    WHEN d50_mm > 10 OR d10_mm > 1 THEN 'too coarse'
END;
COMMENT ON FUNCTION jra2012_skip_reason IS 'Why a soil is out of scope, or NULL (JRA 1996 to 2012).';
