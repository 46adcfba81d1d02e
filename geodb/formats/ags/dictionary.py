"""Which AGS heading holds which of our columns. The reader and the export share it.

Headings stand in the order of the AGS 4.1.1 dictionary, which a written file must keep.
"""

from typing import Any, NamedTuple

from geodb.catalog import BOREHOLE, SAMPLE, SPECIMEN, TABLES, Table

#: How TRAN_PROD starts in a file that geodb wrote. Only there are its own headings read.
PRODUCER = "geodb"


class Heading(NamedTuple):
    """A heading, the column it fills (if it maps directly), and its unit when a file gives none.

    ``older`` lists its names in AGS3 or in common use. ``is_own`` marks a heading that geodb
    defines for a value the standard has no place for.
    """

    name: str
    column: str = ""
    unit: str = ""
    older: tuple[str, ...] = ()
    is_code: bool = False
    is_own: bool = False


class Layout(NamedTuple):
    """A group's table, its headings other than the keys of its parent, and its other names.

    A group with a ``parent``, LOCA or SAMP, holds a row for each row of its table, and is read and
    written with no code of its own. Its first ``keys`` headings extend the parent's key.
    ``description`` marks a group that the standard lacks.
    """

    table: Table
    headings: tuple[Heading, ...]
    older: tuple[str, ...] = ()
    parent: str = ""
    keys: int = 0
    description: str = ""


def _standard(name: str, column: str = "", unit: str = "", older: str = "") -> Heading:
    return Heading(name, column, unit, tuple(older.split()))


def _code(name: str, column: str = "", older: str = "") -> Heading:
    return Heading(name, column, "", tuple(older.split()), is_code=True)


def _own(name: str, column: str = "", unit: str = "") -> Heading:
    return Heading(name, column, unit, is_own=True)


def _layout(table: Table | str, *headings: Heading, older: str = "", **plain: Any) -> Layout:
    table = TABLES[table] if isinstance(table, str) else table
    return Layout(table, headings, (*older.split(),), **plain)


def _cbr_extras(group: str) -> tuple[Heading, ...]:
    return (
        _own(f"{group}_SOAK", "is_soaked"),
        _own(f"{group}_FELD", "is_field"),
        _own(f"{group}_SUMM", "is_summary"),
        _own(f"{group}_BLOW", "blows_per_layer"),
        _own(f"{group}_HIGT", "height_mm", "mm"),
        _own(f"{group}_SWLP", "reported_swell_pct", "%"),
        _own(f"{group}_MAXD", "reference_dry_density_g_cm3", "Mg/m3"),
        _own(f"{group}_MCBR", "reported_modified_cbr_pct", "%"),
        _own(f"{group}_PENS", "penetration_mm", "mm"),
        _own(f"{group}_LOAD", "load_kn", "kN"),
    )


def _test_extras(group: str) -> tuple[Heading, ...]:
    return (
        _own(f"{group}_KIND", "test_kind"),
        _own(f"{group}_RMLD", "is_remoulded"),
        _own(f"{group}_SUMM", "is_summary"),
        _own(f"{group}_OVER", "is_overconsolidated"),
    )


#: The columns of a sheared specimen, with the heading and unit of each where a group has none.
_SPECIMEN_COLUMNS = {
    "stage_number": ("STGN", ""),
    "qu_kpa": ("QU", "kPa"),
    "reported_su_kpa": ("CU", "kPa"),
    "cell_pressure_kpa": ("CELL", "kPa"),
    "confining_stress_kpa": ("CONP", "kPa"),
    "deviator_stress_kpa": ("DEVF", "kPa"),
    "pore_pressure_kpa": ("PWPF", "kPa"),
    "normal_stress_kpa": ("NORM", "kPa"),
    "failure_strain_pct": ("STRN", "%"),
    "e50_kpa": ("E50", "MPa"),
    "water_content_pct": ("IMC", "%"),
    "bulk_density_g_cm3": ("BDEN", "Mg/m3"),
}


