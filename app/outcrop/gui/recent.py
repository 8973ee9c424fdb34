"""The files opened lately, kept between starts."""

import json
from pathlib import Path

from PySide6.QtCore import QSettings

_MOST_FILES = 5
_KEY = "recent_files"


def recent_files() -> list[Path]:
    try:
        return [Path(name) for name in json.loads(str(_settings().value(_KEY, "[]")))]
    except (ValueError, TypeError):
        return []


def remember(path: Path) -> None:
    paths = list(dict.fromkeys([path.absolute(), *recent_files()]))[:_MOST_FILES]
    _settings().setValue(_KEY, json.dumps(list(map(str, paths))))


def usual_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())


def _settings() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "Outcrop", "Outcrop")
