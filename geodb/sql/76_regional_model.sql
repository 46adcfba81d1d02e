-- Regional ground models: which holes they use, whether those have changed, and their views.

CREATE OR REPLACE FUNCTION soil_class(material text) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN material IN ('gravel', 'sand', 'rock') THEN material
            WHEN material IN ('silt', 'clay', 'organic', 'volcanic') THEN 'fine' END;
COMMENT ON FUNCTION soil_class IS
    'The class of a material in a regional model: gravel, sand, fine or rock. A fill that does not '
    'say what it is made of has none.';

-- The holes come from the spatial index and the rest is looked up for each, so that a region's
-- model costs no more in a nation's database.
CREATE OR REPLACE FUNCTION model_holes(outline geometry, is_synthetic boolean) RETURNS SETOF bigint
LANGUAGE sql STABLE PARALLEL SAFE SET enable_seqscan = off SET jit = off
BEGIN ATOMIC
    SELECT h.borehole_id
    FROM (SELECT * FROM borehole_header WHERE outline IS NULL AND geom IS NOT NULL
          UNION ALL SELECT * FROM borehole_header WHERE ST_Intersects(outline, geom)) h
    WHERE NOT h.is_approximate AND h.is_synthetic = model_holes.is_synthetic
      AND EXISTS (SELECT FROM ground_model m JOIN ground_layer l USING (borehole_id)
                  WHERE m.borehole_id = h.borehole_id AND m.vertical_ratio IS NOT NULL
                    AND l.base_m > l.top_m AND soil_class(l.material) IS NOT NULL OFFSET 0);
END;
COMMENT ON FUNCTION model_holes IS
    'The holes that a regional model learns from: those in the outline, if any, with a surveyed '
    'position and logged soil. Either the real ones or the synthetic ones.';

CREATE OR REPLACE FUNCTION model_digest(outline geometry, is_synthetic boolean) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE SET jit = off
BEGIN ATOMIC
    SELECT md5(concat_ws('|',
        (SELECT sum(hash_record((id, lon, lat, elevation_m, end_m::real, vertical_ratio::real,
                                 water_depth_m::real, is_dry, bearing_depth_m::real)))
         FROM ground_model JOIN borehole ON id = borehole_id WHERE borehole_id = ANY (ids)),
        (SELECT sum(hash_record((borehole_id, top_m::real, base_m::real, material, fines_class,
                                 is_old_deposit, unit_weight_kn_m3::real)))
         FROM ground_layer WHERE borehole_id = ANY (ids)),
        (SELECT sum(hash_record((borehole_id, depth_m::real, n_value::real, energy_ratio_pct,
                                 fines_pct::real, d50_mm::real, d10_mm::real, plasticity_index::real)))
         FROM ground_test WHERE borehole_id = ANY (ids)),
        (SELECT sum(hash_record((borehole_id, depth_m::real, dc_mm::real, fines_pct::real)))
         FROM sample_core WHERE borehole_id = ANY (ids)),
        (SELECT sum(hash_record(t)) FROM typical_grading t),
        (SELECT sum(hash_record(t)) FROM calibrated_grading t),
        (SELECT sum(hash_record(t)) FROM grading_clue t)))
    FROM (SELECT array(SELECT model_holes(outline, is_synthetic)) AS ids OFFSET 0) holes;
END;
COMMENT ON FUNCTION model_digest IS
    'A digest of all that a regional model learns from. It changes when one of model_holes is '
    'added, removed or edited, and when the estimates of d_c are calibrated.';

CREATE OR REPLACE FUNCTION stale_models() RETURNS bigint[]
LANGUAGE sql STABLE PARALLEL SAFE
RETURN array(SELECT id FROM regional_model WHERE digest <> model_digest(outline, is_synthetic));
COMMENT ON FUNCTION stale_models IS 'The regional models whose holes have changed since their build.';

CREATE OR REPLACE FUNCTION scenario_digest(scenario scenario) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE
RETURN md5(jsonb_strip_nulls(to_jsonb(scenario) - 'name')::text);
COMMENT ON FUNCTION scenario_digest IS 'A digest of a scenario''s settings.';

