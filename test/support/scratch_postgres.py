"""A PostgreSQL cluster in a temporary folder, which listens only on a socket in that folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import psycopg2
import pytest

PORT = "54871"  # only part of the socket's name


class Cluster:
    def __init__(self, folder):
        self.folder = folder
        self.uri = f"dbname='gis' host={folder} port={PORT} user='surveyor'"

    def connect(self, user="surveyor", database="gis"):
        return psycopg2.connect(host=str(self.folder), port=PORT, user=user, dbname=database)

    def sql(self, text, **who):
        with closing(self.connect(**who)) as connection:
            connection.autocommit = True
            cursor = connection.cursor()
            cursor.execute(text)
            return cursor.fetchall() if cursor.description else None


@contextmanager
def started():
    """With PostGIS in the database gis, and the roles postgres, surveyor and reader."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found and os.environ.get("CI") != "true":
        pytest.skip("PostgreSQL is not installed")
    # Not under pytest's folder: the server's user cannot enter it, and a socket's path is short.
    folder = Path(tempfile.mkdtemp(prefix="gktm-pg-"))
    user = "postgres" if os.geteuid() == 0 else None  # the server will not run as root
    if user:
        shutil.chown(folder, user)

    def call(program, *arguments, check=True):
        command = [found[-1].with_name(program), "-D", folder / "data", *arguments]
        subprocess.run(command, user=user, cwd=folder, check=check, stdout=subprocess.DEVNULL)

    with pytest.MonkeyPatch.context() as patch:
        # A connection that names no host or port comes here too.
        for name in [name for name in os.environ if name.startswith("PG")]:
            patch.delenv(name)
        patch.setenv("PGHOST", str(folder))
        patch.setenv("PGPORT", PORT)
        patch.setenv("PGSERVICEFILE", str(folder / "services"))
        try:
            call("initdb", "--no-sync", "-A", "trust", "-U", "postgres", "-E", "UTF8", "--locale=C")
            options = f"-c listen_addresses= -k {folder} -p {PORT} -c fsync=off -c jit=off"
            call("pg_ctl", "-o", options, "-l", folder / "log", "-w", "start")
            cluster = Cluster(folder)
            for statement in (
                "CREATE ROLE surveyor LOGIN; CREATE ROLE reader LOGIN",
                "CREATE DATABASE gis OWNER surveyor",
            ):
                cluster.sql(statement, user="postgres", database="postgres")
            cluster.sql("CREATE EXTENSION postgis", user="postgres")
            yield cluster
        finally:
            call("pg_ctl", "-m", "immediate", "-w", "stop", check=False)
            shutil.rmtree(folder)
