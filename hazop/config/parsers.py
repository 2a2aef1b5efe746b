"""The API's JSON, refused at the door if no database could hold it."""

import json
import math
import re
from typing import IO, Any

from django.conf import settings
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from reliability.formats.archives import check_json

_DEEPEST = 50
_NO_TEXT = re.compile("[\x00\ud800-\udfff]")


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        data = stream.read(most + 1)
        if len(data) > most:
            raise ParseError(f"The request is larger than the limit of {most // 10**6} MB.")
        check_json(data)
        try:
            value = json.loads(data)
        except ValueError as error:
            raise ParseError(f"JSON parse error - {error}") from None
        except RecursionError:
            raise _too_deep() from None
        _check(value, "The request", _DEEPEST)
        return value


def _too_deep() -> ParseError:
    return ParseError(f"The JSON is nested more than {_DEEPEST} levels deep.")


def _check(value: Any, name: str, room: int) -> None:
    if isinstance(value, str):
        if found := _NO_TEXT.search(value):
            raise ParseError(f"{name:.80} holds U+{ord(found[0]):04X}, which is no letter.")
    elif isinstance(value, float) and not math.isfinite(value):
        raise ParseError(f"{name:.80} holds a number that is not finite.")
    elif isinstance(value, dict | list) and not room:
        raise _too_deep()
    elif isinstance(value, dict):
        for key, each in value.items():
            _check(key, name, room)
            _check(each, key, room - 1)
    elif isinstance(value, list):
        for each in value:
            _check(each, name, room - 1)
