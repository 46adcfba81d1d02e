-- What the estimates of ground_profile are made of: the formulas' own errors, and the row of
-- typical_grading and the clues that serve a logged soil.

CREATE OR REPLACE FUNCTION k_formula_error(dc_mm float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE dc_band(dc_mm) WHEN 'coarse' THEN 1 WHEN 'transitional' THEN 1.5 WHEN 'fine' THEN 2 END;
COMMENT ON FUNCTION k_formula_error IS
    'Half the 80% band of k_m_s about measured permeability, in orders of magnitude, for a soil '
    'of this d_c in mm. It is set by 4,800 tests, most of them on Dutch samples.';

CREATE OR REPLACE FUNCTION phi_formula_error_deg(dc_mm float8) RETURNS float8
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN dc_mm > 0 THEN 7.5 END;
COMMENT ON FUNCTION phi_formula_error_deg IS
    'Half the 80% band of phi_deg about measured angles, degrees, for a soil of this d_c in mm. '
    'It is set by 185 triaxial and shear box tests.';

CREATE OR REPLACE FUNCTION band_screen(dc_mm float8, dc_low_mm float8, dc_high_mm float8)
RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN liquefaction_screen(dc_mm) IS DISTINCT FROM 'unlikely' THEN liquefaction_screen(dc_mm)
    -- 0.1 mm is in the middle of the screen, so this is the point of the band nearest to it.
    WHEN liquefaction_screen(least(greatest(0.1, dc_low_mm), dc_high_mm)) <> 'unlikely' THEN 'possible'
    ELSE 'unlikely'
END;
COMMENT ON FUNCTION band_screen IS
    'liquefaction_screen of an estimated d_c, mm: unlikely only when its whole band is.';

CREATE OR REPLACE FUNCTION grading_class(fines_class text, soil_group_basis text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN fines_class IS NULL OR soil_group_basis = 'assumed' THEN 'any' ELSE fines_class END;
COMMENT ON FUNCTION grading_class IS 'The fines class of the row of typical_grading for a layer.';

-- This and typical_grading_at return sets so that the planner inlines them in a FROM clause.
CREATE OR REPLACE FUNCTION sieved_soil(logged_material text, fines_pct float8)
RETURNS TABLE (material text, fines_class text) LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT CASE WHEN fines_pct >= 50
                    THEN CASE WHEN is_fine_soil(logged_material) THEN logged_material ELSE 'silt' END
                WHEN logged_material = 'gravel' THEN 'gravel' ELSE 'sand' END,
           CASE WHEN fines_pct >= 50 THEN 'any' WHEN fines_pct >= 15 THEN 'much fines'
                WHEN fines_pct >= 10 THEN 'some fines' ELSE 'clean' END;
END;
COMMENT ON FUNCTION sieved_soil IS
    'The row of typical_grading for a sample whose fines, %, are known, whatever its log says.';

CREATE OR REPLACE FUNCTION grading_clues(material text, soil_name text, description text)
RETURNS TABLE (clues text[], clue_ratio float8) LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT coalesce(array_agg(CASE WHEN is_found THEN name ELSE 'not ' || name END), '{}'),
           coalesce(exp(sum(ln(CASE WHEN is_found THEN dc_ratio ELSE absent_dc_ratio END))), 1)
    FROM (SELECT *, soil_name ~* pattern OR is_name_only IS NOT TRUE AND description ~* pattern AS is_found
          FROM grading_clue
          WHERE soil = material OR soil = 'fine' AND is_fine_soil(material)
             OR soil = 'coarse' AND material IN ('sand', 'gravel') OFFSET 0) c
    WHERE is_found OR absent_dc_ratio IS NOT NULL AND description IS NOT NULL;
END;
COMMENT ON FUNCTION grading_clues IS
    'The rows of grading_clue that a stratum matches, or with "not" that its description lacks, and '
    'what they multiply d_c by together.';

-- plpgsql, so that a query is planned without the regions, which few databases calibrate.
CREATE OR REPLACE FUNCTION calibration_rank(calibration_id bigint, hole bigint, depth_m float8)
RETURNS float8 LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN (SELECT ST_Area(r.geom) * CASE WHEN r.is_narrowed THEN 0.999 ELSE 1 END
            FROM grading_calibration c JOIN region r ON r.id = c.region_id
            WHERE c.id = calibration_id AND EXISTS (
                SELECT FROM region_interval i
                WHERE i.region = r.name AND i.borehole_id = hole
                  AND depth_m >= i.top_m AND depth_m < i.base_m OFFSET 0));
END $$;
COMMENT ON FUNCTION calibration_rank IS
    'Ranks the regional calibrations at a depth in a hole, the smallest region lowest; NULL when '
    'the region does not hold it.';

CREATE OR REPLACE FUNCTION typical_grading_at(
    borehole_id bigint, depth_m float8, material text, fines_class text)
RETURNS TABLE (dc_mm float8, dc_low_ratio float8, dc_high_ratio float8, d10_ratio float8,
               void_ratio float8, log_dc_sd float8, is_calibrated boolean)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT dc_mm, dc_low_ratio, dc_high_ratio, d10_ratio, void_ratio, log_dc_sd, is_calibrated
    FROM (SELECT t.material, t.fines_class, t.dc_mm, t.dc_low_ratio, t.dc_high_ratio, t.d10_ratio,
                 t.void_ratio, t.log_dc_sd, false AS is_calibrated, 'Infinity'::float8 AS rank
          FROM typical_grading t
          UNION ALL
          SELECT t.material, t.fines_class, t.dc_mm, t.dc_low_ratio, t.dc_high_ratio, t.d10_ratio,
                 t.void_ratio, t.log_dc_sd, true,
                 CASE WHEN c.region_id IS NULL THEN 1e9
                      ELSE calibration_rank(c.id, borehole_id, depth_m) END
          FROM calibrated_grading t JOIN grading_calibration c ON c.id = t.grading_calibration_id) g
    WHERE g.material = typical_grading_at.material AND g.fines_class = typical_grading_at.fines_class
      AND g.rank IS NOT NULL
    ORDER BY rank LIMIT 1;
END;
COMMENT ON FUNCTION typical_grading_at IS
    'The grading in force for a soil at a depth in a hole: that calibrated for the smallest region '
    'around it, else for the whole database, else the row of typical_grading.';
