"""Keeps a web process small. Each thread would otherwise hold on to its largest upload."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager

LARGE_BYTES = 2_000_000
# As high as glibc raises its threshold by itself, to save calls to the system.
USUAL_BYTES = 32 * 2**20
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


@contextmanager
def given_back() -> Iterator[None]:
    _keep_blocks_below(LARGE_BYTES)
    try:
        yield
    finally:
        # A refused file stays in its traceback's cycles, and the collector counts no bytes.
        gc.collect()
        if _glibc:
            _glibc.malloc_trim(0)
        _keep_blocks_below(USUAL_BYTES)


def _keep_blocks_below(size: int) -> None:
    if _glibc:
        _glibc.mallopt(M_MMAP_THRESHOLD, size)
        _glibc.mallopt(M_TRIM_THRESHOLD, 2 * size)
