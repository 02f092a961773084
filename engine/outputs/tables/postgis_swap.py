"""The statements that put a new PostgreSQL table in an old one's place."""

from __future__ import annotations

from typing import Any

from ....core.reporting.messages import tr
from ....core.storage.files import cannot_write
from ....core.storage.sqlite import identifier
from ...host.postgres import Server, literal, qualified
from ...host.qgis_features import cut_to_bytes

_NAME_BYTES = 63  # PostgreSQL cuts longer names
# Each query is about the table whose name is {t}, and finds nothing if there is none.
_SEQUENCES = (
    "SELECT objid FROM pg_depend JOIN pg_class s ON s.oid = objid AND relkind = 'S' "
    "WHERE classid = 'pg_class'::regclass AND refobjid = {t}"
)
_OWNED = f"{_SEQUENCES} UNION SELECT indexrelid FROM pg_index WHERE indrelid = {{t}}"
_IS_SPECIAL = (
    "SELECT 1 FROM pg_class WHERE oid = {t} AND (relkind <> 'r' OR relrowsecurity "
    "OR EXISTS (SELECT FROM pg_inherits WHERE oid IN (inhrelid, inhparent)) "
    "OR oid IN (SELECT prrelid FROM pg_publication_rel))"
)
_VIEWS = (
    "SELECT DISTINCT format('CREATE OR REPLACE VIEW %s %s AS %s', v.oid::regclass, "
    "'WITH (' || array_to_string(reloptions, ',') || ')', rtrim(pg_get_viewdef(v.oid), ';')) "
    "FROM pg_depend JOIN pg_rewrite r ON r.oid = objid AND classid = 'pg_rewrite'::regclass "
    "JOIN pg_class v ON v.oid = ev_class AND relkind = 'v' WHERE refobjid = {t}"
)
_ROLE = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END"
_OPTION = "CASE WHEN is_grantable THEN ' WITH GRANT OPTION' ELSE '' END"
_GRANTS = (
    f"SELECT privilege_type, {_ROLE} || {_OPTION} FROM pg_class c, aclexplode(relacl) "
    "WHERE c.oid IN ({of}) AND grantee <> relowner"
)
_GRANTEES = (
    f"SELECT DISTINCT {_ROLE} FROM pg_class c, aclexplode(relacl) "
    "WHERE c.oid = {t} AND grantee <> relowner"
)
# The name and SQL of each constraint, index and trigger. The new table gets those that fit it.
_EXTRAS = (
    "SELECT conname::text, format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, "
    "conname, pg_get_constraintdef(oid)) FROM pg_constraint "
    "WHERE conrelid = {t} AND contype IN ('c', 'f', 'u', 'x') "
    "UNION ALL SELECT relname::text, pg_get_indexdef(c.oid) FROM pg_index "
    "JOIN pg_class c ON c.oid = indexrelid WHERE indrelid = {t} "
    "AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = c.oid AND conrelid = indrelid) "
    "UNION ALL SELECT tgname::text, pg_get_triggerdef(oid) || CASE tgenabled WHEN 'D' THEN "
    "format('; ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname) ELSE '' END "
    "FROM pg_trigger WHERE tgrelid = {t} AND NOT tgisinternal"
)
# The SQL that restores the columns' grants, the comment and the owner.
_SETTINGS = (
    "SELECT format('GRANT %s (%I) ON %s TO %s', privilege_type, attname, attrelid::regclass, "
    f"{_ROLE} || {_OPTION}) FROM pg_attribute, aclexplode(attacl) WHERE attrelid = {{t}} "
    "UNION ALL SELECT format('COMMENT ON TABLE %s IS %L', {t}, obj_description({t}, 'pg_class')) "
    "UNION ALL SELECT format('ALTER TABLE %s OWNER TO %s', oid::regclass, relowner::regrole) "
    "FROM pg_class WHERE oid = {t}"
)


