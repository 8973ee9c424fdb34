"""Writing into a folder that may hold earlier output of ours, and other people's files.

A hidden manifest lists the checksum of each file that Outcrop wrote there. Only a file that still
has that checksum is ever replaced or removed.
"""

import hashlib
import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from outcrop.errors import OutcropError, Refusal
from outcrop.runtime.file_locks import when_unlocked
from outcrop.runtime.files import (
    cannot_write,
    is_protected,
    make_folder,
    refuse_locked,
    refuse_protected,
    replacing,
)

MANIFEST = ".outcrop-output.json"


class OutputFolder:
    """The folder of one command, whose files arrive together once all have been written."""

    def __init__(self, path: Path, inputs: Iterable[Path]) -> None:
        self.path = path
        self._inputs = list(inputs)
        self.notices: list[str] = []
        """A sentence on each file that was moved aside."""

    def check(self, names: Iterable[str]) -> None:
        """Refuse to write these files if one is an input, is write-protected, or is locked."""
        for name in names:
            refuse_to_overwrite(self._inputs, self.path / name)
            refuse_protected(self.path / name)
            refuse_locked(self.path / name)

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """Give an empty folder to write in, and then put its files in place of the last output."""
        make_folder(self.path)
        draft = self.path / f".outcrop-{secrets.token_hex(6)}.part"
        try:
            draft.mkdir()
            yield draft
            self._publish(draft)
        except OSError as error:
            raise cannot_write(self.path, error) from error
        except Refusal:
            raise
        except OutcropError as error:
            raise OutcropError(str(error).replace(str(draft), str(self.path))) from error
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def clear(self) -> None:
        """Remove our own unchanged output as far as possible, and the folder if that empties it."""
        with suppress(OSError):
            for name, checksum in self._earlier_output().items():
                if self._is_removable(self.path / name, checksum):
                    self._remove(self.path / name)
            (self.path / MANIFEST).unlink()
            self.path.rmdir()

    def _publish(self, draft: Path) -> None:
        written = {
            path.relative_to(draft).as_posix(): _checksum(path)
            for path in sorted(draft.rglob("*"))
            if path.is_file()
        }
        self.check([*written, MANIFEST])
        earlier = self._earlier_output()
        stale = [
            self.path / name
            for name in earlier.keys() - written.keys()
            if self._is_removable(self.path / name, earlier[name])
        ]
        for path in stale:
            refuse_locked(path)
        for name, checksum in written.items():
            target = self.path / name
            if os.path.lexists(target) and _checksum(target) not in (checksum, earlier.get(name)):
                self._move_aside(target)
            elif target.exists():
                shutil.copymode(target, draft / name)
            make_folder(target.parent)
            when_unlocked(partial((draft / name).replace, target), f"Cannot write {target}.")
        for path in stale:
            self._remove(path)
        with replacing(self.path / MANIFEST) as stream:
            stream.write(json.dumps({"sha256": written}, indent=1).encode())

    def _earlier_output(self) -> dict[str, str]:
        """Read the manifest. If there is none, or it is damaged, no file counts as ours."""
        try:
            listed = json.loads((self.path / MANIFEST).read_bytes())["sha256"].items()
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return {}
        root = self.path.resolve()
        return {
            name: checksum
            for name, checksum in listed
            if checksum and "\0" not in name and (root / name).resolve().is_relative_to(root)
        }

    def _move_aside(self, target: Path) -> None:
        names = (target.with_stem(f"{target.stem} (earlier {number})") for number in count(1))
        aside = target.rename(next(name for name in names if not os.path.lexists(name)))
        self.notices.append(
            f"{target} may be someone's work, so it was kept and moved aside to {aside.name}."
        )

    def _is_removable(self, path: Path, checksum: str) -> bool:
        is_unchanged = _checksum(path) == checksum
        return is_unchanged and not is_protected(path) and not _is_among(path, self._inputs)

    def _remove(self, path: Path) -> None:
        path.unlink()
        if path.parent != self.path:
            with suppress(OSError):  # it holds other files
                path.parent.rmdir()


def refuse_to_overwrite(inputs: Iterable[Path], target: Path) -> None:
    """Raise an error if the target is one of the files that are read."""
    if _is_among(target, inputs):
        raise Refusal(f"Writing {target} would replace the file being read. Write elsewhere.")


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    return path.is_file() and any(other.is_file() and other.samefile(path) for other in others)


def _checksum(path: Path) -> str:
    """Return the SHA-256 of a plain file; empty for a link, a folder or what cannot be read."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return ""
