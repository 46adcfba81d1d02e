-- The ground model as analysts read it.

CREATE OR REPLACE FUNCTION stresses_at(borehole_id bigint, depth_m float8)
RETURNS TABLE (total_stress_kpa float8, sigma_v_eff_kpa float8, stress_basis text)
LANGUAGE sql STABLE PARALLEL SAFE ROWS 1
BEGIN ATOMIC
    SELECT s.soil_kpa + coalesce(hydrostatic_kpa(-m.water_depth_m * m.vertical_ratio), 0),
           CASE WHEN s.soil_kpa >= s.water_kpa THEN s.soil_kpa - s.water_kpa END, l.stress_basis
    FROM ground_model m
    CROSS JOIN LATERAL layer_at(m.borehole_id, CASE WHEN depth_m > 1e-9 THEN depth_m - 1e-9 ELSE depth_m END) l
    CROSS JOIN LATERAL (
        SELECT (l.overburden_kpa + l.unit_weight_kn_m3 * (depth_m - l.top_m)) * m.vertical_ratio,
               soil_water_pressure_kpa(depth_m, m.water_depth_m, m.is_dry) * m.vertical_ratio)
        AS s (soil_kpa, water_kpa)
    WHERE m.borehole_id = stresses_at.borehole_id AND depth_m <= m.end_m + 1e-6;
END;
COMMENT ON FUNCTION stresses_at IS
    'Total and effective vertical stress at a depth in a borehole, kPa. No row below its end.';

CREATE OR REPLACE FUNCTION total_stress_kpa(borehole_id bigint, depth_m float8) RETURNS float8
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT s.total_stress_kpa FROM stresses_at(borehole_id, depth_m) s);
COMMENT ON FUNCTION total_stress_kpa IS
    'Total vertical stress at a depth in a borehole, with any water standing on the ground, kPa.';

CREATE OR REPLACE FUNCTION effective_stress_kpa(borehole_id bigint, depth_m float8) RETURNS float8
LANGUAGE sql STABLE STRICT PARALLEL SAFE
RETURN (SELECT s.sigma_v_eff_kpa FROM stresses_at(borehole_id, depth_m) s);
COMMENT ON FUNCTION effective_stress_kpa IS
    'Effective vertical stress at a depth in a borehole, kPa. NULL when the hole has no water '
    'reading, and below its end.';

