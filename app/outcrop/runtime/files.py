"""Writing files so that a failure never spoils the one already there."""

import os
import re
import secrets
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from outcrop.errors import OutcropError, Refusal
from outcrop.runtime.file_locks import when_unlocked

ANOTHER_PLACE = "Choose another place."
_WRITABLE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


@contextmanager
def replacing(
    path: Path, before_replacing: Callable[[], None] = lambda: None
) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only once everything is on the disk.

    `before_replacing` is called at the last moment, and may raise an error to keep the old file.
    """
    refuse_protected(path)
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe cannot be replaced, and a folder fails here with its reason.
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        draft = target.with_name(f".outcrop-{secrets.token_hex(6)}.part")

        def put_in_place() -> None:
            before_replacing()
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)

        stream = draft.open("xb")
        try:
            with stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            when_unlocked(put_in_place, f"Cannot write {path}.")
        finally:
            with suppress(OSError):  # a scanner may hold it, and that must not hide the first error
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def make_folder(path: Path) -> None:
    """Make a folder and its parents, unless it is there already."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def is_protected(path: Path) -> bool:
    """Say whether a file is write-protected. A rename would replace it regardless."""
    try:
        mode = path.stat().st_mode
    except OSError:
        return False
    # The system lets an administrator write to anything, so the file's own bits count too.
    return stat.S_ISREG(mode) and not (mode & _WRITABLE and os.access(path, os.W_OK))


def refuse_protected(path: Path) -> None:
    """Raise an error if there is a write-protected file at this path."""
    if is_protected(path):
        raise Refusal(f"Cannot write {path}: it is write-protected. {ANOTHER_PLACE}")


def refuse_locked(path: Path) -> None:
    """Raise an error if another program keeps the file at this path from being replaced."""
    if path.is_file():
        with suppress(OSError):  # writing it will say why
            # Giving a file its own name changes nothing, but needs what replacing it needs.
            when_unlocked(lambda: path.rename(path), f"Cannot write {path}.")


def cannot_write(path: Path, error: OSError) -> OutcropError:
    """Word a failure to write for the analyst."""
    return OutcropError(f"Cannot write {path}: {error.strerror or error}. {ANOTHER_PLACE}")


def readable(name: str) -> str:
    """Make a file's name, or a text that holds one, fit to be shown and stored.

    Python keeps the bytes of a name that is not UTF-8 as lone surrogates, which no other library
    takes. They are read as Windows-1252, in which most such names were made.
    """

    def letter(found: re.Match[str]) -> str:
        byte = ord(found[0]) - 0xDC00
        return bytes([byte]).decode("cp1252", "replace") if 0x80 <= byte <= 0xFF else "\ufffd"

    return re.sub("[\ud800-\udfff]", letter, name)
