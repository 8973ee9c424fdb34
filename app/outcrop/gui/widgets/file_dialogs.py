"""Asking the user for a file."""

from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from outcrop.gui.state.settings import usual_folder
from outcrop.readers.source import PICTURE_ENDINGS, Source

_ENDINGS = (
    "csv tsv txt dat data tab gz bz2 xz zip xlsx xlsm xls ods parquet arff sav zsav por dta "
    "sas7bdat xpt fcs lmd db2 outcrop"
)
TABLE_FORMATS = {"csv": "CSV", "xlsx": "Excel workbook", "parquet": "Parquet"}
_PATTERNS = [*(f"*.{ending}" for ending in _ENDINGS.split()), *(f"*{e}" for e in PICTURE_ENDINGS)]
_TABLES = f"Tables, pictures and projects ({' '.join(_PATTERNS)});;All files (*)"


def ask_what_to_open(parent: QWidget) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, "Open a table", str(usual_folder()), _TABLES)
    return Path(name) if name else None


def ask_for_pictures(parent: QWidget) -> Path | None:
    name = QFileDialog.getExistingDirectory(
        parent, "Open a folder of pictures", str(usual_folder())
    )
    return Path(name) if name else None


def ask_for_a_new_folder(parent: QWidget, name: str) -> Path | None:
    """Within the one that is chosen, and numbered if its name is taken."""
    if not (
        within := QFileDialog.getExistingDirectory(
            parent, "Make the folder in", str(usual_folder())
        )
    ):
        return None
    names = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(path for own in names if not (path := Path(within, own)).exists())


def ask_for_another(parent: QWidget, like: Source) -> Path | None:
    return (
        ask_for_pictures(parent) if like.path and like.path.is_dir() else ask_what_to_open(parent)
    )


def ask_for_steps(parent: QWidget) -> Path | None:
    kinds = "Outcrop steps (*.json);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(parent, "Replay steps", str(usual_folder()), kinds)
    return Path(name) if name else None


def ask_where_to_save(
    parent: QWidget, stem: str, formats: dict[str, str], ending: str
) -> Path | None:
    """`formats` describes each ending. The path that comes back has one of them."""
    filters = {f"{text} (*.{known})": known for known, text in formats.items()}
    name, chosen = QFileDialog.getSaveFileName(
        parent,
        "Save as",
        str(usual_folder() / f"{stem}.{ending}"),
        ";;".join(filters),
        f"{formats[ending]} (*.{ending})",
    )
    if not name:
        return None
    if Path(name).suffix.lower().removeprefix(".") in formats:
        return Path(name)
    # The dialog did not see this name, so it has not asked about replacing it.
    path = Path(f"{name}.{filters.get(chosen, ending)}")
    return path if not path.exists() or _may_replace(parent, path) else None


def _may_replace(parent: QWidget, path: Path) -> bool:
    question = f"The file {path.name} exists. Replace it?"
    return QMessageBox.question(parent, "Save as", question) == QMessageBox.StandardButton.Yes
