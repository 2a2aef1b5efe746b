"""Keeps a web process small. Each thread would otherwise hold on to its largest upload."""

import ctypes
import gc
import platform

LARGE_BYTES = 2_000_000
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
_glibc = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def return_large_blocks() -> None:
    """Left alone, glibc raises these thresholds to fit the largest block that it has seen."""
    if _glibc:
        _glibc.mallopt(M_MMAP_THRESHOLD, LARGE_BYTES)
        _glibc.mallopt(M_TRIM_THRESHOLD, 2 * LARGE_BYTES)


def release() -> None:
    # A refused file stays in its traceback's cycles, and the collector counts no bytes.
    gc.collect()
    if _glibc:
        _glibc.malloc_trim(0)
