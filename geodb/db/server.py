"""The private PostgreSQL server under ``GEODB_HOME``, started on demand."""

import os
import secrets
import shutil
import signal
import socket
import stat
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import platformdirs
import psutil

from geodb.db.binaries import Installation, find_postgis, installation_in, installations
from geodb.errors import GeodbError

Parameters = dict[str, str]
ROLE = "geodb"
_PORT = 5432
_PATIENCE_S = 600
_SOCKET_PATH_BYTES = 80
# On Windows, 0o700 replaces the rights inherited from the user's profile by the owner's. Under an
# administrator the owner is that group, which PostgreSQL leaves before it opens its folder.
_CLOSED = 0o777 if sys.platform == "win32" else 0o700
_SETTINGS = """
shared_buffers = 256MB
work_mem = 32MB
maintenance_work_mem = 256MB
max_wal_size = 4GB
random_page_cost = 1.1
jit = off
unix_socket_permissions = 0700
include_if_exists = 'listen.conf'
"""


def default_home() -> Path:
    """``GEODB_HOME``, or else the user's data folder."""
    return Path(os.environ.get("GEODB_HOME") or platformdirs.user_data_dir("geodb")).expanduser()


class PrivateServer:
    """A server that only its owner can reach.

    It listens on a Unix socket in a closed folder and admits one system user. Where there are no
    such sockets (``use_tcp``), it listens on loopback and asks for a generated password.
    """

    def __init__(
        self, home: Path | None = None, *, use_tcp: bool = sys.platform == "win32"
    ) -> None:
        self.home = (home or default_home()).absolute()
        self.data = self.home / "data"
        self.log = self.home / "server.log"
        self._use_tcp = use_tcp
        self._staging = self.home / "next"

    def parameters(self) -> Parameters | None:
        """The libpq parameters of the running server, or None when it is not ready."""
        lines = self._pid_file()
        if len(lines) < 8 or lines[7].strip() != "ready" or self.pid() is None:
            return None
        if lines[4]:
            if self._is_cut_off():
                return None
            return {"host": lines[4], "user": ROLE, "port": lines[3]}
        password = (self.home / "password").read_text()
        return {"host": "127.0.0.1", "user": ROLE, "port": lines[3], "password": password}

    def pid(self) -> int | None:
        """The server's process, or None. A number left by a crash or a reboot does not count."""
        try:
            lines = self._pid_file()
            process = psutil.Process(int(lines[0]))
            is_ours = (
                process.name().startswith("postgres")
                and process.status() != psutil.STATUS_ZOMBIE
                and Path(process.cwd()).samefile(self.data)
            )
        except psutil.AccessDenied:
            is_ours = self._answers(lines)
        except (IndexError, ValueError, OSError, psutil.NoSuchProcess):
            return None
        return int(lines[0]) if is_ours else None

    def start(self) -> Parameters:
        """Create and start the server if need be, and return its libpq parameters."""
        if not self._staging.exists() and (running := self.parameters()):
            return running
        with self._locked():
            if not self.data.exists():
                self._create(find_postgis())
            return self._launch()

    def stop(self) -> bool:
        """Stop the server, and say whether it was running."""
        if self.pid() is None:
            return False
        with self._locked():
            self._halt()
        return True

    def version(self) -> int | None:
        """The major version of PostgreSQL that made the data folder, if there is one."""
        marker = self.data / "PG_VERSION"
        return int(marker.read_text()) if marker.exists() else None

    def installation(self) -> Installation:
        """The PostgreSQL that last ran the data folder, or else another of its major version."""
        version = self.version()
        marker = self.data / "programs"
        last = installation_in(Path(marker.read_text("utf-8"))) if marker.exists() else None
        is_usable = last is not None and last.has_postgis and last.version == version
        if last and is_usable and not os.environ.get("GEODB_PG_BIN"):
            return last
        try:
            return find_postgis(version)
        except GeodbError as error:
            if last and is_usable:
                return last
            others = [item.version for item in installations() if item.version != version]
            if not version or not others:
                raise
            move = f" `geodb db upgrade-server` can then move it to {others[0]}."
            raise GeodbError(
                f"the private server's data in {self.data} was made by PostgreSQL {version}, and "
                f"the installed PostgreSQL {others[0]} cannot open it. The data is unchanged, and "
                f"needs {version} again.{move * (others[0] > version)}\n{error}"
            ) from None

    @contextmanager
    def successor(self, installation: Installation) -> Iterator[tuple[Parameters, Parameters]]:
        """Yield this server, closed to other clients, and an empty one of another version.

        If the block succeeds the new data folder takes over, and the old becomes `retired`.
        """
        with self._locked():
            self.installation()
            retired = self.retired(self.version())
            if retired.exists():
                raise GeodbError(f"{retired} is in the way. Move or delete it, and try again.")
            following = PrivateServer(self._staging, use_tcp=self._use_tcp)
            try:
                self._staging.mkdir()
                self._halt()
                if self._use_tcp:
                    shutil.copy(self.home / "password", self._staging)
                following._create(installation)
                yield self._launch(_PORT + 1), following._launch()
                following._halt()
                self._halt()
                self.data.rename(retired)
            finally:
                self._end_succession()

    def retired(self, version: int | None) -> Path:
        """Where the data folder of an earlier major version is kept."""
        return self.home / f"old-data-{version}"

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Take turns with other commands, and clear up after a killed change of version."""
        try:
            self.home.mkdir(mode=_CLOSED, parents=True, exist_ok=True)
            with filelock.FileLock(self.home / "server.lock"):
                self._end_succession()
                yield
        except OSError as error:
            raise GeodbError(
                f"cannot run the private server in {self.home}: {error}. "
                "Set GEODB_HOME to a folder you can write to."
            ) from error

    def _end_succession(self) -> None:
        """Put the new data folder in place if the old was retired, and otherwise discard it."""
        if self._staging.exists():
            following = PrivateServer(self._staging)
            following._halt()
            self._halt()
            if following.data.exists() and not self.data.exists():
                following.data.rename(self.data)
            shutil.rmtree(self._staging)

    def _halt(self) -> None:
        """Shut down fast, by a signal where there are any: the programs may have been removed."""
        if (pid := self.pid()) is None:
            return
        if sys.platform == "win32":
            self._run(self.installation(), self.data, "pg_ctl", "stop", "-m", "fast", "-w")
            return
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGINT)
        deadline = time.monotonic() + _PATIENCE_S
        while self.pid() == pid:
            if time.monotonic() > deadline:
                raise GeodbError(f"the private server does not stop. See {self.log}.")
            time.sleep(0.02)

    def _is_cut_off(self) -> bool:
        """Whether the server's socket has gone, as when temporary files are cleaned away."""
        lines = self._pid_file()
        has_socket = len(lines) > 7 and lines[7].strip() == "ready" and bool(lines[4])
        return has_socket and not Path(lines[4], f".s.PGSQL.{lines[3]}").exists()

    def _pid_file(self) -> list[str]:
        try:
            return (self.data / "postmaster.pid").read_text().splitlines()
        except OSError:
            return []

    def _answers(self, lines: list[str]) -> bool:
        """Whether something listens where the pid file says, for a process we may not inspect."""
        try:
            if lines[4]:
                with socket.socket(socket.AF_UNIX) as probe:
                    probe.connect(f"{lines[4]}/.s.PGSQL.{lines[3]}")
            else:
                socket.create_connection(("127.0.0.1", int(lines[3])), timeout=5).close()
        except (OSError, IndexError):
            return False
        return True

    def _create(self, installation: Installation) -> None:
        """Build the data folder under another name, so that a killed run leaves no half of it."""
        for leftover in self.home.glob("data-*"):
            shutil.rmtree(leftover, ignore_errors=True)
        fresh = self.home / f"data-{secrets.token_hex(4)}"
        _closed_folder(fresh)
        options = ["-U", ROLE, "-E", "UTF8", "--locale=C", "--auth=reject"]
        password = self.home / "password"
        if self._use_tcp and not (password.exists() and password.read_text()):
            password.touch(mode=0o600)
            password.write_text(secrets.token_urlsafe(24))
        self._run(installation, fresh, "initdb", *options)
        with (fresh / "postgresql.conf").open("a") as settings:
            settings.write(_SETTINGS)
        if self._use_tcp:
            statement = f"ALTER ROLE {ROLE} PASSWORD '{password.read_text()}'\n"
            self._run(installation, fresh, "postgres", "--single", stdin=statement, last="postgres")
            (fresh / "pg_hba.conf").write_text("host all all 127.0.0.1/32 scram-sha-256\n")
        else:
            import pwd

            (fresh / "pg_hba.conf").write_text("local all all peer map=owner\n")
            owner = pwd.getpwuid(os.geteuid()).pw_name
            (fresh / "pg_ident.conf").write_text(f'owner "{owner}" {ROLE}\n')
        _remember(installation, fresh)
        fresh.rename(self.data)

    def _launch(self, port: int = _PORT) -> Parameters:
        """Start the server, or wait for one that is recovering or shutting down."""
        attempts = 0
        deadline = time.monotonic() + _PATIENCE_S
        while not (running := self.parameters()):
            if self._is_cut_off():
                self._halt()
            if self.pid() is None:
                attempts += 1
                installation = self.installation()
                try:
                    self._start_process(installation, port)
                except GeodbError:
                    # The backends of a killed server need a moment to notice and exit.
                    if attempts == 5:
                        raise
                    time.sleep(attempts / 2)
            if time.monotonic() > deadline:
                raise GeodbError(f"the private server is not ready. See {self.log}.")
            time.sleep(0.02)
        return running

    def _start_process(self, installation: Installation, port: int) -> None:
        if self._use_tcp:
            with socket.create_server(("127.0.0.1", 0)) as probe:
                listen = f"port = {probe.getsockname()[1]}\nlisten_addresses = '127.0.0.1'\n"
            folder = ""
        else:
            listen = f"port = {port}\nlisten_addresses = ''\n"
            folder = str(self._socket_folder())
            Path(folder, f".s.PGSQL.{port}.lock").unlink(missing_ok=True)
        (self.data / "listen.conf").write_text(f"{listen}unix_socket_directories = '{folder}'\n")
        (self.data / "listen.conf").chmod(0o644)
        # PostgreSQL trusts a stale pid file whose number a new process has. With a number that
        # none can have, it still checks that no old backend is attached to its shared memory.
        if lines := self._pid_file():
            pid_file = self.data / "postmaster.pid"
            if len(lines) < 7:
                pid_file.unlink()
            else:
                pid_file.write_text("\n".join([str(2**31 - 1), *lines[1:7]]) + "\n")
        self._run(installation, self.data, "pg_ctl", "start", "-w", "-t", str(_PATIENCE_S))
        _remember(installation, self.data)

    def _socket_folder(self) -> Path:
        """A closed folder whose path is short enough for a socket and stays the same."""
        folder = self.home / "run"
        is_plain = str(folder).isascii() and not set(str(folder)) & set(" ,'\"\\")
        if _service_account() or not is_plain or len(str(folder)) > _SOCKET_PATH_BYTES:
            marker = self.home / "socket-folder"
            if not marker.exists() or not _is_free_or_ours(Path(marker.read_text())):
                marker.write_text(f"/tmp/geodb-{secrets.token_hex(6)}")
            folder = Path(marker.read_text())
        _closed_folder(folder)
        return folder

    def _run(
        self,
        installation: Installation,
        data: Path,
        program: str,
        *arguments: str,
        stdin: str = "",
        last: str | None = None,
    ) -> None:
        """Run a server program on a data folder, logging its output."""
        extra: dict[str, Any] = {}
        path = str(data)
        handle = None
        if account := _service_account():
            extra = {"user": account[0], "group": account[1], "extra_groups": []}
            if sys.platform == "linux":
                # The account may not cross root's folders, but can use one opened for it.
                handle = os.open(data, os.O_RDONLY | os.O_DIRECTORY)
                path, extra["pass_fds"] = f"/proc/self/fd/{handle}", [handle]
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("PG", "GEODB_"))}
        try:
            with self.log.open("ab") as log:
                done = subprocess.run(
                    [installation.program(program), *arguments, "-D", path, *filter(None, [last])],
                    input=stdin.encode(),
                    stdout=log,
                    stderr=log,
                    cwd=data.anchor,
                    env=environment | {"LC_ALL": "C"},
                    start_new_session=True,
                    **extra,
                )
        finally:
            if handle is not None:
                os.close(handle)
        if done.returncode:
            tail = "\n".join(self.log.read_text(errors="replace").splitlines()[-6:])
            raise GeodbError(f"{program} failed for the private server. {self.log} ends:\n{tail}")


def _remember(installation: Installation, data: Path) -> None:
    (data / "programs").write_text(str(installation.folder.absolute()), "utf-8")


def _service_account() -> tuple[int, int] | None:
    """The user and group to run as when we are root, which PostgreSQL refuses to be."""
    if sys.platform == "win32" or os.geteuid() != 0:
        return None
    import pwd

    for name in ("postgres", "_postgres", "daemon"):
        try:
            entry = pwd.getpwnam(name)
        except KeyError:
            continue
        return entry.pw_uid, entry.pw_gid
    raise GeodbError("PostgreSQL will not run as root. Add a user named postgres, or use another.")


def _closed_folder(folder: Path) -> None:
    folder.mkdir(mode=_CLOSED, exist_ok=True)
    if account := _service_account():
        os.chown(folder, *account, follow_symlinks=False)


def _is_free_or_ours(folder: Path) -> bool:
    try:
        status = folder.lstat()
    except FileNotFoundError:
        return True
    owner = (_service_account() or [os.geteuid()])[0]
    return stat.S_ISDIR(status.st_mode) and status.st_uid == owner and not status.st_mode & 0o077
