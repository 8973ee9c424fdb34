"""Says where a table comes from, and loads its bytes."""

import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from core_cy.buffers import filled_bytes
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.runtime.file_locks import when_unlocked
from outcrop.runtime.files import readable
from outcrop.runtime.threads import thread_count

_BYTES_PER_PIECE = 2**23
_INVALID_NAME = 123
"""Windows's error for a name that no file can have, such as a pattern that matched none."""


@dataclass(frozen=True)
class Source:
    """Names a file or the files of a study, or holds text that was pasted."""

    name: str
    path: Path | None = None
    pasted: str = field(default="", repr=False)
    parts: tuple["Source", ...] = ()
    """The files of a study, whose names are distinct."""

    @classmethod
    def of(cls, path: Path) -> "Source":
        """Return the source for a path."""
        return cls(readable(path.name or str(path)), path)

    @property
    def ending(self) -> str:
        """Return the ending of the path in lower case, with its dot."""
        return self.path.suffix.lower() if self.path else ""

    @property
    def is_folder(self) -> bool:
        """Say whether the path is that of a folder."""
        return self.path is not None and os.path.isdir(self.path)  # noqa: PTH112 - never raises

    @property
    def is_project(self) -> bool:
        """Say whether the file is named as an Outcrop project."""
        return not self.parts and self.ending == ".outcrop"

    def load(self) -> "File":
        """Load the bytes, and raise if there are none."""
        data = contents_of(self.path) if self.path else self.pasted.encode(errors="replace")
        if not data:
            raise OutcropError("It is empty.")
        # In a study, the name may have a folder or a number as well.
        return File(data, readable(self.path.name) if self.path else self.name, self.path)


@dataclass(frozen=True)
class File:
    """Holds the bytes of a source, with its name."""

    data: bytes = field(repr=False)
    name: str
    path: Path | None
    """For finding the files that some formats keep beside it."""

    @property
    def ending(self) -> str:
        """Return the ending of the name in lower case, with its dot."""
        return Path(self.name).suffix.lower()

    def find_sibling(self, *names: str) -> Path | None:
        """Return the first of the named files that is in this file's folder, if any is."""
        paths = [self.path.with_name(name) for name in names] if self.path else []
        return next(filter(Path.is_file, paths), None)


def contents_of(path: Path) -> bytes:
    """Return the bytes of a file, or raise an error that says why they cannot be read."""
    try:
        if path.is_dir():
            raise OutcropError("It is a folder. Choose a file in it.")
        if path.is_char_device() or path.is_block_device():
            raise OutcropError("It is a device, not a file.")
        size = path.stat().st_size
        limits.check_bytes(size)
        if size < _BYTES_PER_PIECE:
            return when_unlocked(path.read_bytes)
        return when_unlocked(lambda: filled_bytes(size, partial(_read_in_pieces, path)))
    except (OSError, ValueError) as error:
        if isinstance(error, FileNotFoundError) or getattr(error, "winerror", 0) == _INVALID_NAME:
            raise OutcropError(f"There is no such file in {path.absolute().parent}.") from error
        raise OutcropError(f"{getattr(error, 'strerror', None) or error}.") from error


def _read_in_pieces(path: Path, memory: memoryview) -> None:
    def read(start: int) -> None:
        piece = memory[start : start + _BYTES_PER_PIECE]
        with path.open("rb") as stream:
            stream.seek(start)
            if stream.readinto(piece) < len(piece):
                raise OutcropError("It changed while it was being read. Try again.")

    # Not map_in_threads, which on failure leaves calls running: these write to borrowed memory.
    with ThreadPoolExecutor(thread_count()) as pool:
        list(pool.map(read, range(0, len(memory), _BYTES_PER_PIECE)))
