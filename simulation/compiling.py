"""Compiling a model's functions, once for each shape of model."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from sys import modules
from typing import Any

import numba

from simulation.generating import FUNCTIONS
from simulation.kernel import intrinsics

_FLOATS = numba.types.CPointer(numba.float64)
_SIGNATURE = numba.void(_FLOATS, _FLOATS, _FLOATS, numba.types.CPointer(numba.int64), _FLOATS)


@lru_cache(maxsize=32)
def compiled(source: str) -> dict[str, Any]:
    """By name, the C functions of a source from `generating`."""
    digest = hashlib.sha256(source.encode() + Path(intrinsics.__file__).read_bytes())
    name = f"guideword_model_{digest.hexdigest()[:32]}"
    with _stored(f"{name}.py", source) as (path, is_kept):
        spec = spec_from_file_location(name, path)
        assert spec and spec.loader
        # Numba finds a cached function's module again by its name.
        module = modules[name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        compile_ = numba.cfunc(_SIGNATURE, cache=is_kept, error_model="numpy")
        return {function: compile_(getattr(module, function)) for function in FUNCTIONS}


@contextmanager
def _stored(name: str, source: str) -> Iterator[tuple[Path, bool]]:
    """A file in the user's cache, beside which Numba keeps its code; or else a passing one."""
    path = None
    with suppress(OSError, RuntimeError):
        path = _write(_cache() / name, source)
    if path:
        yield path, True
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield _write(Path(folder) / name, source), False


def _cache() -> Path:
    given = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(given or Path.home() / ".cache") / "guideword" / "models"


def _write(path: Path, source: str) -> Path:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # Made in any case, since it shows that the folder can be written to.
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(source)
    if path.exists() and path.read_text() == source:
        os.unlink(draft.name)
    else:
        os.replace(draft.name, path)
    return path
