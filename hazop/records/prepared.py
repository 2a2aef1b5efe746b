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


def prepared(build: Callable[..., models.QuerySet]) -> Callable[..., list[Any]]:
    """Turn a function that gives a query into one that gives its objects.

    It may use arguments of the types in FIELDS only as values to compare with. Any other, such as a
    model, makes a query of its own. Annotations work; `select_related` and `values` do not.
    """

    @cache
    def compiled(*shapes: Any) -> tuple[Any, str, tuple[Any, ...]]:
        slots = [_Slot(i, FIELDS[s]) if s in FIELDS else s for i, s in enumerate(shapes)]
        query = build(*slots)
        return query.model, *query.query.sql_with_params()

    @wraps(build)
    def run(*values: Any) -> list[Any]:
        if any(type(value) is int and abs(value) >= 2**63 for value in values):
            return []
        shapes: list[Any] = [type(v) if type(v) in FIELDS else v for v in values]
        model, sql, params = compiled(*shapes)
        filled = [
            p.output_field.get_db_prep_value(values[p.index], connection)
            if isinstance(p, _Slot)
            else p
            for p in params
        ]
        return list(model.objects.raw(sql, filled))

    return run
