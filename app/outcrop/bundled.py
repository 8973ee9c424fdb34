"""The files that ship with Outcrop."""

import tomllib
from dataclasses import dataclass
from importlib import resources
from pathlib import Path


@dataclass(frozen=True)
class Sample:
    title: str
    shows: str
    credit: str
    file: str

    @property
    def path(self) -> Path:
        return resource("samples", self.file)


def resource(*parts: str) -> Path:
    return Path(str(resources.files("outcrop.resources"))).joinpath(*parts)


def samples() -> list[Sample]:
    listing = tomllib.loads(resource("samples", "samples.toml").read_text(encoding="utf-8"))
    return [Sample(**entry) for entry in listing["sample"]]
