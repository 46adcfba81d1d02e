"""SQLAlchemy models of every table. Views and functions are in ``geodb/sql``."""

from geodb.db.models import checks, estimates, ground, loaded, provenance, regional, regions
from geodb.db.models.base import Base

__all__ = ["Base", "checks", "estimates", "ground", "loaded", "provenance", "regional", "regions"]
