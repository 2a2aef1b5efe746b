"""JSON that reads back from either database just as it was written."""

import json
from functools import partial
from typing import Any

from django.db import models
from django.db.models.fields.json import KeyTransform, KeyTransformFactory


class ExactJSON(models.JSONField):
    """Stored as text. PostgreSQL's `jsonb` sorts keys, makes 1e20 an integer, and refuses NUL.

    A query may select or compare a key's value, as `result__events`. Other lookups need `jsonb`.
    """

    def db_type(self, connection: Any) -> str:
        return "text"

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> str:
        return json.dumps(value, cls=self.encoder, allow_nan=False)

    def get_transform(self, name: str) -> Any:
        found = super().get_transform(name)
        return partial(_Key, name) if isinstance(found, KeyTransformFactory) else found


class _Key(KeyTransform):
    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, params, keys = self.preprocess_lhs(compiler, connection)
        # PostgreSQL stops at an escaped NUL anywhere in the text, so escapes are masked meanwhile.
        plain, masked = r"\u", r"\u007e"
        sql = f"replace((replace({column}, %s, %s)::json #> %s)::text, %s, %s)"
        return sql, (*params, plain, masked, keys, masked, plain)
