"""The refresh of many holes at once, and of one hole with very many layers."""

import pytest

STORED = ("ground_model", "ground_layer", "ground_test", "liquefaction_result")


def plan(site, query):
    return site.column(f"EXPLAIN (ANALYZE, TIMING off, FORMAT json) {query}")[0][0]["Plan"]


def rows_handled(node):
    removed = node.get("Rows Removed by Filter", 0) + node.get("Rows Removed by Join Filter", 0)
    own = (node["Actual Rows"] + removed) * node["Actual Loops"]
    return own + sum(map(rows_handled, node.get("Plans", [])))


def test_workers_share_the_holes_and_see_what_is_not_committed(site):
    site.execute(f"""
        SET LOCAL geodb.loading = on;
        INSERT INTO borehole (project_id, name)
        SELECT {site.project}, i FROM generate_series(1, 4001) i;
        INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
        SELECT id, 0, 1 + id % 7, CASE WHEN id % 50 = 0 THEN 'sand' ELSE 'rock' END FROM borehole;
        INSERT INTO spt (borehole_id, top_m, blows)
        SELECT id, 0.5, id % 9 FROM borehole WHERE id % 50 = 0
    """)

    def stored(workers):
        site.execute(f"SET LOCAL max_parallel_workers_per_gather = {workers}")
        site.execute("SELECT refresh_ground(array(SELECT id FROM borehole))")
        return [site.column(f"SELECT t::text FROM {table} t ORDER BY 1") for table in STORED]

    shared = stored(2)
    assert [len(rows) for rows in shared] == [4001, 8002, 80, 4001]
    assert shared == stored(0)


def test_a_stratum_resumes_below_each_one_inside_it(site):
    hole = site.hole([(0, 20, "clay"), (2, 10, "sand"), (4, 5, "peat"), (12, 13, "gravel")])
    query = "SELECT (top_m, material)::text FROM ground_layer WHERE borehole_id = %s ORDER BY top_m"
    assert " ".join(site.column(query, hole)) == (
        "(0,clay) (2,sand) (4,organic) (5,sand) (10,clay) (12,gravel) (13,clay) (20,)"
    )


@pytest.mark.parametrize("view", ["sample_properties", "ground_profile", "spt_friction_angles"])
def test_work_is_linear_in_the_layers_of_a_hole(site, view):
    def work(count):
        hole = site.hole()
        site.execute(f"""
            SET LOCAL geodb.loading = on; SET LOCAL enable_seqscan = off;
            INSERT INTO stratum (borehole_id, top_m, base_m, soil_name)
            SELECT {hole}, i, i + 1, 'sand' FROM generate_series(0, {count}) i;
            INSERT INTO spt (borehole_id, top_m, blows)
            SELECT {hole}, i, 10 FROM generate_series(0, {count}, 2) i;
            INSERT INTO sample (borehole_id, top_m, fines_pct)
            SELECT {hole}, i + 0.5, 10 FROM generate_series(0, {count}, 2) i;
            SELECT refresh_ground('{{{hole}}}')
        """)
        return rows_handled(plan(site, f"SELECT * FROM {view} WHERE borehole_id = {hole}"))

    assert work(100) * 5 > work(400)