-- As a subquery, stale_models() runs once in a statement, and only if is_stale is read.
CREATE OR REPLACE VIEW models AS
SELECT id AS model_id, name AS model, region, hole_count, cell_count, cell_size_m, is_mesh, depth_m,
       reach_m, block_m, dem_file, zones_file, seed, built_at, is_synthetic,
       id = ANY ((SELECT stale_models())::bigint[]) AS is_stale, step_lon_deg, step_lat_deg
FROM regional_model;

CALL pg_temp.describe('models', 'A row per regional ground model.', '{regional_model}',
    'model_id', 'Identifier of the row in the table regional_model. A new build gets a new one.',
    'model', 'Name of the model.',
    'is_synthetic', 'The model is of invented holes. None mixes them with real ones.',
    'is_stale', 'The model''s holes have changed since the build. Run geodb model build again.');

CREATE OR REPLACE VIEW model_check AS
SELECT c.id AS score_id, m.model, s.name AS scenario, c.quantity, c.is_level_given, c.hole_count,
       c.measure, c.model_error, c.inverse_distance_error, c.constant_error,
       c.model_error < 0.98 * c.constant_error AS has_skill, c.stated_pct, c.observed_pct,
       c.calibration, c.by_distance, m.is_synthetic
FROM model_score c
JOIN models m ON m.model_id = c.regional_model_id
LEFT JOIN model_hazard h ON h.id = c.model_hazard_id
LEFT JOIN scenario s ON s.id = h.scenario_id
WHERE h.id IS NULL OR h.scenario_digest = scenario_digest(s);

CALL pg_temp.describe('model_check',
    'A row per model and quantity, with and without the ground level: how well it foretold whole '
    'blocks of holes that were hidden from it.', '{model_score, models}',
    'score_id', 'Identifier of the row.',
    'scenario', 'Name of the scenario, for P_L.',
    'has_skill', 'The model''s error is at least 2% below that of one value for the whole region.',
    'is_synthetic', 'The model is of invented holes.');

CREATE OR REPLACE VIEW model_cells AS
SELECT m.model_id * 1000000 + c.number AS cell_id, m.model, c.mesh_code, c.grid_row, c.grid_column,
       c.nearest_m, c.elevation_m, c.water_depth_m, c.water_depth_low_m, c.water_depth_high_m,
       c.bearing_depth_m, c.bearing_depth_low_m, c.bearing_depth_high_m,
       c.soft_clay_thickness_m, c.soft_clay_thickness_low_m, c.soft_clay_thickness_high_m,
       w.warning, m.is_synthetic, m.is_stale, c.geom
FROM model_cell c
JOIN models m ON m.model_id = c.regional_model_id
LEFT JOIN (
    SELECT model, 'no better than one value for the whole region: '
                  || string_agg(quantity, ', ' ORDER BY score_id) AS warning
    FROM model_check WHERE NOT has_skill AND NOT is_level_given AND scenario IS NULL
    GROUP BY model) w USING (model);

CALL pg_temp.describe('model_cells',
    'A row per regional model and cell, with estimates for its middle. Sea and ground far from '
    'every hole have no cell.', '{model_cell, models}',
    'cell_id', 'Identifier of the cell.',
    'warning', 'The quantities of which the model knows no more than a regional constant.',
    'is_synthetic', 'The model is of invented holes.',
    'geom', 'Outline of the cell on WGS 84.');

CREATE OR REPLACE VIEW model_profile AS
SELECT (m.model_id * 1000000 + c.number) * 1000 + p.metre AS voxel_id,
       m.model_id * 1000000 + c.number AS cell_id, m.model, p.metre - 0.5::float8 AS depth_m,
       p.metre - 1::float8 AS top_m, p.metre::float8 AS base_m,
       c.elevation_m - p.metre + 0.5 AS elevation_m,
       CASE greatest(p.gravel, p.sand, p.fine, p.rock) WHEN p.gravel THEN 'gravel'
            WHEN p.sand THEN 'sand' WHEN p.fine THEN 'fine' ELSE 'rock' END AS soil_class,
       greatest(p.gravel, p.sand, p.fine, p.rock) / 10::float8 AS probability_pct,
       p.gravel / 10::float8 AS gravel_pct, p.sand / 10::float8 AS sand_pct,
       p.fine / 10::float8 AS fine_pct, p.rock / 10::float8 AS rock_pct,
       p.n / 10::float8 AS n_value, p.n_low / 10::float8 AS n_low, p.n_high / 10::float8 AS n_high,
       10 ^ (p.dc / 1000::float8) AS dc_mm, 10 ^ (p.dc_low / 1000::float8) AS dc_low_mm,
       10 ^ (p.dc_high / 1000::float8) AS dc_high_mm,
       10 ^ (p.k / 1000::float8) AS k_m_s, 10 ^ (p.k_low / 1000::float8) AS k_low_m_s,
       10 ^ (p.k_high / 1000::float8) AS k_high_m_s,
       c.nearest_m, m.is_synthetic, m.is_stale, c.geom
