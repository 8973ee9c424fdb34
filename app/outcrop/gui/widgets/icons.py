"""Phosphor icons, drawn in the colours of the current theme."""

from functools import cache
from typing import TypeVar

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QAction, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from outcrop.runtime.bundled import resource

Target = TypeVar("Target", bound=QAction | QAbstractButton)

_NAME_PROPERTY = "icon_name"
_SIDES = (16, 18, 32, 36, 54)  # a button's and the toolbar's, at up to three pixels to a point


def with_icon(target: Target, name: str) -> Target:
    """Give an action or a button an icon that `recolour_icons` keeps in step with the theme."""
    target.setProperty(_NAME_PROPERTY, name)
    target.setIcon(icon(name, QApplication.palette().text().color().name()))
    return target


def recolour_icons(window: QWidget) -> None:
    """Draw every icon in a window again, after a change of theme."""
    targets: list[QAction | QAbstractButton] = [
        *window.findChildren(QAction),
        *window.findChildren(QAbstractButton),
    ]
    for target in targets:
        if name := target.property(_NAME_PROPERTY):
            with_icon(target, name)


@cache
def icon(name: str, colour: str) -> QIcon:
    """Return the icon of this name in one colour."""
    svg = resource("icons", "phosphor", f"{name}.svg").read_text(encoding="utf-8")
    renderer = QSvgRenderer(QByteArray(svg.replace("currentColor", colour).encode()))
    drawn = QIcon()
    for side in _SIDES:
        pixmap = QPixmap(side, side)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        drawn.addPixmap(pixmap)
    return drawn
