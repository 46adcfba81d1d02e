-- Closed forms of the ground model: stresses, stiffness and the ground class.

CREATE OR REPLACE FUNCTION vertical_ratio(inclination_deg float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN inclination_deg IS NULL THEN 1
    WHEN inclination_deg BETWEEN 0 AND 60 THEN cosd(inclination_deg)
END;
COMMENT ON FUNCTION vertical_ratio IS
    'Vertical depth over length along a hole. NULL beyond 60° from the vertical, where the '
    'ground above the hole is not the ground it logs.';

CREATE OR REPLACE FUNCTION hydrostatic_kpa(head_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN head_m > 0 THEN water_unit_weight_kn_m3() * head_m WHEN head_m <= 0 THEN 0 END;
COMMENT ON FUNCTION hydrostatic_kpa IS 'Pressure under head_m of water, kPa; 0 above it.';

CREATE OR REPLACE FUNCTION soil_water_pressure_kpa(
    depth_m float8, water_depth_m float8, is_dry boolean) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN is_dry THEN 0
    WHEN water_depth_m < 0 THEN hydrostatic_kpa(depth_m)
    ELSE hydrostatic_kpa(depth_m - water_depth_m)
END;
COMMENT ON FUNCTION soil_water_pressure_kpa IS
    'Hydrostatic pore pressure, kPa, less that of any water standing on the ground.';

CREATE OR REPLACE FUNCTION is_fine_soil(soil_group text) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN soil_group IN ('silt', 'clay', 'organic');
COMMENT ON FUNCTION is_fine_soil IS 'Whether a soil group is silt, clay or organic soil.';

CREATE OR REPLACE FUNCTION jra_vs_m_s(n_value float8, is_fine boolean) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN n_value >= 0 AND is_fine THEN greatest(50, 100 * cbrt(least(n_value, 25)))
    WHEN n_value >= 0 THEN greatest(50, 80 * cbrt(least(n_value, 50)))
END;
COMMENT ON FUNCTION jra_vs_m_s IS
    'Shear-wave velocity from N, m/s: 100 N^⅓ in fine soil, else 80 N^⅓, at least 50 (JRA 2017).';

CREATE OR REPLACE FUNCTION jra_ground_class(ground_period_s float8) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN ground_period_s >= 0.6 THEN 'III'
    WHEN ground_period_s >= 0.2 THEN 'II'
    WHEN ground_period_s >= 0 THEN 'I'
END;
COMMENT ON FUNCTION jra_ground_class IS 'Ground class I, II or III from the period T_G (JRA 2017).';

CREATE OR REPLACE FUNCTION pl_weight(top_m float8, base_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN base_m > top_m AND top_m < 20 AND base_m > 0
        THEN (least(base_m, 20) - greatest(top_m, 0))
             * (10 - 0.25 * (least(base_m, 20) + greatest(top_m, 0)))
    WHEN base_m + top_m IS NOT NULL THEN 0
END;
COMMENT ON FUNCTION pl_weight IS
    'Integral of the depth weight 10 − 0.5 z between two depths, within 0 to 20 m, where it '
    'totals 100.';

CREATE OR REPLACE FUNCTION test_reach_m() RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN 2;
COMMENT ON FUNCTION test_reach_m IS
    'How far above and below itself an SPT or a sample may stand for the ground, m.';

CREATE OR REPLACE FUNCTION share_top_m(
    depth_m float8, top_m float8, above_m float8, limit_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN greatest(limit_m, top_m - test_reach_m(),
                CASE WHEN above_m >= limit_m THEN (above_m + depth_m) / 2 END);
COMMENT ON FUNCTION share_top_m IS
    'Top of the ground that a test at depth_m, starting at top_m, stands for: halfway to the test '
    'above, within its reach and within its layer, which starts at limit_m.';

CREATE OR REPLACE FUNCTION share_base_m(
    depth_m float8, base_m float8, below_m float8, limit_m float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN least(limit_m, base_m + test_reach_m(),
             CASE WHEN below_m < limit_m OR below_m = depth_m THEN (below_m + depth_m) / 2 END);
COMMENT ON FUNCTION share_base_m IS 'Base of the ground that a test stands for; see share_top_m.';

CREATE OR REPLACE FUNCTION layer_at(borehole_id bigint, depth_m float8) RETURNS SETOF ground_layer
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT * FROM ground_layer l
    WHERE l.borehole_id = layer_at.borehole_id AND l.top_m <= depth_m AND l.base_m > depth_m
    ORDER BY l.top_m DESC LIMIT 1;
END;
COMMENT ON FUNCTION layer_at IS 'The row of ground_layer at a depth in a hole, found by index.';

-- This returns a set only so that the planner inlines it in a FROM clause.
CREATE OR REPLACE FUNCTION sample_distance(
    sample_top_m float8, sample_base_m float8, sample_stratum_id bigint,
    top_m float8, base_m float8, stratum_id bigint) RETURNS SETOF float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
BEGIN ATOMIC
    SELECT CASE
        WHEN sample_top_m = top_m OR sample_top_m < base_m AND sample_base_m > top_m
            THEN -1 / (1 + abs(sample_top_m + sample_base_m - top_m - base_m))
        WHEN sample_stratum_id = stratum_id
            OR sample_stratum_id IS NULL AND stratum_id IS NULL
            AND sample_top_m - test_reach_m() <= base_m AND sample_base_m + test_reach_m() >= top_m
            THEN abs(sample_top_m + sample_base_m - top_m - base_m) / 2
    END;
END;
COMMENT ON FUNCTION sample_distance IS
    'Ranks the samples that may serve a test, the best lowest: negative when their depths overlap, '
    'else their distance in m when they share a stratum or are near in unlogged ground, else NULL.';

CREATE OR REPLACE FUNCTION soil_value_basis(sample_distance float8, typical float8) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN sample_distance < 0 THEN 'measured'
    WHEN sample_distance >= 0 THEN 'derived'
    WHEN typical IS NOT NULL THEN 'assumed'
END;
COMMENT ON FUNCTION soil_value_basis IS
    'Basis of a soil value at a test: from a sample at its depth, one nearby, or a typical value.';

CREATE OR REPLACE FUNCTION typical_soil_key(material text, fines_class text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(material, 'unknown') || ':' || coalesce(fines_class, 'any');
COMMENT ON FUNCTION typical_soil_key IS 'Names the row of typical_soil that serves a layer.';

CREATE OR REPLACE FUNCTION assumed_fines_pct(typical_pct float8, d10_mm float8, d50_mm float8)
RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN typical_pct IS NOT NULL AND d10_mm >= 1e-9 AND d50_mm > d10_mm * (1 + 1e-9) AND d50_mm <= 1e6
        THEN least(typical_pct, greatest(0, 10 + 40 * ln(0.075 / d10_mm) / ln(d50_mm / d10_mm)))
    ELSE typical_pct
END;
COMMENT ON FUNCTION assumed_fines_pct IS
    'The fines, %, taken for a soil with no fines content: the typical value, or less where the '
    'straight line through D10 and D50, in mm, against log size passes less at 0.075 mm.';

CREATE OR REPLACE FUNCTION likely_fines_pct(typical_pct float8, side int) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN 100 * typical_pct / (typical_pct + (100 - typical_pct) * 2::float8 ^ (-side)::float8);
COMMENT ON FUNCTION likely_fines_pct IS
    'About the lower (side −1) or upper (1) quartile of the fines of soils with this median, %: '
    'half or twice the ratio of fines to the rest.';

CREATE OR REPLACE FUNCTION is_doubtful_drive(blows int, penetration_mm float8, is_refusal boolean)
RETURNS boolean LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN blows BETWEEN 1 AND 24 AND penetration_mm < 100 AND is_refusal IS NOT TRUE;
COMMENT ON FUNCTION is_doubtful_drive IS
    'Whether an SPT stopped after few blows and little penetration, as if cm were given for mm.';

CREATE OR REPLACE FUNCTION is_ruled_out_by_log(material text, is_old_deposit boolean) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN coalesce(is_old_deposit OR material IN ('rock', 'clay', 'organic'), false);
COMMENT ON FUNCTION is_ruled_out_by_log IS
    'Whether a layer needs no SPT to count as known in a liquefaction assessment.';
