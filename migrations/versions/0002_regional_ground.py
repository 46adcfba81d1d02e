"""The second format. Its statements are in the folder of the same name, a file per topic."""

from pathlib import Path

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    """Run each topic's statements, in the order of their names."""
    for file in sorted(Path(__file__).with_suffix("").glob("*.sql")):
        statements = file.read_text(encoding="utf-8")
        op.get_bind().exec_driver_sql(statements, execution_options={"no_parameters": True})
