"""``geodb db``: the private server, upgrades, backups and roles."""

import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from geodb.cli.common import DbOption, open_database, say
from geodb.cli.options import (
    output_option,
)
from geodb.errors import GeodbError, UsageError

app = typer.Typer()
commands = typer.Typer(no_args_is_help=True)
app.add_typer(commands, name="db", help="Run the private server; upgrade, back up and share.")
users = typer.Typer(no_args_is_help=True)
commands.add_typer(users, name="user", help="Manage the accounts of a team server.")

_Account = Annotated[str, typer.Argument(help="Name of the account.")]


class Role(StrEnum):
    """What an account may do."""

    reader = "reader"
    loader = "loader"


@commands.command()
def start(db: DbOption = None) -> None:
    """Start the private server. Any command does so when it needs to."""
    with open_database(db) as database:
        server = database.target.server
    say(f"The private server is running in {server.home}." if server else "The server is running.")


@commands.command()
def stop() -> None:
    """Stop the private server. Its data stays."""
    from geodb.db.server import PrivateServer

    say("The private server has stopped." if PrivateServer().stop() else "It was already stopped.")


@commands.command()
def status(db: DbOption = None) -> None:
    """Say what the server and the database hold. It starts nothing."""
    from geodb.db.connection import Target
    from geodb.db.status import describe_status

    for name, value in describe_status(Target.parse(db)):
        print(f"{name + ':':<11}{value}")


@commands.command()
def url(
    service: Annotated[
        bool, typer.Option("--service", help="Print an entry for pg_service.conf instead.")
    ] = False,
    db: DbOption = None,
) -> None:
    """Print the address for psql, GDAL and QGIS. It holds no password."""
    from geodb.db import address

    with open_database(db) as database:
        parameters = address.public_parameters(database.target)
        info = database.connection.info
        fields = f"Host {info.host}, Port {info.port}, Database {info.dbname}, User {info.user}"
    print(address.as_service(parameters) if service else address.as_url(parameters), flush=True)
    say(f"In QGIS, add a PostgreSQL connection with: {fields}")


@commands.command()
def upgrade(db: DbOption = None) -> None:
    """Bring the database to this version of geodb. Your own views and tables are kept."""
    from geodb.db import upgrade as upgrades
    from geodb.db.connection import Target, explained_errors

    with explained_errors():
        is_changed = upgrades.upgrade(Target.parse(db))
    say("The database was upgraded." if is_changed else "The database is up to date.")


@commands.command("upgrade-server")
def upgrade_server() -> None:
    """Move the private server to a newer PostgreSQL. The old data is kept."""
    from geodb.db import server_upgrade
    from geodb.db.server import PrivateServer

    server = PrivateServer()
    if versions := server_upgrade.upgrade_server(server):
        old, new = versions
        say(f"The private server now runs on PostgreSQL {new}.")
        say(f"Its data as {old} left it is in {server.retired(old)}; delete that when you like.")
    else:
        say("There is no newer PostgreSQL with PostGIS to move to.")


@commands.command()
def backup(
    file: Annotated[
        Path | None, typer.Argument(help="The file to write. Default: geodb-DATE-TIME.dump.")
    ] = None,
    output: Annotated[Path | None, output_option("The same as the argument.")] = None,
    db: DbOption = None,
) -> None:
    """Write the whole database to one file. Your own views and tables are in it."""
    from geodb.db import backup as backups
    from geodb.db.connection import Target

    if file and output:
        raise UsageError("give FILE or --output, not both.")
    path = file or output or Path(f"geodb-{datetime.now():%Y%m%d-%H%M%S}.dump")
    backups.backup(Target.parse(db), path)
    print(path)


@commands.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A file written by `geodb db backup`.")],
    replace: Annotated[
        bool,
        typer.Option("--replace", help="Replace all that the database holds, backing it up first."),
    ] = False,
    db: DbOption = None,
) -> None:
    """Restore a backup into an empty database. An older one is upgraded."""
    from geodb.db import restore as restores
    from geodb.db.connection import Target

    if saved := restores.restore(Target.parse(db), file, replace=replace):
        say(f"What the database held before is in {saved}.")
    say(f"Restored {file}.")


@commands.command()
def roles(db: DbOption = None) -> None:
    """Create the reader and loader roles of a team server."""
    from geodb.db.roles import create_roles

    with open_database(db) as database:
        for kind, name in create_roles(database).items():
            print(f"{kind}: {name}")


@users.command("add")
def add_user(
    name: _Account,
    role: Annotated[
        Role, typer.Option(help="A reader may query, draw and export; a loader may also write.")
    ] = Role.reader,
    keep_password: Annotated[
        bool, typer.Option("--keep-password", help="Set no password; an existing one stays.")
    ] = False,
    db: DbOption = None,
) -> None:
    """Create an account or change its role. The password is asked for, or read from stdin."""
    with open_database(db) as database:
        if database.target.server:
            raise GeodbError("the private server admits only you. Name a team server with --db.")
        if keep_password:
            password = None
        elif sys.stdin.isatty():
            password = typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True)
        else:
            password = sys.stdin.readline().rstrip("\r\n")
        database.add_user(name, role.value, password=password)
    say(f"{name} is a {role.value}.")


@users.command("list")
def list_users(db: DbOption = None) -> None:
    """List the accounts and their roles."""
    with open_database(db) as database:
        for name, role in database.users().items():
            print(f"{role:<8}{name}")


@users.command("remove")
def remove_user(name: _Account, db: DbOption = None) -> None:
    """Take away an account's access to this database."""
    with open_database(db) as database:
        database.remove_user(name)
    say(f"{name} has no role here any more.")
