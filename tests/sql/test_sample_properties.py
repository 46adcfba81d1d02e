import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from psycopg import sql

from geodb.catalog.samples import VALUES

SAND = {"d10_mm": 0.19002, "d50_mm": 0.43592, "d60_mm": 0.49564}
CLAY = {"d10_mm": 0.00049, "d50_mm": 0.0034, "d60_mm": 0.0055}


@pytest.fixture(scope="module")
def site(new_database):
    with new_database() as database:
        database.execute(
            "INSERT INTO project (name) VALUES ('P');"
            "INSERT INTO borehole (project_id, name) SELECT id, 'B' FROM project;"
            "INSERT INTO stratum (borehole_id, top_m, base_m, formation)"
            " SELECT id, 0, 5, 'Atsuta' FROM borehole;"
            "SET geodb.loading = on"  # These tests read no stored result.
        )
        yield database


@pytest.fixture(scope="module")
def sample(site):
    """Insert a sample with these values and return its row of sample_properties."""

    def insert(**values):
        query = sql.SQL(
            "INSERT INTO sample (borehole_id, {}) SELECT id, {} FROM borehole RETURNING id"
        )
        query = query.format(
            sql.SQL(", ").join(map(sql.Identifier, values)),
            sql.SQL(", ").join(map(sql.Literal, values.values())),
        )
        key = site.connection.execute(query).fetchone()
        (row,) = site.rows("SELECT * FROM sample_properties WHERE sample_id = %s", key)
        return row

    return insert


def check(row, rel=1e-3, **expected):
    assert {name: row[name] for name in expected} == {
        name: pytest.approx(v, rel=rel, abs=0) if type(v) in (int, float) else v
        for name, v in expected.items()
    }


def test_a_dry_fine_soil_is_not_taken_as_saturated(sample):
    row = sample(**CLAY, water_content_pct=4)
    check(row, void_ratio=None, k_m_s=None, unit_weight_kn_m3=None)
    assert "too dry" in row["k_reason"]
    check(sample(**CLAY, water_content_pct=4, saturation_pct=20), void_ratio=0.53)


def test_the_sizes_stand_in_for_the_fractions_where_they_settle_the_class(sample):
    limits = {"liquid_limit_pct": 60, "plastic_limit_pct": 25}
    check(sample(**CLAY, **limits), jgs_class="CH", uscs_class="CH", aashto_class=None)
    check(sample(**CLAY), jgs_class=None, jgs_reason="no liquid and plastic limits")
    check(sample(**SAND, **limits), jgs_class=None, uscs_reason="no fines content")
    check(sample(**SAND, fines_pct=2), uscs_class="SP")
    check(sample(d10_mm=1, d30_mm=4, d50_mm=9, d60_mm=12, fines_pct=2), uscs_class="GW")
    check(sample(d10_mm=1, d30_mm=3, d50_mm=4.5, d60_mm=6, fines_pct=2), uscs_class=None)


@pytest.mark.parametrize(
    ("sizes", "fines", "is_conflict"),
    [(SAND, 8, False), (SAND, 30, True), (CLAY, 95, False), (CLAY, 0.95, True)],
)
def test_fines_that_do_not_suit_the_sizes_are_a_conflict(sample, sizes, fines, is_conflict):
    expected = "the fines content does not suit D10 and D50" if is_conflict else None
    check(sample(**sizes, fines_pct=fines), conflict=expected)


def test_atsuta_sand_as_printed(sample):
    row = sample(**SAND, void_ratio=1.14, particle_density_g_cm3=2.68, top_m=2, base_m=3)
    check(row, dc_mm=0.08827, h_mm=0.03755, phi_deg=38.03, phi_low_deg=33.03, phi_high_deg=43.03)
    check(row, d10_basis="reported", dc_basis="derived", k_basis="derived", dc_reason=None)
    check(
        row, void_ratio_basis="measured", liquefaction_screen="high", is_in_liquefaction_band=True
    )
    check(row, k_low_m_s=row["k_m_s"] / 10, is_k_out_of_range=False, is_phi_out_of_range=False)
    check(row, formation="Atsuta", soil_group="sand", relative_density_pct=None)
    assert "looser" in row["relative_density_reason"]


@pytest.mark.parametrize(
    ("values", "void_ratio", "basis"),
    [
        (SAND | {"void_ratio": 0.8, "dry_density_g_cm3": 1.6}, 0.8, "measured"),
        (SAND | {"dry_density_g_cm3": 1.325}, 1, "derived"),
        (SAND | {"bulk_density_g_cm3": 1.59, "water_content_pct": 20}, 1, "derived"),
        (SAND | {"bulk_density_g_cm3": 1.575, "saturation_pct": 50}, 1, "derived"),
        (SAND | {"water_content_pct": 10, "saturation_pct": 50}, 0.53, "derived"),
        (SAND | {"water_content_pct": 10}, 0.6, "assumed"),
        (CLAY | {"water_content_pct": 80, "particle_density_g_cm3": 2.7}, 2.16, "derived"),
        (CLAY, None, None),
    ],
)
def test_the_void_ratio_comes_from_the_best_source(sample, values, void_ratio, basis):
    row = sample(**values)
    check(row, void_ratio=void_ratio, void_ratio_basis=basis)
    assert (row["k_basis"] == "assumed") == (basis == "assumed")
    assert (row["k_m_s"] is None) == (row["k_reason"] is not None) == (void_ratio is None)


