"""Grouping by position and by likeness, without a database."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score

from geodb.analysis.cluster_methods import dense_groups, like_groups, on_sphere, outline, zones


@settings(max_examples=40)
@given(
    seed=st.integers(0, 1000),
    count=st.integers(1, 300),
    distance_m=st.floats(20, 600),
    min_holes=st.integers(1, 6),
    centre=st.sampled_from([(135.4, 34.6), (180, -17), (0, 80)]),
    shape=st.sampled_from(["scattered", "grid", "line"]),
)
def test_groups_in_space_are_those_of_scikit_learn(
    seed, count, distance_m, min_holes, centre, shape
):
    offsets = np.random.default_rng(seed).normal(0, 0.01, (count, 2))
    offsets = offsets.round(3) if shape == "grid" else offsets * [shape != "line", 1]
    points = on_sphere(*(offsets + centre).T)
    expected = DBSCAN(distance_m, min_samples=min_holes, algorithm="kd_tree").fit(points)
    labels, cores = dense_groups(points, distance_m, min_holes), expected.core_sample_indices_
    assert ((labels < 0) == (expected.labels_ < 0)).all()
    assert adjusted_rand_score(labels[cores], expected.labels_[cores]) == 1


def test_a_degree_of_latitude_is_111_km():
    one, other = on_sphere(np.array([135, 135]), np.array([34, 35]))
    assert np.linalg.norm(one - other) == pytest.approx(111_195, rel=1e-4)


def test_planted_groups_are_found_and_counted_though_values_are_missing():
    random = np.random.default_rng(0)
    truth = np.repeat(np.arange(4), (40, 30, 20, 10))
    features = random.uniform(size=(4, 30))[truth] + random.normal(0, 0.08, (100, 30))
    features[::3, 18:] = np.nan
    assert adjusted_rand_score(like_groups(features, None, 0), truth) == 1


def test_identical_profiles_make_one_group():
    assert set(like_groups(np.ones((12, 5)), 3, 0)) == {0}
    assert set(like_groups(np.ones((12, 5)), None, 0)) == {0}


@pytest.mark.parametrize("count", [1, 2, 3, 200])
@pytest.mark.parametrize("spread", [(0.01, 0.01), (0, 0.01), (0, 0)])
def test_an_outline_is_valid_and_holds_its_points(count, spread):
    lon, lat = (np.random.default_rng(0).normal(size=(count, 2)) * spread + (135.4, 34.6)).T
    shape = outline(lon, lat, 400)
    assert shape.is_valid
    assert shapely.contains_xy(shape, lon, lat).all()


@settings(max_examples=10)
@given(seed=st.integers(0, 1000), count=st.integers(1, 60), is_line=st.booleans())
def test_zones_hold_every_point_and_do_not_overlap(seed, count, is_line):
    random = np.random.default_rng(seed)
    lon, lat = (random.normal(0, 0.02, (count, 2)) * [1, not is_line] + (136.85, 35.27)).T
    found = list(zones(lon, lat, random.integers(1, 4, count), 800).values())
    whole = shapely.union_all(found)
    assert shapely.is_valid(found).all() and shapely.intersects_xy(whole, lon, lat).all()
    assert shapely.area(found).sum() == pytest.approx(whole.area)


def test_a_zone_follows_the_majority_of_sites_and_stops_at_the_shore():
    # Five sites on the Echizen coast, and among them one with twenty holes of another group.
    lat = np.r_[35.95 + 0.004 * np.arange(5), [35.956] * 20]
    found = zones(np.r_[[135.99] * 5, [135.996] * 20], lat, np.r_[[1] * 5, [2] * 20], 3000)
    assert list(found) == [1]
    assert shapely.intersects_xy(found[1], [136.01, 135.965], 35.958).tolist() == [True, False]
