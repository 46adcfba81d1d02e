-- What follows for a whole hole from its layers and tests.

CREATE OR REPLACE FUNCTION derive_ground_indexes(ids bigint[]) RETURNS SETOF ground_model
LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY
    SELECT i.* FROM ground_model m, LATERAL (
        WITH layer AS MATERIALIZED (
            SELECT top_m, base_m, material, is_material_assumed, is_old_deposit FROM ground_layer
            WHERE borehole_id = m.borehole_id AND base_m > top_m AND stratum_id IS NOT NULL),
        floor AS MATERIALIZED (
            SELECT (SELECT min(top_m) FROM layer WHERE top_m > coalesce(f.last_soil_m, -1))
                       AS bedrock_m,
                   CASE WHEN f.last_ancient_m = f.last_m AND f.base_m >= m.end_m - 1
                       THEN f.base_m END AS ancient_below_m,
                   f.last_m IS NOT NULL AS has_log
            FROM (SELECT max(top_m) FILTER (WHERE material IS DISTINCT FROM 'rock') AS last_soil_m,
                         max(top_m) FILTER (WHERE material = 'rock' OR is_old_deposit) AS last_ancient_m,
                         max(top_m) AS last_m, max(base_m) AS base_m
                  FROM layer) f),
        test AS MATERIALIZED (
            SELECT t.*, lag(depth_m) OVER down AS above_m, lead(depth_m) OVER down AS below_m,
                   is_firm AND lead(is_firm, 1, is_on_rock) OVER down
                       AND lead(is_firm, 2, is_on_rock) OVER down AS starts_firm
            FROM (SELECT t.spt_id, t.depth_m, t.n_value, t.material, f.is_fine,
                         t.n_value >= CASE WHEN f.is_fine THEN 25 ELSE 50 END AS is_firm,
                         floor.bedrock_m IS NOT NULL AS is_on_rock
                  FROM ground_test t, floor,
                       LATERAL (SELECT coalesce(is_fine_soil(t.material), t.fines_pct >= 50)) f (is_fine)
                  WHERE t.borehole_id = m.borehole_id AND t.n_value IS NOT NULL) t
            WINDOW down AS (ORDER BY depth_m, spt_id)),
        -- Weathered rock is firm only below the last SPT that says it is not.
        firm AS MATERIALIZED (
            SELECT least(t.firm_m, CASE
                       WHEN (t.weak_m >= floor.bedrock_m) IS NOT TRUE THEN floor.bedrock_m
                       WHEN t.weak_m + test_reach_m() < m.end_m THEN t.weak_m + test_reach_m()
                   END) AS depth_m, t.weak_m
            FROM floor, (SELECT min(depth_m) FILTER (WHERE starts_firm) AS firm_m,
                                max(depth_m) FILTER (WHERE NOT is_firm) AS weak_m FROM test) t)
        SELECT m.borehole_id, m.end_m, m.vertical_ratio, m.water_depth_m, floor.bedrock_m, firm.depth_m,
               CASE WHEN firm.depth_m = 0 THEN 0 ELSE m.vertical_ratio * (
                   SELECT 4 * sum((
                       CASE WHEN below_m < coalesce(firm.depth_m, 'Infinity') THEN (depth_m + below_m) / 2
                            ELSE coalesce(firm.depth_m, least(m.end_m, depth_m + test_reach_m())) END
                       - coalesce((above_m + depth_m) / 2, 0)) / jra_vs_m_s(n_value, is_fine))
                   FROM test
                   WHERE depth_m < coalesce(firm.depth_m, 'Infinity') OR above_m IS NULL
                   HAVING min(depth_m) <= 5) END,
               CASE WHEN floor.has_log AND EXISTS (SELECT FROM test) THEN m.vertical_ratio * (
                   SELECT coalesce(sum(share_base_m(t.depth_m, t.depth_m, t.below_m, l.base_m)
                                       - share_top_m(t.depth_m, t.depth_m, t.above_m, l.top_m)), 0)
                   FROM test t, layer_at(m.borehole_id, t.depth_m) l
                   WHERE t.n_value <= 4 AND is_fine_soil(t.material)) END,
               CASE WHEN m.water_depth_m + m.vertical_ratio IS NOT NULL THEN
                   pl_weight(0, m.water_depth_m * m.vertical_ratio)
                   + (SELECT coalesce(sum(pl_weight(
                          greatest(top_m, m.water_depth_m) * m.vertical_ratio,
                          base_m * m.vertical_ratio)), 0)
                      FROM layer
                      WHERE is_ruled_out_by_log(CASE WHEN NOT is_material_assumed THEN material END,
                                                is_old_deposit))
                   + CASE WHEN floor.ancient_below_m IS NULL THEN 0 ELSE pl_weight(
                         greatest(floor.ancient_below_m, m.water_depth_m) * m.vertical_ratio, 20) END
               END,
               m.spt_count, m.sample_count, m.is_dry,
               floor.ancient_below_m IS NOT NULL OR m.end_m * m.vertical_ratio >= 19.5,
               m.shallowest_water_depth_m, m.deepest_water_depth_m,
               -- Firm tests at the end of a hole, too few to count, may be the top of firm ground.
               coalesce(firm.depth_m,
                        (SELECT min(depth_m) FROM test WHERE depth_m > coalesce(firm.weak_m, -1)),
                        CASE WHEN floor.has_log OR firm.weak_m IS NOT NULL THEN m.end_m END)
        FROM floor, firm) i
    WHERE m.borehole_id = ANY (ids);
END $$;
COMMENT ON FUNCTION derive_ground_indexes IS 'The rows of ground_model as store_ground_indexes leaves them.';

CREATE OR REPLACE FUNCTION store_ground_indexes(ids bigint[]) RETURNS void LANGUAGE sql
BEGIN ATOMIC
    -- Unlike an UPDATE, this has no join that the planner could turn round.
    INSERT INTO ground_model SELECT * FROM in_parallel(NULL::ground_model, 'derive_ground_indexes(%s)', ids)
    ON CONFLICT (borehole_id) DO UPDATE
    SET (bedrock_depth_m, bearing_depth_m, ground_period_s, soft_clay_thickness_m, ruled_out_weight,
         is_deep_enough, min_bearing_depth_m)
      = (excluded.bedrock_depth_m, excluded.bearing_depth_m, excluded.ground_period_s, excluded.soft_clay_thickness_m,
         excluded.ruled_out_weight, excluded.is_deep_enough, excluded.min_bearing_depth_m);
END;
COMMENT ON FUNCTION store_ground_indexes IS
    'Step 4 of refresh_ground: firm ground, the ground period, soft clay and how much is known.';
