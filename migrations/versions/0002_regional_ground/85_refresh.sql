-- borehole_project_order_idx starts with the same column.
DROP INDEX geodb.borehole_project_id_idx;

DROP INDEX geodb.sample_borehole_id_idx;
CREATE INDEX sample_depth_idx ON geodb.sample (borehole_id, ((top_m + coalesce(base_m, top_m)) / 2));