PHASES = {
    "particle_density_g_cm3": 2.7,
    "void_ratio": 0.8,
    "water_content_pct": 20,
    "saturation_pct": 67.5,
    "bulk_density_g_cm3": 1.8,
    "dry_density_g_cm3": 1.5,
}


@pytest.mark.parametrize(
    "known",
    [
        "particle water bulk",
        "particle bulk dry",
        "particle void water",
        "particle void saturation",
        "particle void bulk",
        "particle water saturation",
        "particle saturation bulk",
        "particle saturation dry",
        "void dry water",
    ],
)
def test_three_phase_values_give_the_rest(sample, known):
    row = sample(**{name: v for name, v in PHASES.items() if name.split("_")[0] in known.split()})
    check(row, **PHASES, porosity_pct=44.44, unit_weight_kn_m3=17.658, conflict=None)
    check(row, submerged_unit_weight_kn_m3=9.265, saturated_unit_weight_kn_m3=19.075)


def test_densities_that_rest_on_saturation_say_so(sample):
    row = sample(fines_pct=90, water_content_pct=100, particle_density_g_cm3=2.5)
    check(row, bulk_density_g_cm3=5 / 3.5, bulk_density_basis="assumed", saturation_basis="assumed")


def test_a_default_void_ratio_gives_no_phase_values(sample):
    row = sample(**SAND, water_content_pct=10)
    check(row, dry_density_g_cm3=None, saturation_pct=None, relative_density_pct=None)


def test_osaka_clay_with_only_a_reported_dc(sample):
    row = sample(
        **{"sand_pct": 0.6, "silt_pct": 27.8, "clay_pct": 71.6, "reported_dc_mm": 1.63e-4},
        **{"liquid_limit_pct": 75.4, "plastic_limit_pct": 28.4, "water_content_pct": 66},
        finer_2um_pct=47,
    )
    check(
        row, dc_mm=1.63e-4, dc_basis="reported", dc_band="fine", phi_deg=None, phi_reason="no D10"
    )
    check(row, fines_pct=99.4, gravel_pct=0, plasticity_index=47, activity=1, soil_group="clay")
    check(row, liquidity_index=0.8, consistency_index=0.2, is_intermediate_soil=False)
    check(row, jgs_class="CH", uscs_class="CH", aashto_class="A-7-6", capped_group_index=20)


def test_a_reported_uc_gives_dc_but_no_angle(sample):
    row = sample(d50_mm=0.195, reported_uc=1.33, void_ratio=0.849, particle_density_g_cm3=2.645)
    check(row, rel=0.005, h_mm=0.01562, phi_deg=None, hazen_k_m_s=None)


@pytest.mark.parametrize(
    ("values", "missing", "words"),
    [
        (SAND | {"d10_mm": 0.6}, "uc dc_mm k_m_s phi_deg hazen_k_m_s dg_mm", "out of order"),
        (SAND | {"d50_mm": 5, "reported_dc_mm": 1}, "dc_mm min_void_ratio", "out of order"),
        (
            {"fines_pct": 80, "liquid_limit_pct": 25, "plastic_limit_pct": 45},
            "plasticity_index jgs_class uscs_class aashto_class group_index",
            "plastic limit",
        ),
        ({"gravel_pct": 10, "sand_pct": 30, "fines_pct": 20}, "jgs_class uscs_class", "add up"),
        (
            {"bulk_density_g_cm3": 1.5, "dry_density_g_cm3": 1.9},
            "void_ratio dry_density_g_cm3 water_content_pct",
            "above the bulk",
        ),
        ({"void_ratio": 0.5, "water_content_pct": 60}, "saturation_pct bulk_density_g_cm3", "fit"),
    ],
)
def test_nothing_follows_from_an_impossible_combination(sample, values, missing, words):
    row = sample(**values)
    check(row, **dict.fromkeys(missing.split()))
    assert words in row["conflict"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (
            {"finer_63um_pct": 20, "gravel_pct": 50},
            {"fines_basis": "assumed", "sand_pct": 30, "jgs_class": "GFS", "soil_group": "gravel"},
        ),
        (
            {"cobbles_pct": 40, "gravel_pct": 38, "sand_pct": 12, "fines_pct": 10},
            {"jgs_class": "GFS"},
        ),
        (
            {"cobbles_pct": 40, "gravel_pct": 70, "sand_pct": 20, "fines_pct": 10},
            {"jgs_class": "GS-F"},
        ),
        (
            {
                "fines_pct": 95,
                "liquid_limit_pct": 150,
                "plastic_limit_pct": 70,
                "reported_class": "OH",
            },
            {
                "jgs_class": "OH",
                "jgs_basis": "reported",
                "uscs_class": "OH",
                "soil_group": "organic",
            },
        ),
        (
            SAND | {"gravel_pct": 0, "sand_pct": 98, "fines_pct": 2, "finer_425um_pct": 48},
            {"uscs_class": "SP", "aashto_class": "A-1-b", "aashto_basis": "assumed"},
        ),
        (
            {"gravel_pct": 0, "sand_pct": 60, "fines_pct": 40, "is_non_plastic": True},
            {"uscs_class": "SM", "aashto_class": "A-4", "is_intermediate_soil": True},
        ),
        (
            {"gravel_pct": 0, "sand_pct": 60, "fines_pct": 40},
            {"jgs_class": "SF", "uscs_class": None, "uscs_reason": "no liquid and plastic limits"},
        ),
        ({"fines_pct": 20}, {"jgs_reason": "no gravel and sand fractions"}),
        ({"name": "empty"}, {"jgs_reason": "no fines content", "dc_reason": "no grading"}),
        ({"liquid_limit_pct": 30.1, "plastic_limit_pct": 15.1}, {"plasticity_index": 15}),
    ],
)
def test_classes_from_what_is_known(sample, values, expected):
    check(sample(**values), rel=0, **expected)