class PostgisSwap:
    """Replaces `table`, which need not exist, by the table `temporary`. Both are in `schema`."""

    def __init__(self, server: Server, schema: str, temporary: str, table: str) -> None:
        self._server, self._schema = server, schema
        self._temporary, self._table = temporary, table

    def statements(self) -> list[str]:
        """The swap, for one transaction. It fails if more than views depend on the old table."""
        schema, temporary, table = self._schema, self._temporary, self._table
        name, aside = qualified(schema, table), f"{temporary}_old"
        if self._ask(_IS_SPECIAL):
            raise cannot_write(
                table,
                tr(
                    "it is a view, or a table with partitions, row security or replication, which "
                    "a new one would lack. Choose another name for the table."
                ),
            )
        final_names = self._final_names()
        statements = [
            "SET LOCAL lock_timeout = '5s'",
            f"ALTER TABLE IF EXISTS {name} RENAME TO {identifier(aside)}",
            f"ALTER TABLE {qualified(schema, temporary)} RENAME TO {identifier(table)}",
            # A view follows a renamed table, until it is defined again.
            *(view for (view,) in self._ask(_VIEWS)),
            f"DROP TABLE IF EXISTS {qualified(schema, aside)}",
            *(
                f"ALTER TABLE {qualified(schema, old)} RENAME TO {identifier(new)}"
                for old, new in final_names.items()
            ),
        ]
        if self._server.has(name):
            statements += self._grants(final_names)
            statements += [_if_possible(sql) for _, sql in self._ask(_EXTRAS)]
            statements += [_if_possible(sql) for (sql,) in self._ask(_SETTINGS)]
        return statements

    def extras(self) -> list[str]:
        """The names of the table's own constraints, indexes and triggers."""
        return [name for name, _ in self._ask(_EXTRAS)]

    def _grants(self, final_names: dict[str, str]) -> list[str]:
        """The SQL that gives the new table and its sequences the old grants, not the defaults."""
        name = qualified(self._schema, self._table)
        statements = [
            f"REVOKE ALL ON {name} FROM {role}" for (role,) in self._ask(_GRANTEES, self._temporary)
        ]
        sequences = self._ask(_names_of(_SEQUENCES), self._temporary)
        targets = {name: "{t}"}
        targets.update({qualified(self._schema, final_names[s]): _SEQUENCES for (s,) in sequences})
        for target, old in targets.items():
            grants = self._ask(_GRANTS.replace("{of}", old))
            statements += [f"GRANT {right} ON {target} TO {role}" for right, role in grants]
        return statements

    def _final_names(self) -> dict[str, str]:
        """For each new index and sequence, the name that it would have had without the swap."""
        others = self._ask(
            "SELECT relname::text FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace "
            f"WHERE nspname = {{schema}} AND c.oid NOT IN ({_OWNED})"
        )
        taken = {name for (name,) in others} | {cut_to_bytes(self._table, _NAME_BYTES)}
        names = {}
        for (name,) in self._ask(_names_of(_OWNED), self._temporary):
            before, _, after = name.partition(self._temporary)
            spare = len(name.encode()) - len(self._temporary) + 2
            table, count = cut_to_bytes(self._table, _NAME_BYTES - spare), 0
            while (new := f"{before}{table}{after}{count or ''}") in taken:
                count += 1
            names[name] = new
            taken.add(new)
        return names

    def _ask(self, query: str, table: str | None = None) -> list[list[Any]]:
        """Run one of the queries above, by default about the table that is being replaced."""
        name = literal(qualified(self._schema, table or self._table))
        return self._server.execute(
            query.format(t=f"to_regclass({name})", schema=literal(self._schema))
        )


def _names_of(query: str) -> str:
    return f"SELECT relname::text FROM pg_class WHERE oid IN ({query}) ORDER BY 1"


def _if_possible(statement: str) -> str:
    """Wrap a statement so that its failure is ignored, and does not end the transaction."""
    block = f"BEGIN EXECUTE {literal(statement)}; EXCEPTION WHEN OTHERS THEN NULL; END"
    return f"DO {literal(block)}"
