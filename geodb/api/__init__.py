"""The Python API: `connect` returns a `Database`, whose methods are grouped by topic."""

import inspect

from geodb.api.checks import Checks
from geodb.api.design import Design
from geodb.api.estimates import Estimates
from geodb.api.exports import Exports
from geodb.api.loading import Loading
from geodb.api.maps import Maps
from geodb.api.models import Models
from geodb.api.regions import Regions
from geodb.api.reports import Reports
from geodb.api.scenarios import Scenarios
from geodb.api.sheets import Sheets
from geodb.api.soil import SoilFigures
from geodb.api.subgrade import Subgrade
from geodb.api.template import Template
from geodb.api.upkeep import Upkeep
from geodb.db.connection import Target
from geodb.db.session import protect_loaded
from geodb.output import guarded


class Database(
    Loading,
    Template,
    Checks,
    SoilFigures,
    Estimates,
    Scenarios,
    Sheets,
    Design,
    Maps,
    Models,
    Regions,
    Reports,
    Subgrade,
    Exports,
    Upkeep,
):
    """A geodb database. Whatever the command line does is a method here."""


for _name, _method in inspect.getmembers(Database, inspect.isfunction):
    if (_guarded := guarded(_method, before=lambda db: protect_loaded(db.target))) is not _method:
        setattr(Database, _name, _guarded)


def connect(url: str | None = None) -> Database:
    """Open a database, creating or upgrading its schema if need be.

    ``url`` is a PostgreSQL URL, or the name of a database on the private server, such as
    ``"demo"``. By default it is ``GEODB_URL``, or else the private database ``geodb``.
    """
    return Database(Target.parse(url))