def values_of(field):
    if field.kind == "flag":
        return st.booleans()
    numbers = st.floats(field.low, field.high) | st.floats(field.low, min(field.high, 100))
    return numbers.map(lambda number: round(number, 30))  # No measurement is as small as 1e-300.


@settings(max_examples=60)
@given(
    st.fixed_dictionaries({}, optional={f.name: values_of(f) for f in VALUES if f.kind != "text"})
)
def test_any_sample_is_one_row_and_each_gap_has_a_reason(sample, values):
    row = sample(name="any", **values)
    results = {"dc": "dc_mm", "k": "k_m_s", "phi": "phi_deg"}
    results |= {system: f"{system}_class" for system in ("jgs", "uscs", "aashto")}
    for name, column in results.items():
        assert (row[column] is None) == (row[f"{name}_reason"] is not None), name


def test_results_follow_updates_of_a_sample_and_of_its_curve(db):
    db.execute(
        "INSERT INTO project (name) VALUES ('P');"
        "INSERT INTO borehole (project_id, name) SELECT id, 'B' FROM project;"
        "INSERT INTO sample (borehole_id, d10_mm, d50_mm, d60_mm)"
        " SELECT id, 0.02, 0.056, 0.069 FROM borehole"
    )
    db.execute("UPDATE sample SET d10_mm = 0.2, d50_mm = 0.45, d60_mm = 0.53")
    (row,) = db.rows("SELECT * FROM sample_properties")
    check(row, rel=0.01, dc_mm=9.09e-2, liquefaction_screen="high", is_stale=False)

    db.execute(
        "INSERT INTO grading (borehole_id, sample_id, size_mm, passing_pct)"
        " SELECT borehole_id, id, '{0.075, 0.2, 0.45, 0.53, 2}', '{2, 10, 50, 60, 100}' FROM sample"
    )
    assert db.rows("SELECT is_stale FROM sample_properties") == [{"is_stale": True}]
    db.refresh()
    check(db.rows("SELECT * FROM sample_properties")[0], is_stale=False, jgs_class="SP")


def test_the_full_material_of_a_scalped_sample(site, sample):
    # A straight curve from 0.01 to 100 mm with 20% scalped rises 20% a decade in the full material.
    key = sample(d10_mm=10**-1.6, d50_mm=1, d60_mm=10**0.4, void_ratio=0.5, oversize_pct=20)
    query = "SELECT * FROM scalped_samples WHERE sample_id = %(sample_id)s"
    check(site.rows(query, key)[0], full_dc_mm=None, reason="no usable grading curve")
    site.execute(
        "INSERT INTO grading (borehole_id, sample_id, size_mm, passing_pct)"
        " VALUES (%(borehole_id)s, %(sample_id)s, '{0.01, 1, 100}', '{0, 50, 100}')",
        key,
    )
    full = sample(d10_mm=10**-1.5, d50_mm=10**0.5, d60_mm=10, void_ratio=0.4)
    names = ("d10_mm", "d50_mm", "d60_mm", "void_ratio", "dc_mm", "k_m_s", "phi_deg")
    row = site.rows(query, key)[0]
    check(row, **{f"full_{name}": full[name] for name in names}, reason=None)
    check(row, phi_correction_deg=full["phi_deg"] - key["phi_deg"])