FROM model_cell c
JOIN models m ON m.model_id = c.regional_model_id
CROSS JOIN LATERAL (
    SELECT metre, c.gravel_pct[metre], c.sand_pct[metre], c.fine_pct[metre], c.rock_pct[metre],
           c.n_value[metre], c.n_low[metre], c.n_high[metre],
           c.dc_mm[metre], c.dc_low_mm[metre], c.dc_high_mm[metre],
           c.k_m_s[metre], c.k_low_m_s[metre], c.k_high_m_s[metre]
    FROM generate_series(1, cardinality(c.gravel_pct)) AS metre)
    AS p (metre, gravel, sand, fine, rock, n, n_low, n_high, dc, dc_low, dc_high, k, k_low, k_high);

CALL pg_temp.describe('model_profile',
    'A row per regional model, cell and metre of depth, as deep as the holes nearby show. Every '
    'value is an estimate.', '{model_cells, model_cell}',
    'voxel_id', 'Identifier of the row.',
    'depth_m', 'Middle of the metre, m below the ground.',
    'top_m', 'Top of the metre, m below the ground.',
    'base_m', 'Base of the metre, m below the ground.',
    'elevation_m', 'Level of the middle of the metre, m.',
    'soil_class', 'The likeliest class: gravel, sand, fine or rock.',
    'probability_pct', 'Probability of that class, %.',
    'gravel_pct', 'Probability of gravel, %.',
    'sand_pct', 'Probability of sand, %.',
    'fine_pct', 'Probability of silt, clay, organic or volcanic soil, %.',
    'rock_pct', 'Probability of rock, %.',
    'n_value', 'The median of N, which counts as at most 50.',
    'dc_mm', 'The median of d_c, mm. NULL where rock is likeliest.',
    'k_m_s', 'The median of the permeability that follows from d_c, m/s. NULL where rock is likeliest.',
    'is_synthetic', 'The model is of invented holes.',
    'geom', 'Outline of the cell on WGS 84.');

CREATE OR REPLACE VIEW model_liquefaction AS
SELECT (m.model_id * 1000000 + c.number) * 100000 + s.id AS result_id,
       m.model_id * 1000000 + c.number AS cell_id, m.model, s.name AS scenario, c.mesh_code,
       v.pl, v.pl_low, v.pl_high, pl_class(v.pl) AS pl_class, v.over_5_pct, v.over_15_pct,
       k.has_skill,
       CASE WHEN h.id IS NULL THEN 'the scenario is newer than the model; run geodb model update'
            ELSE h.reason END AS reason,
       c.nearest_m, m.is_synthetic, m.is_stale, c.geom
FROM models m
CROSS JOIN scenario s
LEFT JOIN model_hazard h
    ON h.regional_model_id = m.model_id AND h.scenario_id = s.id
   AND h.scenario_digest = scenario_digest(s)
LEFT JOIN model_check k
    ON k.model = m.model AND k.scenario = s.name AND k.quantity = 'over_5_pct' AND NOT k.is_level_given
JOIN model_cell c ON c.regional_model_id = m.model_id
LEFT JOIN model_hazard_cell v ON v.model_hazard_id = h.id AND v.number = c.number;

CALL pg_temp.describe('model_liquefaction',
    'A row per regional model, scenario and cell, with the distribution of P_L. It is learned from '
    'the holes'' own P_L, never from an averaged profile. For screening, not for design.',
    '{model_hazard_cell, model_hazard, model_cells}',
    'result_id', 'Identifier of the row.',
    'scenario', 'Name of the scenario.',
    'pl_class', 'The class of the median: very low (0), low (to 5), high (to 15) or very high.',
    'has_skill', 'On hidden holes, over_5_pct was better than the rate of the whole region.',
    'is_synthetic', 'The model is of invented holes.',
    'geom', 'Outline of the cell on WGS 84.');
