"""The loaded tables, declared once as data.

A `Table` with an owner, in one of the modules listed here, is a test type. The models, validation,
the writer, the triggers, the reading of spreadsheets and the template follow from it.
"""

from geodb.catalog import laboratory, samples, site, strength, subgrade
from geodb.catalog.fields import Field, Form, Row, Table
from geodb.catalog.samples import SAMPLE, SPECIMEN
from geodb.catalog.site import BOREHOLE

#: The tables whose rows hang on a borehole or a sample.
TABLES: dict[str, Table] = {
    table.name: table
    for module in (site, samples, laboratory, strength, subgrade)
    for table in vars(module).values()
    if isinstance(table, Table) and table.owner
}

__all__ = ["BOREHOLE", "SAMPLE", "SPECIMEN", "TABLES", "Field", "Form", "Row", "Table"]
