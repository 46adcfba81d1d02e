"""Print the statements that create these tables, for a migration."""

import sys

import sqlalchemy as sa
from sqlalchemy.engine.mock import MockConnection

from geodb.db.models import Base

engine: MockConnection = sa.create_mock_engine(
    "postgresql+psycopg://",
    lambda statement, *_: print(f"{str(statement.compile(dialect=engine.dialect)).strip()};"),
    paramstyle="named",
)
Base.metadata.create_all(engine, [Base.metadata.tables[f"geodb.{name}"] for name in sys.argv[1:]])
