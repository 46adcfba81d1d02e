-- Physical constants, from geodb/catalog.

DO $$
BEGIN
    EXECUTE format(
        'CREATE OR REPLACE FUNCTION water_unit_weight_kn_m3() RETURNS float8'
        ' LANGUAGE sql IMMUTABLE PARALLEL SAFE RETURN %s::float8',
        (SELECT water_unit_weight_kn_m3 FROM pg_temp.declared_constant));
END $$;
COMMENT ON FUNCTION water_unit_weight_kn_m3 IS 'Unit weight of water, kN/m³.';