def _specimens(group: str, *headings: Heading, older: str = "") -> Layout:
    """A group of sheared specimens, with a heading of our own for each column that it lacks."""
    taken = {heading.column for heading in headings}
    more = (_own(f"{group}_{n}", c, u) for c, (n, u) in _SPECIMEN_COLUMNS.items() if c not in taken)
    return _layout("strength_specimen", *headings, *more, older=older)


DAY = "yyyy-mm-dd"
_STEP = TABLES["oedometer_test"].steps
assert _STEP is not None

LAYOUTS = {
    "LOCA": _layout(
        BOREHOLE,
        _code("LOCA_TYPE", "hole_type", "HOLE_TYPE"),
        _standard("LOCA_NATE", unit="m"),
        _standard("LOCA_NATN", unit="m"),
        _code("LOCA_GREF"),
        _standard("LOCA_GL", "elevation_m", "m", "HOLE_GL"),
        _standard("LOCA_REM", "remarks", older="HOLE_REM"),
        _standard("LOCA_FDEP", "depth_m", "m", "HOLE_FDEP"),
        _standard("LOCA_STAR", "start_date", DAY, "HOLE_STAR"),
        _standard("LOCA_ENDD", "end_date", DAY, "HOLE_ENDD"),
        _standard("LOCA_LOCX", unit="m"),
        _standard("LOCA_LOCY", unit="m"),
        _standard("LOCA_LREF"),
        _standard("LOCA_LAT"),
        _standard("LOCA_LON"),
        _standard("LOCA_LLZ"),
        _own("LOCA_NAME"),
        _own("LOCA_VERT", "inclination_deg", "deg"),
        _own("LOCA_APRX", "is_approximate"),
        _own("LOCA_SYNT", "is_synthetic"),
        older="HOLE",
    ),
    "GEOL": _layout(
        "stratum",
        _standard("GEOL_TOP", "top_m", "m"),
        _standard("GEOL_BASE", "base_m", "m"),
        _standard("GEOL_DESC", "soil_name"),
        _code("GEOL_LEG", "soil_symbol"),
        _code("GEOL_GEO2"),
        _standard("GEOL_FORM", "formation"),
        _standard("GEOL_REM", "description"),
        _own("GEOL_COLR", "colour"),
        _own("GEOL_AGE", "geological_age"),
        _own("GEOL_GRP", "soil_group"),
        _own("GEOL_UWT", "unit_weight_kn_m3", "kN/m3"),
    ),
    "ISPT": _layout(
        "spt",
        _standard("ISPT_TOP", "top_m", "m"),
        _standard("ISPT_MAIN"),
        _standard("ISPT_NPEN", unit="mm"),
        _standard("ISPT_NVAL"),
        _standard("ISPT_REP"),
        _standard("ISPT_ERAT", "energy_ratio_pct", "%"),
        _standard("ISPT_REM", "remarks"),
        _own("ISPT_BLOW", "blows"),
        _own("ISPT_MPEN", "penetration_mm", "mm"),
        _own("ISPT_SPEN", "seating_mm", "mm"),
        _own("ISPT_NREP", "reported_n_value"),
        _own("ISPT_RFSL", "is_refusal"),
    ),
    "SAMP": _layout(
        SAMPLE,
        _standard("SAMP_BASE", "base_m", "m"),
        _standard("SAMP_DESC", "description"),
        _own("SAMP_FORM", "formation"),
    ),
    "GRAG": _layout(
        SPECIMEN,
        _standard("GRAG_UC", "reported_uc"),
        _standard("GRAG_CLAY", "finer_2um_pct", "%"),
        _standard("GRAG_FINE", "finer_63um_pct", "%"),
        *(_own(f"GRAG_D{p}", f"d{p}_mm", "mm") for p in (10, 20, 30, 50, 60)),
        _own("GRAG_DC", "reported_dc_mm", "mm"),
        _own("GRAG_DMAX", "max_size_mm", "mm"),
        _own("GRAG_JCOB", "cobbles_pct", "%"),
        _own("GRAG_JGRV", "gravel_pct", "%"),
        _own("GRAG_JSND", "sand_pct", "%"),
        _own("GRAG_JSLT", "silt_pct", "%"),
        _own("GRAG_JCLY", "clay_pct", "%"),
        _own("GRAG_JFIN", "fines_pct", "%"),
        _own("GRAG_425", "finer_425um_pct", "%"),
        _own("GRAG_4750", "finer_4750um_pct", "%"),
        _own("GRAG_OVER", "oversize_pct", "%"),
        _own("GRAG_CLSS", "reported_class"),
        _own("GRAG_CLSN", "reported_class_name"),
    ),
    "GRAT": _layout(
        "grading",
        _standard("GRAT_SIZE", "size_mm", "mm", "GRAD_SIZE"),
        _standard("GRAT_PERP", "passing_pct", "%", "GRAD_PERP"),
        _code("GRAT_TYPE", older="GRAD_TYPE"),
        older="GRAD",
    ),
    "LLPL": _layout(
        SPECIMEN,
        _standard("LLPL_LL", "liquid_limit_pct", "%"),
        _standard("LLPL_PL", "plastic_limit_pct", "%"),
        _standard("LLPL_PI", "reported_plasticity_index"),
        _standard("LLPL_425", "finer_425um_pct", "%"),
        _own("LLPL_NP", "is_non_plastic"),
    ),
    "LNMC": _layout(
        SPECIMEN,
        _standard("LNMC_MC", "water_content_pct", "%"),
        _own("LNMC_ORG", "organic_content_pct", "%"),
    ),
    "LDEN": _layout(
        SPECIMEN,
        _standard("LDEN_MC", "water_content_pct", "%"),
        _standard("LDEN_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        _standard("LDEN_DDEN", "dry_density_g_cm3", "Mg/m3"),
        _own("LDEN_VOID", "void_ratio"),
        _own("LDEN_SATR", "saturation_pct", "%"),
    ),
    "LPDN": _layout(SPECIMEN, _standard("LPDN_PDEN", "particle_density_g_cm3", "Mg/m3")),
    "CLSS": _layout(
        SPECIMEN,
        _standard("CLSS_NMC", "water_content_pct", "%"),
        _standard("CLSS_LL", "liquid_limit_pct", "%"),
        _standard("CLSS_PL", "plastic_limit_pct", "%"),
        _standard("CLSS_PI", "reported_plasticity_index"),
        _standard("CLSS_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        _standard("CLSS_DDEN", "dry_density_g_cm3", "Mg/m3"),
        _standard("CLSS_PD", "particle_density_g_cm3", "Mg/m3"),
        _standard("CLSS_425", "finer_425um_pct", "%"),
    ),
    "CONG": _layout(
        "oedometer_test",
        _standard("CONG_IVR", "initial_void_ratio"),
        _own("CONG_CC", "reported_cc"),
        _own("CONG_PC", "reported_pc_kpa", "kPa"),
        _own("CONG_CV", "reported_cv_m2_s", "m2/yr"),
    ),
    "CONS": _layout(
        _STEP,
        _standard("CONS_INCN"),
        _standard("CONS_INCF", "pressure_kpa", "kPa"),
        _standard("CONS_INCE", "void_ratio"),
        _standard("CONS_INMV", "reported_mv_m2_kn", "m2/MN"),
        _standard("CONS_CVRT", "cv_m2_s", "m2/yr", "CONS_INCV CONS_CVLG"),
        _own("CONS_K", "reported_k_m_s", "m/s"),
    ),
    "PTST": _layout(
        "permeability_test",
        _standard("PTST_TESN"),
        _standard("PTST_VOID", "void_ratio"),
        _standard("PTST_K", "k_m_s", "m/s"),
        _standard("PTST_METH", "method", older="PTST_TYPE PTST_REM"),
        _own("PTST_BASE", "base_m", "m"),
        _own("PTST_FELD", "is_field"),
        _own("PTST_RMLD", "is_remoulded"),
    ),
    "FGHG": _layout(
        "permeability_test",
        _standard("FGHG_TOP", "top_m", "m", "IPRG_TOP IPRM_TOP"),
        _standard("FGHG_BASE", "base_m", "m", "IPRG_BASE IPRM_BASE"),
        _standard("FGHG_TESN", "specimen", older="IPRG_TESN IPRM_TESN"),
        _standard("FGHG_METH", "method", older="FGHG_TYPE IPRG_TYPE IPRG_METH IPRM_TYPE"),
        _standard("FGHG_IPRM", "k_m_s", "m/s", "IPRG_IPRM IPRM_IPRM"),
        _own("FGHG_VOID", "void_ratio"),
        _own("FGHG_FELD", "is_field"),
        older="IPRG IPRM",
    ),
    "TREG": _layout(
        "strength_test",
        _code("TREG_TYPE"),
        _code("TREG_COND"),
        _standard("TREG_COH", "cohesion_kpa", "kPa"),
        _standard("TREG_PHI", "phi_deg", "deg"),
        _standard("TREG_METH", "method"),
        *_test_extras("TREG"),
    ),
    "TRET": _specimens(
        "TRET",
        _standard("TRET_TESN", "stage_number"),
        _standard("TRET_IMC", "water_content_pct", "%"),
        _standard("TRET_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        _standard("TRET_CONP", "confining_stress_kpa", "kPa"),
        _standard("TRET_CELL", "cell_pressure_kpa", "kPa"),
        _standard("TRET_STRN", "failure_strain_pct", "%"),
        _standard("TRET_DEVF", "deviator_stress_kpa", "kPa"),
        _standard("TRET_PWPF", "pore_pressure_kpa", "kPa"),
        _standard("TRET_CU", "reported_su_kpa", "kPa"),
        _standard("TRET_E50", "e50_kpa", "MPa"),
    ),
    "TRIG": _layout(
        "total_strength_test",
        _code("TRIG_TYPE"),
        _code("TRIG_COND"),
        _standard("TRIG_METH", "method"),
        _own("TRIG_COH", "total_cohesion_kpa", "kPa"),
        _own("TRIG_PHI", "total_phi_deg", "deg"),
        *_test_extras("TRIG"),
    ),
    "TRIT": _specimens(
        "TRIT",
        _standard("TRIT_TESN", "stage_number", older="TRIX_TESN"),
        _standard("TRIT_IMC", "water_content_pct", "%", "TRIX_MC"),
        _standard("TRIT_CELL", "cell_pressure_kpa", "kPa", "TRIX_CELL"),
        _standard("TRIT_DEVF", "deviator_stress_kpa", "kPa", "TRIX_DEVF"),
        _standard("TRIT_BDEN", "bulk_density_g_cm3", "Mg/m3", "TRIX_BDEN"),
        _standard("TRIT_STRN", "failure_strain_pct", "%", "TRIX_STRN"),
        _standard("TRIT_CU", "reported_su_kpa", "kPa", "TRIX_CU"),
        older="TRIX",
    ),
    "SHBG": _layout(
        "strength_test",
        _code("SHBG_TYPE"),
        _code("SHBG_COND"),
        _standard("SHBG_PCOH", "cohesion_kpa", "kPa"),
        _standard("SHBG_PHI", "phi_deg", "deg"),
        _standard("SHBG_METH", "method"),
        *_test_extras("SHBG"),
    ),
    "SHBT": _specimens(
        "SHBT",
        _standard("SHBT_TESN", "stage_number"),
        _standard("SHBT_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        _standard("SHBT_NORM", "normal_stress_kpa", "kPa"),
        _standard("SHBT_PEAK", "shear_stress_kpa", "kPa"),
        _standard("SHBT_MCI", "water_content_pct", "%", "SHBT_MC"),
    ),
    "LUCT": _layout(
        "strength_specimen",
        _standard("LUCT_IWC", "water_content_pct", "%"),
        _standard("LUCT_BDEN", "bulk_density_g_cm3", "Mg/m3"),
        _standard("LUCT_UCS", "qu_kpa", "kPa"),
        _standard("LUCT_STRA", "failure_strain_pct", "%"),
        _standard("LUCT_METH", "method"),
    ),
    "RUCS": _specimens(
        "RUCS",
        _standard("RUCS_MC", "water_content_pct", "%", "ROCK_MC"),
        _standard("RUCS_UCS", "qu_kpa", "MPa", "ROCK_UCS"),
        _standard("RUCS_METH", "method"),
        older="ROCK",
    ),
    "PSLG": _layout(
        "velocity_layer",
        _own("PSLG_TOP", "top_m", "m"),
        _own("PSLG_BASE", "base_m", "m"),
        _own("PSLG_VS", "vs_m_s", "m/s"),
        _own("PSLG_VP", "vp_m_s", "m/s"),
        _own("PSLG_METH", "method"),
        parent="LOCA",
        keys=2,
        description="Wave velocities by interval, from PS logging",
    ),
    "CBRT": _layout(
        "cbr_test",
        _standard("CBRT_TESN"),
        _standard("CBRT_TOP", "reported_cbr_pct", "%"),
        _standard("CBRT_BASE", "reported_base_cbr_pct", "%", "CBRT_BOT"),
        _standard("CBRT_MCT", "water_content_pct", "%", "CBRT_MCBT CBRT_IMC"),
        _standard("CBRT_DDEN", "dry_density_g_cm3", "Mg/m3"),
        _standard("CBRT_SWEL", "swell_mm", "mm"),
        _standard("CBRT_REM", "remarks"),
        *_cbr_extras("CBRT"),
    ),
    "ICBR": _layout(
        "cbr_test",
        _standard("ICBR_DPTH", "top_m", "m"),
        _standard("ICBR_TESN", "specimen"),
        _standard("ICBR_ICBR", "reported_cbr_pct", "%"),
        _standard("ICBR_MC", "water_content_pct", "%"),
        _standard("ICBR_REM", "remarks"),
        _standard("ICBR_METH", "method"),
        _own("ICBR_BASE", "reported_base_cbr_pct", "%"),
        _own("ICBR_DDEN", "dry_density_g_cm3", "Mg/m3"),
        _own("ICBR_SWEL", "swell_mm", "mm"),
        *_cbr_extras("ICBR"),
    ),
    "CMPG": _layout(
        "compaction_test",
        _standard("CMPG_TESN"),
        _standard("CMPG_MAXD", "reported_max_dry_density_g_cm3", "Mg/m3"),
        _standard("CMPG_MCOP", "reported_optimum_water_content_pct", "%"),
        _standard("CMPG_REM", "remarks"),
        _standard("CMPG_METH", "method"),
        _own("CMPG_SUMM", "is_summary"),
    ),
    "CMPT": _layout(
        "compaction_test",
        _standard("CMPG_TESN"),
        _standard("CMPT_TESN"),
        _standard("CMPT_MC", "water_content_pct", "%"),
        _standard("CMPT_DDEN", "dry_density_g_cm3", "Mg/m3"),
    ),
    "PLTG": _layout(
        "plate_load_test",
        _standard("PLTG_DPTH", "top_m", "m"),
        _standard("PLTG_TESN", "specimen"),
        _standard("PLTG_CYC"),
        _standard("PLTG_PDIA", "plate_diameter_cm", "mm"),
        _standard("PLTG_MOSR", "reported_k_mn_m3", "MPa/m"),
        _standard("PLTG_REM", "remarks"),
        _own("PLTG_MC", "water_content_pct", "%"),
        _own("PLTG_NATP", "natural_pressure_kpa", "kPa"),
        _own("PLTG_SOKP", "soaked_pressure_kpa", "kPa"),
    ),
    "BDRP": _layout(
        "ball_drop_test",
        _own("BDRP_DPTH", "top_m", "m"),
        _own("BDRP_TESN", "specimen"),
        _own("BDRP_DIAM", "ball_drop_d_cm", "mm"),
        _own("BDRP_MC", "water_content_pct", "%"),
        parent="LOCA",
        keys=2,
        description="Ball drop tests (Ueshita 1958)",
    ),
}
