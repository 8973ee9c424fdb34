"""Where a table comes from, and its bytes."""

from dataclasses import dataclass, field
from pathlib import Path

from outcrop.errors import OutcropError
from outcrop.readers import limits


@dataclass(frozen=True)
class Source:
    """A file, or text that was pasted."""

    name: str
    path: Path | None = None
    pasted: str = field(default="", repr=False)

    @classmethod
    def of(cls, path: Path) -> "Source":
        return cls(path.name or str(path), path)

    def load(self) -> "File":
        data = contents_of(self.path) if self.path else self.pasted.encode(errors="replace")
        if not data:
            raise OutcropError("It is empty.")
        return File(data, self.name, self.path)


@dataclass(frozen=True)
class File:
    data: bytes = field(repr=False)
    name: str
    path: Path | None
    """For finding the files that some formats keep beside it."""

    @property
    def ending(self) -> str:
        return Path(self.name).suffix.lower()

    def beside(self, *names: str) -> Path | None:
        paths = [self.path.with_name(name) for name in names] if self.path else []
        return next(filter(Path.is_file, paths), None)


def contents_of(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise OutcropError("It is a folder. Choose a file in it.")
        if path.is_char_device() or path.is_block_device():
            raise OutcropError("It is a device, not a file.")
        limits.check_bytes(path.stat().st_size)
        return path.read_bytes()
    except FileNotFoundError as error:
        raise OutcropError(f"There is no such file in {path.absolute().parent}.") from error
    except (OSError, ValueError) as error:
        raise OutcropError(f"{getattr(error, 'strerror', None) or error}.") from error
