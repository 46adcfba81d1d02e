"""The loaded tables, declared once as data.

Readers validate against these declarations, and `geodb.db.models` builds the tables from them.
"""

from geodb.catalog import laboratory, site, subgrade
from geodb.catalog.fields import Field, Row, Table
from geodb.catalog.samples import SAMPLE, SPECIMEN
from geodb.catalog.site import BOREHOLE

#: The tables whose rows hang on a borehole or a sample.
TABLES: dict[str, Table] = {
    table.name: table
    for table in (
        site.STRATUM,
        site.SPT,
        site.WATER_LEVEL,
        site.PERMEABILITY_TEST,
        SPECIMEN,
        laboratory.GRADING,
        laboratory.OEDOMETER_TEST,
        laboratory.STRENGTH_TEST,
        subgrade.COMPACTION_TEST,
        subgrade.CBR_TEST,
        subgrade.BALL_DROP_TEST,
        subgrade.PLATE_LOAD_TEST,
        subgrade.SUCTION_TEST,
    )
}

__all__ = ["BOREHOLE", "SAMPLE", "SPECIMEN", "TABLES", "Field", "Row", "Table"]
