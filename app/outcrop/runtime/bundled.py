"""The files that ship with Outcrop."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path

LIBRARIES_NOTICE = "Libraries and their source"
"""The first of the texts that scripts/licences.py puts in a bundle's `licences` folder."""


@dataclass(frozen=True)
class Sample:
    """A bundled table, with the words by which it is offered."""

    title: str
    question: str
    shows: str
    first_step: str
    credit: str
    file: str
    is_on_welcome_page: bool = True
    """If not, only the File menu offers it, and it has no picture."""

    @property
    def path(self) -> Path:
        return resource("samples", self.file)

    @property
    def picture(self) -> Path:
        """A small figure of it, which scripts/draw_samples.py makes."""
        return resource("sample_pictures", f"{Path(self.file).stem}.png")


@cache
def resource(*parts: str) -> Path:
    """Return the path of a bundled file."""
    return Path(str(resources.files("outcrop.resources"))).joinpath(*parts)


@cache
def samples() -> tuple[Sample, ...]:
    """List the samples, in the order in which they are offered."""
    listing = tomllib.loads(resource("samples", "samples.toml").read_text(encoding="utf-8"))
    return tuple(Sample(**entry) for entry in listing["sample"])


def sample_at(path: Path | None) -> Sample | None:
    """Return the sample that is at this path, if one is."""
    return next((sample for sample in samples() if sample.path == path), None)