CREATE OR REPLACE FUNCTION date_precision(day date, stated text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE
    WHEN stated = 'year' AND extract(doy FROM day) = 1 THEN 'year'
    WHEN stated = 'month' AND extract(day FROM day) = 1 THEN 'month'
    WHEN day IS NOT NULL THEN 'day'
END;
COMMENT ON FUNCTION date_precision IS
    'How much of a date is known: day, month or year. One that was edited to another day is whole.';

CREATE OR REPLACE VIEW borehole_summary AS
SELECT h.borehole_id, h.project, h.borehole, h.elevation_m,
       coalesce(b.depth_m, m.end_m) AS depth_m,
       CASE WHEN b.depth_m IS NOT NULL THEN 'reported' WHEN m.end_m IS NOT NULL THEN 'derived' END
           AS depth_basis,
       m.water_depth_m, m.is_dry, r.name AS region, m.spt_count, m.sample_count,
       m.soft_clay_thickness_m, m.bearing_depth_m, m.bedrock_depth_m, m.ground_period_s,
       CASE WHEN m.bearing_depth_m IS NOT NULL OR m.ground_period_s >= 0.6
           THEN jra_ground_class(m.ground_period_s) END AS ground_class,
       b.lon, b.lat, b.inclination_deg, b.hole_type, b.start_date, b.end_date,
       h.is_synthetic, h.is_approximate, f.name AS file, b.location, h.geom,
       m.deepest_water_depth_m, m.min_bearing_depth_m,
       CASE WHEN m.min_bearing_depth_m IS NOT NULL THEN m.bearing_depth_m IS NOT NULL END
           AS is_bearing_reached,
       b.azimuth_deg, date_precision(b.start_date, b.start_date_precision) AS start_date_precision,
       date_precision(b.end_date, b.end_date_precision) AS end_date_precision
FROM borehole_header h
JOIN borehole b ON b.id = h.borehole_id
LEFT JOIN ground_model m ON m.borehole_id = h.borehole_id
LEFT JOIN source_file f ON f.id = b.source_file_id
-- As a join, a filter on the region reaches the spatial index.
LEFT JOIN region r ON r.name = region_at(h.geom) AND ST_Intersects(r.geom, h.geom);

CALL pg_temp.describe('borehole_summary', 'A row per borehole.', '{borehole, ground_model}',
    'depth_m', 'Drilled length, m.',
    'depth_basis', 'reported, or derived from the deepest stratum, test or sample.',
    'water_depth_m', 'Design water level, m below the top of the hole; negative above it. It is '
        'the shallowest reading of groundwater; water_readings says why each other is not used.',
    'is_bearing_reached', 'The hole reaches firm ground. If false, that lies deeper than '
        'min_bearing_depth_m.',
    'region', 'The smallest named region that holds the hole.',
    'ground_class', 'JRA ground class I, II or III; NULL when the hole is too short to tell.');

CREATE OR REPLACE VIEW water_readings AS
SELECT w.id AS water_level_id, h.borehole_id, h.project, h.borehole, w.depth_m, w.is_dry,
       w.measured_on, date_precision(w.measured_on, w.measured_on_precision) AS measured_on_precision,
       w.stage, r.kind, r.fault IS NULL AS is_possible, r.is_design_level,
       CASE WHEN r.is_design_level THEN NULL
            WHEN w.depth_m IS NULL THEN 'no depth'
            WHEN r.fault IS NOT NULL THEN r.fault
            WHEN r.precedence = r.first THEN 'another is shallower'
            WHEN r.kind <> 'groundwater' THEN r.kind
            WHEN r.precedence = 5 THEN 'a zero among deeper readings'
            ELSE 'read during the work, beside a better reading' END AS reason,
       w.remarks, h.is_synthetic, h.is_approximate, f.name AS file, w.location, h.geom
FROM borehole_header h
JOIN borehole b ON b.id = h.borehole_id
JOIN ground_model m ON m.borehole_id = h.borehole_id
CROSS JOIN LATERAL (
    SELECT *, min(precedence) OVER () AS first,
           (precedence = min(precedence) OVER () AND depth_m = m.water_depth_m) IS TRUE AS is_design_level
    FROM weigh_water(b, m.end_m)) r
JOIN water_level w ON w.id = r.water_level_id AND w.borehole_id = h.borehole_id
LEFT JOIN source_file f ON f.id = w.source_file_id;

CALL pg_temp.describe('water_readings',
    'A row per water reading, with its kind and whether it gives the design level.', '{water_level}',
    'water_level_id', 'Identifier of the row in the table water_level.',
    'kind', 'groundwater, perched, confined or drilling fluid, as stated or from the remarks.',
    'is_possible', 'It is no placeholder, and lies neither below the hole nor far above it.',
    'is_design_level', 'It is the hole''s design water level.',
    'reason', 'Why it is not.');

CREATE OR REPLACE VIEW strata AS
SELECT s.id AS stratum_id, h.borehole_id, h.project, h.borehole, s.top_m, s.base_m,
       s.base_m - s.top_m AS thickness_m,
       h.elevation_m - s.top_m * cosd(coalesce(b.inclination_deg, 0)) AS top_elevation_m,
       h.elevation_m - s.base_m * cosd(coalesce(b.inclination_deg, 0)) AS base_elevation_m,
       s.soil_name, s.soil_symbol, l.soil_group, l.soil_group_basis, l.material, s.formation,
       s.geological_age, l.is_old_deposit, l.unit_weight_kn_m3, l.unit_weight_basis,
       s.colour, s.description, h.is_synthetic, h.is_approximate,
       f.name AS file, s.location, h.geom, l.fines_class, l.is_cobbles, l.is_talus
FROM stratum s
JOIN borehole_header h USING (borehole_id)
JOIN borehole b ON b.id = s.borehole_id
LEFT JOIN ground_layer l ON l.borehole_id = s.borehole_id AND l.stratum_id = s.id AND l.top_m = s.top_m
LEFT JOIN source_file f ON f.id = s.source_file_id;

CALL pg_temp.describe('strata', 'A row per logged layer.', '{ground_layer, stratum}',
    'stratum_id', 'Identifier of the row in the table stratum.',
    'thickness_m', 'Length of the layer along the hole, m.',
    'top_elevation_m', 'Level of the top of the layer, m above the file''s datum.',
    'base_elevation_m', 'Level of the base of the layer, m above the file''s datum.');

CREATE OR REPLACE VIEW stress_profile AS
SELECT h.borehole_id * 1000000 + p.position AS point_id, h.borehole_id, h.project, h.borehole,
       p.depth_m, p.total_stress_kpa, p.total_stress_kpa - p.sigma_v_eff_kpa AS pore_pressure_kpa,
       p.sigma_v_eff_kpa, p.stress_basis, h.is_synthetic, h.is_approximate, h.geom
FROM borehole_header h
JOIN ground_model m USING (borehole_id)
CROSS JOIN LATERAL (
    SELECT row_number() OVER (ORDER BY d.depth_m) AS position, d.depth_m, s.*
    FROM (SELECT top_m FROM ground_layer WHERE borehole_id = m.borehole_id
          UNION VALUES (m.water_depth_m), (m.end_m)) AS d (depth_m),
         stresses_at(m.borehole_id, d.depth_m) s) p;

CALL pg_temp.describe('stress_profile',
    'A row per depth at which the stresses change slope; they are linear between rows.',
    '{ground_test}',
    'point_id', 'Identifier of the row.',
    'depth_m', 'Depth, m below the top of the hole.',
    'total_stress_kpa', 'Total vertical stress, with any water standing on the ground, kPa.',
    'pore_pressure_kpa', 'Hydrostatic pore pressure, kPa.');
