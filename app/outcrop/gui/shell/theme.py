"""The window's colours, typeface and style, in a light and a dark version."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from outcrop.plots.painting import theme as figure_themes
from outcrop.plots.painting.typeface import font_family, new_font
from outcrop.runtime.bundled import resource

APPEARANCES = {"system": "As the desktop", "light": "Light", "dark": "Dark"}

_TEXT_PIXELS = 13


@dataclass(frozen=True, kw_only=True)
class Colours:
    """Every colour of the window, as "#rrggbb". Only the accent and success have a hue."""

    window: str
    surface: str
    """The background of cards, fields and figures."""
    stripe: str
    """The background of every other line of a table."""
    hover: str
    border: str
    outline: str
    """The edge of a control, which is stronger than that of a card."""
    text: str
    muted: str
    disabled: str
    accent: str
    """A fill under white text."""
    accent_hover: str
    accent_text: str
    tint: str
    """The background of whatever is chosen."""
    success: str
    success_tint: str
    caution: str
    caution_tint: str


LIGHT = Colours(
    window="#f4f5f7",
    surface=figure_themes.LIGHT.background,
    stripe="#f8f9fa",
    hover="#edeff2",
    border="#dfe2e6",
    outline="#c9ced4",
    text=figure_themes.LIGHT.foreground,
    muted=figure_themes.LIGHT.muted_foreground,
    disabled="#949ba3",
    accent="#17536b",
    accent_hover="#1f6a88",
    accent_text="#17536b",
    tint="#e0edf3",
    success="#17603a",
    success_tint="#def3e5",
    caution="#7a4b00",
    caution_tint="#fcefd2",
)
DARK = Colours(
    window="#16181b",
    surface=figure_themes.DARK.background,
    stripe="#23272c",
    hover="#2a2e34",
    border="#33383f",
    outline="#474e57",
    text=figure_themes.DARK.foreground,
    muted=figure_themes.DARK.muted_foreground,
    disabled="#6f767e",
    accent="#24708e",
    accent_hover="#287b9c",
    accent_text="#82c8e4",
    tint="#223a46",
    success="#8fdcae",
    success_tint="#1d3a2a",
    caution="#f0c674",
    caution_tint="#3f3318",
)


def prepare_theme(appearance: str) -> None:
    """Set the typeface and the palette, which widgets read as they are made.

    The style sheet is best set once they are all in place: under it, every change of parent
    restyles a widget and all its children.
    """
    if QApplication.font().family() != font_family():
        QApplication.setStyle("Fusion")
        QApplication.setFont(_font())
    QApplication.setPalette(_palette(_colours(appearance)))


def apply_theme(appearance: str) -> None:
    """Style the whole application. "system" takes light or dark from the desktop."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    style_sheet = _style_sheet(_colours(appearance))
    if application.styleSheet() != style_sheet:
        prepare_theme(appearance)
        application.setStyleSheet(style_sheet)
        # That brings back the fonts which Windows and macOS have for menus, lists and messages.
        of_menus = QApplication.font("QMenu")  # type: ignore[call-overload]  # the stub is wrong
        if of_menus != QApplication.font():
            QApplication.setFont(_font())


def _colours(appearance: str) -> Colours:
    if appearance == "system":
        is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        return DARK if is_dark else LIGHT
    return DARK if appearance == "dark" else LIGHT


@cache
def _style_sheet(colours: Colours) -> str:
    template = Template(resource("window.qss").read_text(encoding="utf-8"))
    return template.substitute(asdict(colours), icons=resource("icons", "phosphor").as_posix())


def _font() -> QFont:
    font = new_font()
    # In points, so that `scaled` can multiply it. macOS has 72 to the inch, and the others 96.
    font.setPointSizeF(_TEXT_PIXELS * 72 / QApplication.primaryScreen().logicalDotsPerInch())
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


def _palette(colours: Colours) -> QPalette:
    """Return the palette, from which widgets that paint themselves take their colours."""
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    for own, colour in {
        role.Base: colours.surface,
        role.AlternateBase: colours.stripe,
        role.Mid: colours.outline,
        role.Midlight: colours.tint,
        role.PlaceholderText: colours.muted,
        role.Highlight: colours.accent,
        role.Accent: colours.accent,
        role.HighlightedText: "#ffffff",
        role.Link: colours.accent_text,
    }.items():
        palette.setColor(own, QColor(colour))
    for own in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(own, QColor(colours.text))
        palette.setColor(QPalette.ColorGroup.Disabled, own, QColor(colours.disabled))
    return palette
