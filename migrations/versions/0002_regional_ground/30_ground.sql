-- The trigger check_scenario knows the methods, so that adding one needs no migration.
ALTER TABLE geodb.scenario
    DROP CONSTRAINT scenario_method_check,
    DROP CONSTRAINT scenario_shaking_suits_method_check,
    DROP CONSTRAINT scenario_jra1990_has_level_1_only_check;
COMMENT ON COLUMN geodb.scenario.method IS 'One of the view liquefaction_methods.';
COMMENT ON COLUMN geodb.scenario.pga_g IS 'Peak ground acceleration, g, for a method that takes no kh.';
COMMENT ON COLUMN geodb.scenario.magnitude IS 'Earthquake magnitude, beside pga_g.';

ALTER TABLE geodb.soil_term
    DROP CONSTRAINT soil_term_role_check,
    ADD CONSTRAINT soil_term_role_check CHECK (role IN ('name', 'soil', 'origin', 'deposit', 'old', 'young', 'residual', 'qualifier', 'admixture', 'ignored', 'clean', 'some fines', 'much fines', 'with', 'cobbles', 'talus'));
COMMENT ON COLUMN geodb.soil_term.role IS 'What the term does: name, soil, origin, deposit, old, young, residual, qualifier, admixture, ignored, clean, some fines, much fines, with, cobbles, talus.';

DROP INDEX geodb.ground_layer_borehole_id_idx;
CREATE INDEX ground_layer_borehole_id_top_m_idx ON geodb.ground_layer (borehole_id, top_m);

ALTER TABLE geodb.water_level
    ADD COLUMN kind TEXT;
COMMENT ON COLUMN geodb.water_level.kind IS 'What was read: groundwater, perched, confined or drilling fluid, in these or the log''s own words. Where it is NULL, the remarks may say.';

ALTER TABLE geodb.ground_model
    ADD COLUMN shallowest_water_depth_m DOUBLE PRECISION,
    ADD COLUMN deepest_water_depth_m DOUBLE PRECISION,
    ADD COLUMN min_bearing_depth_m DOUBLE PRECISION;
COMMENT ON COLUMN geodb.ground_model.shallowest_water_depth_m IS 'The shallowest reading that may be of water in the ground, m.';
COMMENT ON COLUMN geodb.ground_model.deepest_water_depth_m IS 'The deepest possible water reading, m. Far below water_depth_m, it says that the design level needs a look.';
COMMENT ON COLUMN geodb.ground_model.min_bearing_depth_m IS 'bearing_depth_m or, where the hole does not reach firm ground, the depth that it lies below, m.';

ALTER TABLE geodb.ground_layer
    ADD COLUMN is_material_assumed BOOLEAN,
    ADD COLUMN is_cobbles BOOLEAN,
    ADD COLUMN is_talus BOOLEAN;
COMMENT ON COLUMN geodb.ground_layer.is_material_assumed IS 'The material is a guess: from the kind of deposit, or the first of several soils.';
COMMENT ON COLUMN geodb.ground_layer.is_cobbles IS 'The log names cobbles or boulders as the main soil.';
COMMENT ON COLUMN geodb.ground_layer.is_talus IS 'The log says that it is talus, colluvium or a debris flow.';

ALTER TABLE geodb.ground_test
    ADD COLUMN scope_fines_pct DOUBLE PRECISION,
    ADD COLUMN scope_plasticity_index DOUBLE PRECISION,
    ADD COLUMN scope_d50_mm DOUBLE PRECISION,
    ADD COLUMN low_fines_pct DOUBLE PRECISION,
    ADD COLUMN low_n_value DOUBLE PRECISION,
    ADD COLUMN is_talus BOOLEAN,
    ADD COLUMN is_ruled_out BOOLEAN;
COMMENT ON COLUMN geodb.ground_test.scope_fines_pct IS 'The fines that a sample or the logged name vouches for, %.';
COMMENT ON COLUMN geodb.ground_test.scope_plasticity_index IS 'The plasticity index that a sample or the logged name vouches for.';
COMMENT ON COLUMN geodb.ground_test.scope_d50_mm IS 'The D50 that a sample or the logged name vouches for, mm.';
COMMENT ON COLUMN geodb.ground_test.low_fines_pct IS 'fines_pct or, where that is assumed, its lower quartile, %.';
COMMENT ON COLUMN geodb.ground_test.low_n_value IS 'n_value or, where the drive is doubtful, its blows.';
COMMENT ON COLUMN geodb.ground_test.is_talus IS 'The log says that it is talus, colluvium or a debris flow.';
COMMENT ON COLUMN geodb.ground_test.is_ruled_out IS 'The log says rock, old deposit, clay or organic soil, which needs no SPT.';

ALTER TABLE geodb.liquefaction_result
    ADD COLUMN gravel_pl DOUBLE PRECISION,
    ADD COLUMN talus_pl DOUBLE PRECISION,
    ADD COLUMN has_unsampled_talus BOOLEAN,
    ADD COLUMN cautious_pl DOUBLE PRECISION,
    ADD COLUMN estimated_pl DOUBLE PRECISION,
    ADD COLUMN pl_low DOUBLE PRECISION,
    ADD COLUMN pl_high DOUBLE PRECISION;
COMMENT ON COLUMN geodb.liquefaction_result.gravel_pl IS 'The part of P_L from gravel whose D50 no sample gives.';
COMMENT ON COLUMN geodb.liquefaction_result.talus_pl IS 'The part of P_L from talus.';
COMMENT ON COLUMN geodb.liquefaction_result.has_unsampled_talus IS 'Some test is not assessed because it is in unsampled talus.';
COMMENT ON COLUMN geodb.liquefaction_result.cautious_pl IS 'P_L of the same tests with each assumed or doubtful value on the adverse side.';
COMMENT ON COLUMN geodb.liquefaction_result.estimated_pl IS 'P_L of all the ground to 20 m, with typical values for unknown fines, water and N. It is an estimate: read it with pl_low and pl_high.';
COMMENT ON COLUMN geodb.liquefaction_result.pl_low IS 'Low end of the 80% range of estimated_pl.';
COMMENT ON COLUMN geodb.liquefaction_result.pl_high IS 'High end of the 80% range of estimated_pl.';
