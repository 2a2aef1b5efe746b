"""Putting a backup's rows in place of a database's own. The caller holds the transaction."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection, models

from hazop.backups import schema
from hazop.backups.archive import Reader, Row
from hazop.records.fields import ExactJSON

BATCH_ROWS, BATCH_CHARACTERS = 1000, 10**7
_UNFIT = re.compile("[\0\ud800-\udfff]")

quote = connection.ops.quote_name


def check(backup: Reader, tables: dict[str, schema.Model]) -> None:
    held = {name: sorted(table.columns) for name, table in backup.manifest.tables.items()}
    wanted = {name: sorted(schema.fields(model)) for name, model in tables.items()}
    for name in sorted(held.keys() | wanted.keys()):
        if held.get(name) != wanted.get(name):
            raise backup.damaged(f"The table {name} is not as its migrations say.")


def empty(model: schema.Model) -> None:
    # Not TRUNCATE, after which a backup that is under way would find the table empty.
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")


def replace(backup: Reader, tables: dict[str, schema.Model]) -> list[str]:
    """Returns a note on each thing that PostgreSQL could not take as it was."""
    postgres = connection.vendor == "postgresql"
    notes = list(_widen(backup, tables)) if postgres else []
    mended: Counter[str] = Counter()
    for model in tables.values():
        empty(model)
    with connection.cursor() as cursor:
        for name, model in tables.items():
            columns = backup.manifest.tables[name].columns
            names, marks = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
            insert = f"INSERT INTO {quote(name)} ({names}) VALUES ({marks})"
            for batch in _batches(backup, model, mended if postgres else None):
                cursor.executemany(insert, batch)
            if postgres and model._meta.auto_field:
                _pass_ids(cursor, name, model._meta.auto_field.column)
    return notes + [
        f"{place}: PostgreSQL cannot hold a NUL character, so U+FFFD stands for it in {rows} rows."
        for place, rows in mended.items()
    ]


def _widen(backup: Reader, tables: dict[str, schema.Model]) -> Iterator[str]:
    for name, model in tables.items():
        for column, field in schema.fields(model).items():
            if column in backup.manifest.tables[name].oversize:
                wide = "varchar" if isinstance(field, models.CharField) else "bigint"
                with connection.cursor() as cursor:
                    cursor.execute(f"ALTER TABLE {quote(name)} ALTER {quote(column)} TYPE {wide}")
                yield f"{name}.{column} has been widened, to keep a value that is past its limit."


def _batches(
    backup: Reader, model: schema.Model, mended: Counter[str] | None
) -> Iterator[list[Row]]:
    name = model._meta.db_table
    fields = [schema.fields(model)[column] for column in backup.manifest.tables[name].columns]
    batch: list[Row] = []
    size = 0
    try:
        for row in backup.rows(name):
            size += sum(len(value) for value in row if isinstance(value, str))
            batch.append([_stored(*pair, mended) for pair in zip(fields, row, strict=True)])
            if len(batch) >= BATCH_ROWS or size >= BATCH_CHARACTERS:
                yield batch
                batch, size = [], 0
    except (ValueError, TypeError, ValidationError) as error:
        raise backup.damaged(f"The table {name} has a row that cannot be read.") from error
    if batch:
        yield batch


def _stored(field: Any, value: Any, mended: Counter[str] | None) -> Any:
    is_json = isinstance(field, models.JSONField)
    if mended is not None and isinstance(value, str):
        binary = is_json and field.db_type(connection) == "jsonb"
        given = json.loads(value) if binary else value
        if (fit := _fit(given)) != given:
            mended[f"{field.model._meta.db_table}.{field.column}"] += 1
            value = json.dumps(fit) if binary else fit
    if isinstance(value, str) and is_json and not isinstance(field, ExactJSON):
        # SQLite compares JSON as text, and PostgreSQL spells it in a way of its own.
        return json.dumps(json.loads(value))
    if is_json or value is None:
        return value
    return field.get_db_prep_save(field.to_python(value), connection)


def _fit(value: Any) -> Any:
    if isinstance(value, dict):
        return {_fit(key): _fit(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return list(map(_fit, value))
    return _UNFIT.sub("\ufffd", value) if isinstance(value, str) else value


def _pass_ids(cursor: Any, table: str, column: str) -> None:
    """Never back, as on SQLite: a cache or a script may remember an id that has been replaced."""
    sequence = "pg_get_serial_sequence(%s, %s)"
    cursor.execute(
        f"SELECT setval({sequence}, max({quote(column)})) FROM {quote(table)} "
        f"HAVING max({quote(column)}) > coalesce(pg_sequence_last_value({sequence}), 0)",
        [quote(table), column] * 2,
    )
