-- Liquefaction by the Architectural Institute of Japan, 2019.

CREATE OR REPLACE FUNCTION aij_cn(sigma_v_eff_kpa float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN sigma_v_eff_kpa >= 1e-6 THEN sqrt(100 / sigma_v_eff_kpa) END;
COMMENT ON FUNCTION aij_cn IS 'Overburden factor C_N = √(100 / σ′) (AIJ 2019).';

CREATE OR REPLACE FUNCTION aij_fines_increment(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct NOT BETWEEN 0 AND 100 THEN NULL
    WHEN fines_pct <= 5 THEN 0
    WHEN fines_pct <= 10 THEN 1.2 * (fines_pct - 5)
    WHEN fines_pct <= 20 THEN 6 + 0.2 * (fines_pct - 10)
    WHEN fines_pct <= 50 THEN 8 + 0.1 * (fines_pct - 20)
    WHEN fines_pct <= 100 THEN 11
END;
COMMENT ON FUNCTION aij_fines_increment IS
    'Fines increment ΔN_f (AIJ 2019). The chart ends at 50% fines, and its last value is kept.';

CREATE OR REPLACE FUNCTION aij_crr(na float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN na BETWEEN 0 AND 1e6
    THEN 0.2565 * (0.16 * sqrt(na) + power(16 * sqrt(greatest(na, 1e-6)) / 80.7, 14)) END;
COMMENT ON FUNCTION aij_crr IS
    'Liquefaction resistance ratio at 5% shear strain (AIJ 2019).';

CREATE OR REPLACE FUNCTION aij2019_steps(
    depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8, fines_pct float8,
    pga_g float8, magnitude float8)
RETURNS TABLE (cn float8, fines_increment float8, na float8, rl float8, crr float8, rd float8,
               csr float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT aij_cn(sigma_v_eff_kpa), aij_fines_increment(fines_pct), na, aij_crr(na), aij_crr(na),
           jra_rd(depth_m), cyclic_stress_ratio(
               0.1 * (magnitude - 1) * pga_g, jra_rd(depth_m), sigma_v_kpa, sigma_v_eff_kpa)
    FROM (SELECT aij_cn(sigma_v_eff_kpa) * n_value + aij_fines_increment(fines_pct) AS na
          OFFSET 0) corrected;
END;
COMMENT ON FUNCTION aij2019_steps IS 'Resistance and load at one test, with their steps (AIJ 2019).';

CREATE OR REPLACE FUNCTION aij2019_skip_reason(
    soil_group text, fines_pct float8, plasticity_index float8, clay_pct float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct <= 35 THEN NULL
    WHEN soil_group <> 'fill' THEN 'natural soil with over 35% fines'
    WHEN plasticity_index > 15 AND (clay_pct <= 10) IS NOT TRUE THEN 'plastic fine soil'
END;
COMMENT ON FUNCTION aij2019_skip_reason IS 'Why a soil is out of scope, or NULL (AIJ 2019).';
