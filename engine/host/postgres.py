"""Talk to a PostgreSQL server, and ask it which tables a connection's text really means."""

from __future__ import annotations

import re
from typing import Any
from urllib.parse import parse_qsl, unquote, urlsplit

from qgis import core
from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ...core.errors import FileError
from ...core.storage.sqlite import identifier, mentions

# QGIS's type stubs lack these exceptions. Which one is raised depends on the version.
_ERRORS = vars(core)["QgsProviderConnectionException"], vars(core)["QgsException"]
# This is the same however a database is reached, and different on any other server.
_DATABASE_ID = "extract(epoch FROM pg_postmaster_start_time())::text || current_database()"


class ServerError(FileError):
    """An error in the server's own words."""


class Server:
    """Runs SQL through QGIS's connections, which know the user's stored credentials."""

    def __init__(self, uri: str) -> None:
        connection = QgsDataSourceUri(uri)
        connection.setDataSource("", "", "")
        registry: Any = QgsProviderRegistry.instance()
        metadata = registry.providerMetadata("postgres")
        self._connection = metadata.createConnection(connection.uri(False), {})

    def execute(self, *statements: str) -> list[list[Any]]:
        """Run the statements as one transaction, and return the rows of the last."""
        try:
            return self._connection.executeSql(";\n".join(statements))
        except _ERRORS as error:
            text = str(error).rpartition("ERROR:")[2]
            cause = re.split(r"\n(?:(?:HINT|CONTEXT|LINE \d+|QUERY):|\]$)", text)[0]
            raise ServerError(without_password(cause)) from None

    def has(self, relation: str) -> bool:
        """Whether a table or view of this quoted name exists."""
        return bool(self.execute(f"SELECT 1 WHERE to_regclass({literal(relation)}) IS NOT NULL"))

    def schema_for(self, uri: str) -> str:
        """The schema in which the table that `uri` names is created."""
        return (
            QgsDataSourceUri(uri).schema()
            or self.execute("SELECT coalesce(current_schema()::text, 'public')")[0][0]
        )


def without_password(message: str) -> str:
    """The message on one line, without the password of a connection that QGIS may quote."""
    return " ".join(re.sub(r"password=('(\\.|[^'])*'|\S*)", "", message).split())


def literal(text: str) -> str:
    """`text` as a string in PostgreSQL's SQL."""
    return "E'" + text.replace("\\", "\\\\").replace("'", "''") + "'"


def qualified(schema: str, table: str) -> str:
    """The quoted name of a table, after its schema's if that is given."""
    return ".".join(identifier(name) for name in (schema, table) if name)


def reads_table(source: str, destination: str) -> bool:
    """Whether the layer `source` is the table `destination`, or a view or query over it.

    Names that differ only in case count as one. If the server cannot say, the name decides.
    """
    try:
        return _identity(destination) in (_tables_read(source) or [_identity(source)])
    except ServerError:
        relation, table = (QgsDataSourceUri(uri).table() for uri in (source, destination))
        return mentions(relation, table)


def _identity(uri: str) -> list[str]:
    """The database, schema and name of the table that `uri` would create."""
    server = Server(uri)
    names = server.schema_for(uri), QgsDataSourceUri(uri).table()
    shortened = ", ".join(f"lower({literal(name)}::name::text)" for name in names)
    return server.execute(f"SELECT {_DATABASE_ID}, {shortened}")[0]


def _tables_read(uri: str) -> list[list[str]]:
    """The `_identity` of each table that a layer reads; none if it is yet to be made."""
    layer = QgsDataSourceUri(uri)
    is_query = layer.table().startswith("(") and layer.table().endswith(")")
    relation = f"{layer.table()} AS query" if is_query else qualified(layer.schema(), layer.table())
    server = Server(uri)
    if not is_query and not server.has(relation):
        return []
    # A query locks every table that it could read, even if it reads no row.
    return server.execute(
        f"SELECT FROM {relation} WHERE ({layer.sql() or 'true'}\n) LIMIT 0",
        f"SELECT {_DATABASE_ID}, lower(nspname::text), lower(relname::text) FROM pg_locks "
        "JOIN pg_class c ON c.oid = relation JOIN pg_namespace n ON n.oid = relnamespace "
        "WHERE pid = pg_backend_pid()",
    )


def from_gdal(connection: str, layer: str, sql: str = "") -> str:
    """QGIS's text for GDAL's `PG:…` or `postgresql://…`, and its `schema.table(geometry)`."""
    connection = re.sub("^PG:", "", connection, flags=re.IGNORECASE)
    if connection.startswith("postgresql://"):
        url = urlsplit(connection)
        host = re.sub(r"^.*@|:\d+$|[\[\]]", "", url.netloc)
        parts = {"host": host, "port": url.port, "dbname": url.path[1:]}
        parts.update(user=url.username, password=url.password)
        settings = {key: unquote(str(value)) for key, value in parts.items() if value}
        settings.update(parse_qsl(url.query))
        connection = " ".join(
            "{}='{}'".format(key, re.sub(r"(['\\])", r"\\\1", value))
            for key, value in settings.items()
        )
    uri = QgsDataSourceUri(connection)
    named = layer or uri.param("tables")
    schema, _, table = re.sub(r"\(.*\)$", "", named).rpartition(".")
    schema = schema or uri.param("active_schema") or uri.param("schemas").partition(",")[0]
    for key in ("active_schema", "schemas", "tables"):
        uri.removeParam(key)
    if re.match(r"\s*(select|with)\b", sql, re.IGNORECASE):
        schema, table, sql = "", f"({sql})", ""
    uri.setDataSource(schema, table, "", sql)
    return uri.uri(False)
