"""Unpacks compressed files, within the limits on size."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from typing import IO, Any

from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.source import File
from outcrop.runtime.progress import Progress

HAS_A_PASSWORD = "It is protected by a password. Save it without one."
ZIP_MAGIC = b"PK\3\4"

_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh91AY&SY": bz2, b"\xfd7zXZ\0": lzma}
_CHUNK_BYTES = 2**22
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


def unpacked(file: File, progress: Progress) -> File:
    """Return the file in a gzip, bzip2 or xz stream, or alone in a zip, or else the file itself."""
    for magic, module in _STREAMS.items():
        if file.data.startswith(magic):
            with _explaining_damage(), module.open(io.BytesIO(file.data)) as stream:
                data = b"".join(chunks(stream, len(file.data), progress))
            is_named_so = file.ending in (".gz", ".bz2", ".xz")
            return replace(
                file, data=data, name=file.name.rpartition(".")[0] if is_named_so else file.name
            )
    if file.data.startswith(ZIP_MAGIC):
        with opened_zip(file) as archive:
            names = [name for name in archive.namelist() if _is_content(name)]
            if len(names) == 1:
                with archive.open(names[0]) as stream:
                    data = b"".join(chunks(stream, len(file.data), progress))
                return replace(file, data=data, name=PurePosixPath(names[0]).name)
    return file


@contextmanager
def opened_zip(file: File) -> Iterator[zipfile.ZipFile]:
    """Open a zip archive whose stated sizes are within the limits, and explain any damage."""
    with _explaining_damage(), zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        limits.check_unpacking(len(file.data), sum(part.file_size for part in archive.infolist()))
        yield archive


def chunks(stream: IO[bytes], n_packed: int, progress: Progress) -> Iterator[bytes]:
    """Yield the unpacked bytes, and raise as soon as they are too many for the packed size."""
    packed = getattr(stream, "fileobj", None)
    n_unpacked = 0
    while chunk := stream.read(_CHUNK_BYTES):
        progress.check()
        n_unpacked += len(chunk)
        limits.check_unpacking(packed.tell() if packed else n_packed, n_unpacked)
        yield chunk


def _is_content(name: str) -> bool:
    return not name.endswith("/") and not name.startswith("__MACOSX/")


@contextmanager
def _explaining_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if "password" in str(error):
            raise OutcropError(HAS_A_PASSWORD) from error
        raise OutcropError(
            "It is compressed, and is cut short or damaged. Copy or save it again."
        ) from error
