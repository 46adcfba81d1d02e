-- The stratum at a depth, and the samples of a layer, are found without reading the whole hole.
DROP INDEX geodb.stratum_borehole_id_idx;
CREATE INDEX stratum_depth_idx ON geodb.stratum (borehole_id, top_m, id);
DROP INDEX geodb.sample_borehole_id_idx;
CREATE INDEX sample_depth_idx ON geodb.sample (borehole_id, ((top_m + coalesce(base_m, top_m)) / 2));
