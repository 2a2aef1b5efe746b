"""Zip archives and JSON, which can both be made to fill the memory from a small file."""

import io
import zipfile
from collections.abc import Iterator
from copy import copy

from reliability import limits
from reliability.errors import InputError, Place, Problem

_MEMBER = b"PK\x01\x02"
_CHUNK = 1 << 20
# Real documents spend more characters than this on each value.
_CHARACTERS_A_VALUE, _FEW_VALUES = 8, 2_000_000


def most_unpacked(packed: int) -> int:
    return min(limits.UNPACKED_BYTES, max(limits.FILE_BYTES, limits.UNPACKED_RATIO * packed))


def open_archive(data: bytes, file: str) -> zipfile.ZipFile:
    """Raises `InputError` if its directory passes a limit. Read its members with `chunks`."""

    def refusal(message: str) -> InputError:
        return InputError(
            Problem("too-large", message, Place(file), "Split it into smaller files.")
        )

    if data.count(_MEMBER) > limits.ARCHIVE_MEMBERS:
        raise refusal(f"The archive passes the limit of {limits.ARCHIVE_MEMBERS:,} members.")
    archive = zipfile.ZipFile(io.BytesIO(data))
    # Other methods than these unpack a whole block at once, however little is asked for.
    if {part.compress_type for part in archive.infolist()} - {0, zipfile.ZIP_DEFLATED}:
        raise zipfile.BadZipFile("It is packed by an unknown method.")
    size = sum(part.file_size for part in archive.infolist())
    if size > limits.UNPACKED_BYTES:
        raise refusal(
            f"Unpacked, the file is past the limit of {limits.UNPACKED_BYTES // 10**6} MB."
        )
    if size > most_unpacked(len(data)):
        raise refusal(f"Unpacked, the file is over {limits.UNPACKED_RATIO} times as large.")
    return archive


def chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member's content. Raises `BadZipFile` if there is more of it than the directory says."""
    longer, size = copy(part), 0
    longer.file_size += 1
    with archive.open(longer) as stream:
        while chunk := stream.read(_CHUNK):
            if (size := size + len(chunk)) > part.file_size:
                raise zipfile.BadZipFile("A member is larger than the directory says.")
            yield chunk


def check_json(data: bytes, file: str = "") -> None:
    """Refuse millions of tiny values, which take thirty times their bytes once they are read."""
    values = sum(map(data.count, (b",", b"[", b"{")))
    if values > max(_FEW_VALUES, len(data) // _CHARACTERS_A_VALUE):
        message = f"The JSON holds {values:,} values with next to nothing in them."
        raise InputError(Problem("too-large", message, Place(file)))
