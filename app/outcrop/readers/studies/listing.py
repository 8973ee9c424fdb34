"""Says which files make up a study, and gives each a name of its own."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.source import Source
from outcrop.runtime import endings
from outcrop.runtime.files import readable
from outcrop.table.building import natural_order
from outcrop.table.table import distinct_names


def source_of(paths: Sequence[Path]) -> Source:
    """Return the source for what the user chose: one file or folder, or a study of several."""
    return Source.of(paths[0]) if len(paths) == 1 else study_of(paths)


def study_of(paths: Sequence[Path]) -> Source:
    """Return the study of some files, in their order. A folder stands for the tables in it."""
    if not paths:
        raise OutcropError("The list of files is empty.")
    parts = _named(_files_among(paths), taken=[])
    if len(paths) == 1 and _is_folder(paths[0]):
        return Source(readable(_whole(paths[0]).name or str(paths[0])), paths[0], parts=parts)
    return Source(_name_of(parts), parts=parts)


def with_files_added(source: Source, paths: Sequence[Path]) -> Source:
    """Return a study of a source's files, which keep their names, and then those that are new."""
    earlier = source.parts or (source,)
    known = {_whole(part.path) for part in earlier if part.path}
    new = [path for path in _files_among(paths) if path not in known]
    if not new:
        raise OutcropError("Those files are in the table already. Choose others.")
    parts = (*earlier, *_named(new, taken=[part.name for part in earlier]))
    is_named_by_its_files = source.name == _name_of(earlier)
    return Source(_name_of(parts) if is_named_by_its_files else source.name, parts=parts)


def resolved(source: Source) -> Source:
    """Turn a folder with tables and no pictures into the study of what it holds now."""
    if source.parts or source.path is None or not source.is_folder:
        return source
    if any(_ending(path) in endings.PICTURE_ENDINGS for path in _files_in(source.path)):
        return source
    return study_of([source.path])


def files_left_out(study: Source) -> list[str]:
    """Name the files of a study's folder that are no part of it."""
    if study.path is None or not study.is_folder:
        return []
    used = {part.path for part in study.parts}
    return [readable(path.name) for path in _files_in(study.path) if path not in used]


def _files_among(paths: Sequence[Path]) -> list[Path]:
    return [
        file
        for path in paths
        for file in (_tables_in(path) if _is_folder(path) else [_whole(path)])
    ]


def _tables_in(folder: Path) -> list[Path]:
    """List a folder's tables. A sample sheet beside FCS files, or a README, is not among them."""
    tables = [path for path in _files_in(folder) if _ending(path) in endings.TABLE_ENDINGS]
    if not tables:
        raise OutcropError(
            f"Cannot read {phrases.quoted(readable(_whole(folder).name), 80)}. "
            "It is a folder with no pictures and no tables. Choose a file in it."
        )
    events = [path for path in tables if _ending(path) in endings.CYTOMETRY_ENDINGS]
    certain = [path for path in tables if _ending(path) not in endings.AMBIGUOUS_ENDINGS]
    return events or certain or tables


def _files_in(folder: Path) -> list[Path]:
    """List a folder's files in natural order, without hidden ones and Excel's lock files."""
    try:
        paths = [path for path in _whole(folder).iterdir() if path.is_file()]
    except OSError as error:
        name = phrases.quoted(readable(folder.name), 80)
        raise OutcropError(f"Cannot read {name}. {error.strerror}.") from error
    visible = (path for path in paths if not path.name.startswith((".", "~$")))
    return sorted(visible, key=lambda path: natural_order(readable(path.name)))


def _named(paths: list[Path], taken: list[str]) -> tuple[Source, ...]:
    """Name each file by its own name or, where that is shared, with its folder too."""
    sources = list(map(Source.of, paths))
    n_users = Counter([*taken, *(source.name for source in dict.fromkeys(sources))])
    names = [
        source.name if n_users[source.name] == 1 else f"{readable(path.parent.name)}/{source.name}"
        for source, path in zip(sources, paths, strict=True)
    ]
    names = distinct_names([*taken, *names])[len(taken) :]
    return tuple(replace(source, name=name) for source, name in zip(sources, names, strict=True))


def _name_of(parts: Sequence[Source]) -> str:
    if len(parts) == 1:
        return parts[0].name
    folders = {_whole(part.path).parent.name if part.path else "" for part in parts}
    count = phrases.counted(len(parts), "file")
    return f"{count} in {readable(min(folders))}" if len(folders) == 1 and min(folders) else count


def _whole(path: Path) -> Path:
    return Path(os.path.abspath(path))  # noqa: PTH100 - a link keeps its own name


def _is_folder(path: Path) -> bool:
    return Source.of(path).is_folder


def _ending(path: Path) -> str:
    return path.suffix.lower()
