"""What is kept between starts: the files opened lately, and the layout of the window."""

import json
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

_MOST_FILES = 5
_KEY = "recent_files"


def recent_files() -> list[Path]:
    try:
        return [Path(name) for name in json.loads(str(_settings().value(_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


def remember(path: Path) -> None:
    """It waits for the disk, so the job that reads or writes the file calls it."""
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))[:_MOST_FILES]
    _settings().setValue(_KEY, json.dumps(list(map(str, paths))))


def usual_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())


def own_folder() -> Path:
    return Path(_settings().fileName()).parent


def remember_layout(window: QWidget, splitters: dict[str, QSplitter]) -> None:
    settings = _settings()
    settings.setValue("layout/window", window.saveGeometry())
    for name, splitter in splitters.items():
        settings.setValue(f"layout/{name}", splitter.saveState())


def restore_layout(window: QWidget, splitters: dict[str, QSplitter]) -> bool:
    """Says whether there was a place for the window."""
    settings = _settings()
    for name, splitter in splitters.items():
        if isinstance(state := settings.value(f"layout/{name}"), QByteArray):
            splitter.restoreState(state)
    return isinstance(
        place := settings.value("layout/window"), QByteArray
    ) and window.restoreGeometry(place)


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Outcrop", "Outcrop")
