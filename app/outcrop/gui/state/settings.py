"""What is kept between starts: the files opened lately, and the window's layout and theme."""

import json
from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtWidgets import QSplitter, QWidget

_MOST_RECENT_FILES = 5
_RECENT_FILES_KEY = "recent_files"


def recent_files() -> list[Path]:
    """Return the files that were last opened or saved, the latest first."""
    try:
        return [Path(name) for name in json.loads(str(_settings().value(_RECENT_FILES_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


def add_recent_file(path: Path) -> None:
    """Put a file at the head of the recent files.

    This waits for the disk, so the job that reads or writes the file calls it.
    """
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))[:_MOST_RECENT_FILES]
    _settings().setValue(_RECENT_FILES_KEY, json.dumps(list(map(str, paths))))


def default_folder() -> Path:
    """Return the folder in which file dialogs start: that of the latest file, or else home."""
    return next((path.parent for path in recent_files()), Path.home())


def appearance() -> str:
    """Return "light" or "dark" if the user has chosen one, and else "system"."""
    stored = _settings().value("appearance")
    return str(stored) if stored in ("light", "dark") else "system"


def save_appearance(name: str) -> None:
    """Store the user's choice between light, dark and the desktop's own."""
    _settings().setValue("appearance", name)


def settings_folder() -> Path:
    """Return the folder that holds Outcrop's settings file."""
    return Path(_settings().fileName()).parent


def save_layout(window: QWidget, splitters: dict[str, QSplitter]) -> None:
    """Store the window's geometry and the position of each splitter."""
    settings = _settings()
    settings.setValue("layout/window", window.saveGeometry())
    for name, splitter in splitters.items():
        settings.setValue(f"layout/{name}", splitter.saveState())


def restore_layout(window: QWidget, splitters: dict[str, QSplitter]) -> bool:
    """Restore the stored layout, and return whether the window's geometry was restored."""
    settings = _settings()
    for name, splitter in splitters.items():
        state = settings.value(f"layout/{name}")
        if isinstance(state, QByteArray):
            splitter.restoreState(state)
    geometry = settings.value("layout/window")
    return isinstance(geometry, QByteArray) and window.restoreGeometry(geometry)


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Outcrop", "Outcrop")
