"""Saving and opening a project."""

import json
import zipfile
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path
from tokenize import TokenError

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.project import Project
from outcrop.project.storage import kinds
from outcrop.project.storage.arrays import ArrayReader, ArrayWriter
from outcrop.project.storage.migrations import LaterVersion, upgrade
from outcrop.project.storage.objects import ObjectWriter, build, last_record
from outcrop.project.storage.records import Record, records_under
from outcrop.readers import limits
from outcrop.runtime.file_locks import when_unlocked
from outcrop.runtime.files import readable, refuse_locked, replacing
from outcrop.runtime.progress import Progress
from outcrop.version import VERSION

FORMAT = "outcrop-project"
FORMAT_VERSION = 2
"""Of the container. Each kind of record in it has a version of its own."""
_MANIFEST = "manifest.json"
_OBJECTS = "objects.jsonl"
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    ArithmeticError,
    AttributeError,
    EOFError,
    LookupError,
    RuntimeError,
    SyntaxError,
    TokenError,
    TypeError,
    ValueError,
)


class ChangedElsewhere(OutcropError):
    """The file to be replaced is no longer the one that was opened or last saved."""


def save_project(
    project: Project, path: Path, progress: Progress, expected: str | None = None
) -> str:
    """Write a project, and return the fingerprint of its file.

    If a fingerprint is `expected`, a file with another is left as it is.
    """
    arrays = ArrayWriter()
    objects = ObjectWriter(arrays, progress)
    objects.encode(project)
    manifest = {"format": FORMAT, "version": FORMAT_VERSION, "written_by": VERSION}
    with replacing(path, before_replacing=partial(_require_unchanged, path, expected)) as stream:
        with zipfile.ZipFile(stream, "w", compresslevel=1) as archive:
            archive.writestr(_MANIFEST, json.dumps(manifest))
            archive.compression = zipfile.ZIP_DEFLATED
            with archive.open(_OBJECTS, "w", force_zip64=True) as member:
                for line in objects.lines:
                    member.write(f"{line}\n".encode())
            arrays.write(archive, progress)
        return _fingerprint(archive)


def fingerprint_of(path: Path) -> str:
    """Return a text that changes with a project's contents; empty if the file holds no project.

    It is made of the zip's own checksums, so a copy or a new date does not change it.
    """
    with suppress(OSError, *_DAMAGE):
        if path.is_file():
            with zipfile.ZipFile(path) as archive:
                return _fingerprint(archive)
    return ""


def _fingerprint(archive: zipfile.ZipFile) -> str:
    return " ".join(f"{member.CRC:08x}-{member.file_size}" for member in archive.infolist())


def _require_unchanged(path: Path, expected: str | None) -> None:
    refuse_locked(path)  # or a file that cannot be read would pass for one that has changed
    if expected is not None and path.exists() and fingerprint_of(path) != expected:
        raise ChangedElsewhere(
            f"{path.name} has changed since this window opened or saved it, perhaps in another "
            "window."
        )


def load_project(path: Path, progress: Progress) -> Project:
    """Open a project of any version so far.

    Only what fails in reading is called damage. Once the checksums have passed, an error in
    migrating or building is a fault of ours, and is left to be reported as one.
    """
    try:
        record = _project_record(path, progress)
        upgrade(record)
        if not all(kinds.is_known(own.kind) for own in records_under(record)):
            raise LaterVersion
    except OutcropError as error:
        name = phrases.quoted(readable(path.name), 80)
        raise OutcropError(f"Cannot open {name}. {error}") from error
    project: Project = build(record, progress)
    return project


def _project_record(path: Path, progress: Progress) -> Record:
    try:
        if path.exists() and not path.is_file():
            raise OutcropError("It is not a file.")
        with when_unlocked(lambda: zipfile.ZipFile(path)) as archive:
            return _record_in(archive, progress)
    except (FileNotFoundError, PermissionError) as error:
        raise OutcropError(f"{error.strerror}.") from error
    except (OSError, *_DAMAGE) as error:
        raise OutcropError(
            "It is damaged, or is not an Outcrop project. Try an earlier copy."
        ) from error


def _record_in(archive: zipfile.ZipFile, progress: Progress) -> Record:
    limits.check_bytes(max(member.file_size for member in archive.infolist()))
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format"] != FORMAT or manifest["version"] < 1:
        raise ValueError("it is of another format")
    if manifest["version"] > FORMAT_VERSION:
        raise LaterVersion
    with archive.open(_OBJECTS) as lines:
        record = last_record(lines, ArrayReader(archive, progress), progress)
    if record.kind != kinds.name_of(Project):
        raise ValueError("it does not end in a project")
    return record
