-- Liquefaction by the Japan Road Association, 2017. It revises the edition of 2012.

CREATE OR REPLACE FUNCTION jra2017_fines_factor(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct NOT BETWEEN 0 AND 100 THEN NULL
    WHEN fines_pct < 10 THEN 1
    WHEN fines_pct < 40 THEN (fines_pct + 20) / 30
    ELSE (fines_pct - 16) / 12
END;
COMMENT ON FUNCTION jra2017_fines_factor IS 'Fines factor c_FC (JRA 2017).';

CREATE OR REPLACE FUNCTION jra2017_na(n1 float8, fines_pct float8, d50_mm float8 DEFAULT NULL)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN d50_mm >= 2 THEN jra_gravel_factor(d50_mm) * n1
    ELSE jra2017_fines_factor(fines_pct) * (n1 + 2.47) - 2.47
END;
COMMENT ON FUNCTION jra2017_na IS 'N1 corrected for grain size, Na (JRA 2017).';

CREATE OR REPLACE FUNCTION jra2017_rl(na float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN na >= 14 THEN jra2012_rl(na)
    WHEN na >= 0 THEN 0.0882 * sqrt((0.85 * na + 2.1) / 1.7)
END;
COMMENT ON FUNCTION jra2017_rl IS 'Cyclic triaxial strength ratio R_L (JRA 2017).';

CREATE OR REPLACE FUNCTION jra2017_steps(
    depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8, fines_pct float8,
    d50_mm float8, kh float8, level text)
RETURNS TABLE (cn float8, fines_factor float8, gravel_factor float8, na float8, rl float8,
               cw float8, crr float8, rd float8, csr float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT jra_cn(sigma_v_eff_kpa),
           CASE WHEN (d50_mm >= 2) IS NOT TRUE THEN jra2017_fines_factor(fines_pct) END,
           jra_gravel_factor(d50_mm), na, rl, jra_cw(rl, level), rl * jra_cw(rl, level),
           jra_rd(depth_m), cyclic_stress_ratio(kh, jra_rd(depth_m), sigma_v_kpa, sigma_v_eff_kpa)
    FROM (SELECT na, jra2017_rl(na) AS rl
          FROM (SELECT jra2017_na(jra_cn(sigma_v_eff_kpa) * n_value, fines_pct, d50_mm) AS na
                OFFSET 0) corrected
          OFFSET 0) resisted;
END;
COMMENT ON FUNCTION jra2017_steps IS 'Resistance and load at one test, with their steps (JRA 2017).';

CREATE OR REPLACE FUNCTION jra2017_skip_reason(
    fines_pct float8, plasticity_index float8, d50_mm float8, d10_mm float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN jra2012_skip_reason(fines_pct, plasticity_index, d50_mm, d10_mm);
COMMENT ON FUNCTION jra2017_skip_reason IS 'Why a soil is out of scope, or NULL (JRA 2017).';
