-- One-dimensional compression and consolidation, and what is taken for clay that was not tested.
-- The correlations are fitted to the Fukui oedometer tests; validation/settlement.py checks them.

CREATE OR REPLACE FUNCTION compression_strain(
    start_kpa float8, load_kpa float8, ocr float8, cc float8, cr float8, void_ratio float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN start_kpa >= 1e-9 AND load_kpa BETWEEN 0 AND 1e9 AND ocr >= 1 AND void_ratio > 0
    THEN (cr * log(least(1 + load_kpa / start_kpa, ocr))
          + cc * log(greatest((1 + load_kpa / start_kpa) / ocr, 1))) / (1 + void_ratio) END;
COMMENT ON FUNCTION compression_strain IS
    'Vertical strain when a load is added to an effective stress, kPa, on e against log p: with the '
    'slope Cr up to OCR times that stress, and Cc beyond.';

CREATE OR REPLACE FUNCTION log_f_strain(
    start_kpa float8, load_kpa float8, ocr float8, cc_star float8, cs_star float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN start_kpa >= 1e-9 AND load_kpa BETWEEN 0 AND 1e9 AND ocr >= 1
        AND cc_star BETWEEN 0 AND 10 AND cs_star BETWEEN 0 AND 10
    THEN 1 - least(1 + load_kpa / start_kpa, ocr) ^ (-cs_star)
           * greatest((1 + load_kpa / start_kpa) / ocr, 1) ^ (-cc_star) END;
COMMENT ON FUNCTION log_f_strain IS
    'Vertical strain as for compression_strain, but on log f against log p, where f = 1 + e, with '
    'the slopes Cs* and Cc* (Okada, Oshima and Muramoto).';

-- Before T = 0.05 the series equals the square root, and from there on its fifth term is under 1e-6.
CREATE OR REPLACE FUNCTION consolidation_degree(time_factor float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN time_factor BETWEEN 0 AND 0.05 THEN 2 * sqrt(time_factor / pi())
    WHEN time_factor BETWEEN 0.05 AND 5.5 THEN 1 - 8 / pi() ^ 2 * (
        exp(-time_factor * pi() ^ 2 / 4) + exp(-9 * time_factor * pi() ^ 2 / 4) / 9
        + exp(-25 * time_factor * pi() ^ 2 / 4) / 25 + exp(-49 * time_factor * pi() ^ 2 / 4) / 49)
    WHEN time_factor BETWEEN 5.5 AND 'infinity' THEN 1
END;
COMMENT ON FUNCTION consolidation_degree IS
    'Mean degree of consolidation U, from 0 to 1, at the time factor T = cv t / H², where H is the '
    'drainage path (Terzaghi''s series).';

CREATE OR REPLACE FUNCTION settled_m(years float8, final_m float8[], time_scale_years float8[])
RETURNS float8 LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN (SELECT sum(m * consolidation_degree(years / scale))
        FROM unnest(final_m, time_scale_years) AS layer (m, scale));
COMMENT ON FUNCTION settled_m IS
    'Settlement after so many years, m, of layers with these final settlements and these H² / cv.';

CREATE OR REPLACE FUNCTION consolidation_years(degree float8, final_m float8[], time_scale_years float8[])
RETURNS float8 LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    goal float8 := degree * (SELECT sum(m) FROM unnest(final_m) m);
    years float8 := (SELECT min(s) FROM unnest(time_scale_years) s) * degree ^ 2 * pi() / 4;
    reached float8;
    slope float8;
BEGIN
    IF (goal > 0 AND degree > 0 AND degree < 1) IS NOT TRUE THEN
        RETURN NULL;
    END IF;
    -- The course is concave in the root of time, so Newton's steps approach from below.
    FOR step IN 1 .. 60 LOOP
        SELECT sum(m * geodb.consolidation_degree(years / s)),
               sum(m * geodb.consolidation_degree(years * 1.001 ^ 2 / s))
        INTO reached, slope FROM unnest(final_m, time_scale_years) AS layer (m, s);
        slope := (slope - reached) / 0.001;
        EXIT WHEN reached >= goal * (1 - 1e-5) OR slope <= 0;
        years := years * (1 + (goal - reached) / slope) ^ 2;
    END LOOP;
    RETURN years;
END $$;
COMMENT ON FUNCTION consolidation_years IS
    'Years until layers, given as for settled_m, have together reached a degree between 0 and 1.';

CREATE OR REPLACE FUNCTION estimated_cc(water_content_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN water_content_pct BETWEEN 1 AND 3000 THEN 0.0047 * water_content_pct ^ 1.18 END;
COMMENT ON FUNCTION estimated_cc IS 'Cc of an untested clay: 0.0047 w^1.18, with w in %. An estimate.';

CREATE OR REPLACE FUNCTION estimated_cv_m2_s(water_content_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN water_content_pct BETWEEN 1 AND 3000
    THEN 1.9e-4 * greatest(water_content_pct, 25) ^ -1.63 END;
COMMENT ON FUNCTION estimated_cv_m2_s IS
    'cv of an untested clay beyond yield, m²/s: 1.9e-4 w^-1.63, with w in % and at least 25. An estimate.';

CREATE OR REPLACE FUNCTION estimated_pc_kpa(sigma_v_eff_kpa float8, n_value float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN sigma_v_eff_kpa > 0 THEN greatest(sigma_v_eff_kpa, CASE
    WHEN n_value >= 0 THEN 15 * sigma_v_eff_kpa ^ 0.42 * (least(n_value, 50) + 1) ^ 0.49
    ELSE 17 * sigma_v_eff_kpa ^ 0.53 END) END;
COMMENT ON FUNCTION estimated_pc_kpa IS
    'Yield stress of an untested clay, kPa: 15 σ′^0.42 (N + 1)^0.49, or 17 σ′^0.53 when N is NULL, '
    'and at least σ′. An estimate.';

CREATE OR REPLACE FUNCTION clay_water_content_pct(
    water_content_pct float8, void_ratio float8, liquid_limit_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(CASE WHEN void_ratio > 0 THEN greatest(water_content_pct, void_ratio / 0.0278) END,
                CASE WHEN water_content_pct >= 8 THEN water_content_pct END,
                CASE WHEN liquid_limit_pct >= 10 THEN 0.85 * liquid_limit_pct END);
COMMENT ON FUNCTION clay_water_content_pct IS
    'The water content, %, that the correlations take for a clay: its own or that which fills its '
    'voids, else 0.85 times its liquid limit.';

CREATE OR REPLACE FUNCTION clay_void_ratio(water_content_pct float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN water_content_pct > 0 THEN 0.0278 * water_content_pct END;
COMMENT ON FUNCTION clay_void_ratio IS 'Void ratio of a saturated clay: 0.0278 w, with w in %. An estimate.';
