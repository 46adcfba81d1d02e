-- The trigger check_scenario knows the methods, so that adding one needs no migration.
ALTER TABLE geodb.scenario
    DROP CONSTRAINT scenario_method_check,
    DROP CONSTRAINT scenario_shaking_suits_method_check,
    DROP CONSTRAINT scenario_jra1990_has_level_1_only_check;
COMMENT ON COLUMN geodb.scenario.method IS 'One of the view liquefaction_methods.';
COMMENT ON COLUMN geodb.scenario.pga_g IS 'Peak ground acceleration, g, for a method that takes no kh.';
COMMENT ON COLUMN geodb.scenario.magnitude IS 'Earthquake magnitude, beside pga_g.';
