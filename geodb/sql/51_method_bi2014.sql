-- Liquefaction by Boulanger and Idriss (2014).

CREATE OR REPLACE FUNCTION bi2014_rd(depth_m float8, magnitude float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN depth_m BETWEEN 0 AND 34 AND magnitude BETWEEN 0 AND 10 THEN exp(
    -1.012 - 1.126 * sin(depth_m / 11.73 + 5.133)
    + (0.106 + 0.118 * sin(depth_m / 11.28 + 5.142)) * magnitude) END;
COMMENT ON FUNCTION bi2014_rd IS 'Stress reduction factor r_d (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_fines_increment(fines_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN fines_pct NOT BETWEEN 0 AND 100 THEN NULL
    WHEN fines_pct < 1 THEN 0
    ELSE exp(1.63 + 9.7 / (fines_pct + 0.01) - (15.7 / (fines_pct + 0.01)) ^ 2)
END;
COMMENT ON FUNCTION bi2014_fines_increment IS
    'Clean-sand adjustment Δ(N1)60 (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_cn(n60 float8, sigma_v_eff_kpa float8, fines_pct float8)
RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    increment float8 := geodb.bi2014_fines_increment(fines_pct);
    cn float8 := 1;
    previous float8;
BEGIN
    IF increment IS NULL OR n60 NOT BETWEEN 0 AND 1e4 OR sigma_v_eff_kpa NOT BETWEEN 1e-6 AND 1e9 THEN
        RETURN NULL;
    END IF;
    FOR i IN 1 .. 200 LOOP
        previous := cn;
        cn := least(1.7, (101.325 / sigma_v_eff_kpa)
                         ^ (0.784 - 0.0768 * sqrt(least(cn * n60 + increment, 46))));
        EXIT WHEN abs(cn - previous) < 1e-7;
    END LOOP;
    RETURN cn;
END $$;
COMMENT ON FUNCTION bi2014_cn IS
    'Overburden factor C_N, iterated with (N1)60cs, at most 1.7 (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_crr(n1_60cs float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN n1_60cs > 37.5 THEN 2
    WHEN n1_60cs >= 1e-6 THEN exp(
        n1_60cs / 14.1 + (n1_60cs / 126) ^ 2 - (n1_60cs / 23.6) ^ 3 + (n1_60cs / 25.4) ^ 4 - 2.8)
    WHEN n1_60cs >= 0 THEN exp(-2.8::float8)
END;
COMMENT ON FUNCTION bi2014_crr IS
    'Cyclic resistance ratio at magnitude 7.5 and 1 atm (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_msf(n1_60cs float8, magnitude float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN n1_60cs BETWEEN 0 AND 1e6 AND magnitude BETWEEN 0 AND 10
    THEN 1 + (least(2.2, 1.09 + (greatest(n1_60cs, 1e-6) / 31.5) ^ 2) - 1)
             * (8.64 * exp(-magnitude / 4) - 1.325) END;
COMMENT ON FUNCTION bi2014_msf IS 'Magnitude scaling factor (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_k_sigma(n1_60cs float8, sigma_v_eff_kpa float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN n1_60cs >= 0 AND sigma_v_eff_kpa BETWEEN 1e-6 AND 2500
    THEN least(1.1, 1 - least(0.3, 1 / (18.9 - 2.55 * sqrt(least(n1_60cs, 37))))
                        * ln(sigma_v_eff_kpa / 101.325)) END;
COMMENT ON FUNCTION bi2014_k_sigma IS 'Overburden correction K_σ (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_rod_factor(depth_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ('{0.75, 0.8, 0.85, 0.95, 1}'::float8[])[1 + width_bucket(depth_m + 1.5, '{3, 4, 6, 10}'::float8[])];
COMMENT ON FUNCTION bi2014_rod_factor IS
    'Rod-length correction C_R, with 1.5 m of rod above the ground (Idriss and Boulanger 2008).';

CREATE OR REPLACE FUNCTION bi2014_steps(
    depth_m float8, sigma_v_kpa float8, sigma_v_eff_kpa float8, n_value float8, fines_pct float8,
    pga_g float8, magnitude float8)
RETURNS TABLE (cn float8, fines_increment float8, na float8, rl float8, msf float8, k_sigma float8,
               crr float8, rd float8, csr float8)
LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT cn, bi2014_fines_increment(fines_pct), na, rl, msf, k_sigma, rl * msf * k_sigma,
           rd, cyclic_stress_ratio(0.65 * pga_g, rd, sigma_v_kpa, sigma_v_eff_kpa)
    FROM (SELECT cn, na, bi2014_crr(na) AS rl, bi2014_msf(na, magnitude) AS msf,
                 bi2014_k_sigma(na, sigma_v_eff_kpa) AS k_sigma, bi2014_rd(depth_m, magnitude) AS rd
          FROM (SELECT cn, cn * n_value + bi2014_fines_increment(fines_pct) AS na
                FROM (SELECT bi2014_cn(n_value, sigma_v_eff_kpa, fines_pct) AS cn OFFSET 0) normalised
                OFFSET 0) corrected
          OFFSET 0) resisted;
END;
COMMENT ON FUNCTION bi2014_steps IS 'Resistance and load at one test, with their steps (Boulanger and Idriss 2014).';

CREATE OR REPLACE FUNCTION bi2014_skip_reason(
    fines_pct float8, plasticity_index float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN fines_pct >= 50 AND plasticity_index >= 7 THEN 'plastic fine soil' END;
COMMENT ON FUNCTION bi2014_skip_reason IS 'Why a soil is out of scope, or NULL (Boulanger and Idriss 2014).';
