"""Asking the user for a file or a folder. Each function returns None if the user cancels."""

from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from outcrop.gui.state.settings import default_folder
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import source_of
from outcrop.runtime.endings import PICTURE_ENDINGS, TABLE_ENDINGS

TABLE_FORMATS = {"xlsx": "Excel workbook", "csv": "CSV", "sav": "SPSS", "parquet": "Parquet"}
_PATTERNS = [f"*{ending}" for ending in (*TABLE_ENDINGS, ".outcrop", *PICTURE_ENDINGS)]
_TABLES_FILTER = f"Tables ({' '.join(f'*{ending}' for ending in TABLE_ENDINGS)})"
_OPEN_FILTER = f"Tables, pictures and projects ({' '.join(_PATTERNS)});;All files (*)"


def ask_what_to_open(parent: QWidget, title: str = "Open a table") -> list[Path] | None:
    """Ask for a picture, a project, or one or more tables."""
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(default_folder()), _OPEN_FILTER)
    return list(map(Path, names)) or None


def ask_what_to_join(parent: QWidget, source: Source) -> Path | None:
    """Ask for one table whose columns are to be added to a source's, starting in its folder."""
    path = next((own.path for own in (source, *source.parts) if own.path), None)
    folder = path if source.is_folder or path is None else path.parent
    return _ask_for_a_file(parent, "Join a table", _TABLES_FILTER, folder)


def ask_for_a_folder(parent: QWidget, contents: str) -> Path | None:
    """Ask for a folder to open, which holds `contents`, such as pictures."""
    name = QFileDialog.getExistingDirectory(
        parent, f"Open a folder of {contents}", str(default_folder())
    )
    return Path(name) if name else None


def ask_for_a_new_folder(parent: QWidget, name: str) -> Path | None:
    """Ask for a parent folder, and return an unused path in it: `name`, numbered if need be."""
    within = QFileDialog.getExistingDirectory(parent, "Make the folder in", str(default_folder()))
    if not within:
        return None
    paths = (Path(within, f"{name} ({number})" if number > 1 else name) for number in count(1))
    return next(path for path in paths if not path.exists())


def ask_for_another(parent: QWidget, like: Source) -> Source | None:
    """Ask for a source like this one: a folder of pictures if it is one, or else files."""
    if like.is_folder and not like.parts:
        folder = ask_for_a_folder(parent, "pictures")
        return Source.of(folder) if folder else None
    paths = ask_what_to_open(parent)
    return source_of(paths) if paths else None


def ask_for_steps(parent: QWidget) -> Path | None:
    """Ask for a file of saved steps to replay."""
    return _ask_for_a_file(parent, "Replay steps", "Outcrop steps (*.json)")


def ask_for_a_template(parent: QWidget) -> Path | None:
    """Ask for a presentation to use as the template of the slides."""
    kinds = "PowerPoint presentations and templates (*.pptx *.potx)"
    return _ask_for_a_file(parent, "Choose a template", kinds)


def ask_where_to_save(
    parent: QWidget, stem: str, formats: dict[str, str], ending: str
) -> Path | None:
    """Ask for a path to write, and return it with one of the endings in `formats`.

    `formats` describes each ending, and `stem` and `ending` make the suggested name.
    """
    filters = {f"{text} (*.{known})": known for known, text in formats.items()}
    name, chosen = QFileDialog.getSaveFileName(
        parent,
        "Save as",
        str(default_folder() / f"{stem}.{ending}"),
        ";;".join(filters),
        f"{formats[ending]} (*.{ending})",
    )
    if not name:
        return None
    typed = Path(name).suffix.lower().removeprefix(".")
    if {"tif": "tiff"}.get(typed, typed) in formats:
        return Path(name)
    # The dialog did not see this name, so it has not asked about replacing it.
    path = Path(f"{name}.{filters.get(chosen, ending)}")
    return path if not path.exists() or _may_replace(parent, path) else None


def _ask_for_a_file(
    parent: QWidget, title: str, kinds: str, folder: Path | None = None
) -> Path | None:
    start = str(folder or default_folder())
    name, _ = QFileDialog.getOpenFileName(parent, title, start, f"{kinds};;All files (*)")
    return Path(name) if name else None


def _may_replace(parent: QWidget, path: Path) -> bool:
    question = f"The file {path.name} exists. Replace it?"
    return QMessageBox.question(parent, "Save as", question) == QMessageBox.StandardButton.Yes
