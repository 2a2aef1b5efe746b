"""Queries whose SQL is compiled once.

Django takes many times longer to compile a small query than the database takes to answer it. Use
this only for what every poll or keystroke asks.
"""

from collections.abc import Callable
from datetime import datetime
from functools import cache, wraps
from typing import Any
from uuid import UUID

from django.db import connection, models

FIELDS: dict[type, models.Field] = {
    int: models.BigIntegerField(),
    str: models.TextField(),
    UUID: models.UUIDField(),
    datetime: models.DateTimeField(),
}


class _Slot(models.Expression):
    """Stands for an argument, in the query and then in its parameters."""

    def __init__(self, index: int, field: models.Field) -> None:
        super().__init__(output_field=field)
        self.index = index

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, list[Any]]:
        return "%s", [self]


class _Query:
    """A query's SQL, and how its rows become objects."""

    def __init__(self, query: models.QuerySet) -> None:
        compiler: Any = query.query.get_compiler(query.db)
        self.model, self.compiler = query.model, compiler
        self.sql, self.params = compiler.as_sql()
        columns = [column for column, *_ in compiler.select]
        self.converters = compiler.get_converters(columns)
        self.places = compiler.klass_info["select_fields"]
        self.names = [columns[place].target.attname for place in self.places]

    def run(self, values: tuple[Any, ...]) -> list[Any]:
        filled = [
            p.output_field.get_db_prep_value(values[p.index], connection)
            if isinstance(p, _Slot)
            else p
            for p in self.params
        ]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, filled)
            rows = cursor.fetchall()
        return list(map(self._object, self.compiler.apply_converters(rows, self.converters)))

    def _object(self, row: list[Any]) -> models.Model:
        found = self.model.from_db(self.compiler.using, self.names, [row[n] for n in self.places])
        for name, place in self.compiler.annotation_col_map.items():
            setattr(found, name, row[place])
        return found


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    """Turn a function that gives a query into one that gives its objects.

    It may use arguments of the types in FIELDS only as values to compare with. Any other, such as a
    model, makes a query of its own. Annotations work; `select_related` and `values` do not.
    """

    @cache
    def compiled(*shapes: Any) -> _Query:
        return _Query(
            build(*(_Slot(i, FIELDS[s]) if s in FIELDS else s for i, s in enumerate(shapes)))
        )

    @wraps(build)
    def run(*values: Any) -> list[Any]:
        if any(type(value) is int and abs(value) >= 2**63 for value in values):
            return []
        shapes: list[Any] = [type(v) if type(v) in FIELDS else v for v in values]
        return compiled(*shapes).run(values)

    return run
