"""Projects, the files they came from, and what was wrong with those."""

import datetime

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.orm import Mapped, mapped_column

from geodb.db.models.base import Base, id_column, reference


class Project(Base):
    """An investigation, or any named set of boreholes."""

    __tablename__ = "project"
    __table_args__ = ({"comment": __doc__},)

    id = id_column()
    name: Mapped[str] = mapped_column(sa.Text, unique=True, comment="Name of the project.")
    title: Mapped[str | None] = mapped_column(sa.Text, comment="Longer title, if a file has one.")
    credit: Mapped[str | None] = mapped_column(sa.Text, comment="Data credit printed on maps.")
    loaded_as: Mapped[str | None] = mapped_column(
        sa.Text, comment="The name by which its files know it, which outlasts a renaming."
    )


class SourceFile(Base):
    """A file that the loader has seen. A later load has a higher id."""

    __tablename__ = "source_file"
    __table_args__ = (
        sa.CheckConstraint("status IN ('loaded', 'copy', 'not read', 'refused')", name="status"),
        {"comment": __doc__},
    )

    id = id_column()
    path: Mapped[str] = mapped_column(
        sa.Text(collation="C"),
        index=True,
        comment="Absolute path; a member of a zip follows the zip's path.",
    )
    name: Mapped[str] = mapped_column(sa.Text, comment="Short form of the path, as in messages.")
    project_option: Mapped[str] = mapped_column(
        sa.Text,
        comment="The project asked for at load, or empty.",
    )
    kind: Mapped[str] = mapped_column(sa.Text, comment="Format of the file.")
    status: Mapped[str] = mapped_column(
        sa.Text, comment="loaded, copy (of a loaded file), not read (kind not stored) or refused."
    )
    sha256: Mapped[str | None] = mapped_column(
        sa.Text, index=True, comment="Digest of the content."
    )
    stamp: Mapped[str | None] = mapped_column(
        sa.Text, comment="Checksum and size from a zip's directory, which spare unpacking it again."
    )
    options_digest: Mapped[str] = mapped_column(
        sa.Text, comment="Digest of the options the file was read with."
    )
    link_digest: Mapped[str | None] = mapped_column(
        sa.Text, comment="Digest of the holes and samples a laboratory file was tied to."
    )
    loaded_at: Mapped[datetime.datetime] = mapped_column(
        sa.DateTime(timezone=True), server_default=sa.func.now(), comment="When it was loaded."
    )
    options: Mapped[dict[str, object] | None] = mapped_column(
        JSONB, comment="The options it was read with, and will be again; NULL if not recorded."
    )
    default_project: Mapped[str] = mapped_column(
        sa.Text, comment="The project of its holes that have no other: at first, its folder's name."
    )
    reader_version: Mapped[int] = mapped_column(
        comment="Version of the readers that read it. Later ones read it again at its next load."
    )


class Finding(Base):
    """A fault met while reading a file. The view findings adds the engineering checks."""

    __table__ = sa.Table(
        "finding",
        Base.metadata,
        id_column(),
        reference("source_file", "The file."),
        reference("borehole", "The hole concerned, if any.", nullable=True, ondelete="SET NULL"),
        sa.Column(
            "severity",
            sa.Text,
            nullable=False,
            comment="error (something was left out), warning (kept but doubtful) or info.",
        ),
        sa.Column("code", sa.Text, nullable=False, comment="Stable name of the kind of fault."),
        sa.Column("location", sa.Text, comment="Line, cell or element in the file."),
        sa.Column("message", sa.Text, nullable=False, comment="What is wrong, and the cure."),
        sa.Column("original", sa.Text, comment="The file's own text or value."),
        sa.CheckConstraint("severity IN ('error', 'warning', 'info')", name="severity"),
        comment=__doc__,
    )


class SupersededRow(Base):
    """A row that a later file repeats. It returns to its table if that file is removed."""

    __table__ = sa.Table(
        "superseded_row",
        Base.metadata,
        id_column(),
        reference("source_file", "The file that gave the row."),
        reference("borehole", "The hole."),
        sa.Column(
            "superseded_by",
            sa.BigInteger,
            nullable=False,
            index=True,
            comment="The id of the source_file whose row is used instead.",
        ),
        sa.Column("table_name", sa.Text, nullable=False, comment="The table it was taken from."),
        sa.Column("is_different", sa.Boolean, nullable=False, comment="The two files disagree."),
        sa.Column("data", JSONB, nullable=False, comment="The whole row, with any steps."),
        comment=__doc__,
    )


class EditedRow(Base):
    """What a file gave for a row that was since changed in SQL. Loads keep such edits by it."""

    __table__ = sa.Table(
        "edited_row",
        Base.metadata,
        id_column(),
        reference("source_file", "The file that gave the row.", nullable=True),
        reference("borehole", "The hole; NULL once deleted.", nullable=True, ondelete="SET NULL"),
        sa.Column("table_name", sa.Text, nullable=False, comment="The table of the row."),
        sa.Column("row_id", sa.BigInteger, comment="Its id there; NULL for all the file's rows."),
        sa.Column(
            "kind",
            sa.Text,
            nullable=False,
            comment="changed (or deleted) or inserted. For format 0001, which recorded no edits: "
            "touched (updated somehow), unknown (perhaps updated) or gap (perhaps deleted).",
        ),
        sa.Column(
            "data",
            JSONB,
            comment="The row before its first change. For format 0001, its columns or a gap.",
        ),
        sa.UniqueConstraint("table_name", "row_id"),
        comment=__doc__,
    )


class DisplacedEdit(Base):
    """A row as it stood after an edit in SQL, when a load or a removal overrode the edit."""

    __table__ = sa.Table(
        "displaced_edit",
        Base.metadata,
        id_column(),
        sa.Column(
            "displaced_at",
            sa.DateTime(timezone=True),
            nullable=False,
            server_default=sa.func.now(),
            comment="When it was overridden.",
        ),
        sa.Column("project", sa.Text, comment="Name of the project at the time."),
        sa.Column("borehole", sa.Text, comment="Name of the hole at the time."),
        sa.Column("table_name", sa.Text, nullable=False, comment="The table of the row."),
        sa.Column("message", sa.Text, nullable=False, comment="What overrode what."),
        sa.Column("data", JSONB, nullable=False, comment="The whole row, with any steps."),
        comment=__doc__,
    )


class SchemaState(Base):
    """Which functions and views are installed. It has one row."""

    __tablename__ = "schema_state"
    __table_args__ = ({"comment": __doc__},)

    sql_digest: Mapped[str] = mapped_column(
        sa.Text, primary_key=True, comment="Digest of the installed SQL files."
    )
    version: Mapped[str] = mapped_column(sa.Text, comment="Version of geodb that installed them.")
