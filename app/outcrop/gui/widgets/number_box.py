"""A spin box that takes either decimal mark, and never turns what is typed into another number."""

from contextlib import suppress

from PySide6.QtCore import Signal
from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QDoubleSpinBox

from outcrop.errors import OutcropError
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number


class NumberBox(QDoubleSpinBox):
    """Qt's own boxes drop any key that they do not expect, so that 85.5 can become 855.

    This one keeps whatever is typed, and `number` says what is wrong with it.
    """

    edited = Signal()
    """Comes after any change, even to a text that is no number."""

    def __init__(
        self, name: str, least: float, most: float, *, unit: str = "", is_whole: bool = False
    ) -> None:
        super().__init__()
        self._is_whole = is_whole
        self._invalid_text: str | None = None
        """The text in the box, while it is not a number that the box takes."""
        self.setAccessibleName(name)
        self.setDecimals(0 if is_whole else 8)
        self.setRange(least, most)
        self.setSuffix(unit)
        self.lineEdit().textEdited.connect(self._take_text)
        self.valueChanged.connect(lambda _: self.edited.emit())

    def number(self) -> float:
        """Return the number in the box, or raise an error that names the box and the cause."""
        return self.value() if self._invalid_text is None else self._parse(self._invalid_text)

    def set_number(self, value: float) -> None:
        """Show a number, in place of whatever was typed."""
        self._invalid_text = None
        self.setValue(value)

    def stepBy(self, steps: int) -> None:
        if self._invalid_text is not None:
            with suppress(OutcropError):
                self.set_number(parse_number(self._invalid_text))  # the nearest that is allowed
            self.set_number(self.value())
        else:
            super().stepBy(steps)
        self.edited.emit()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        unit = self.suffix().strip()
        if unit and text.count(unit) > 1:  # the box has its own
            text = self._without_unit(text) + self.suffix()
        return QValidator.State.Acceptable, text, min(position, len(text))

    def valueFromText(self, text: str) -> float:
        try:
            return self._parse(text)
        except OutcropError:
            return self.value()

    def textFromValue(self, value: float) -> str:
        if self._invalid_text is not None:
            return self._invalid_text
        text = format_for_input(value)
        if self.locale().decimalPoint() == "," and len(text.partition(".")[2]) != 3:
            return text.replace(".", ",")
        return text

    def _take_text(self, text: str) -> None:
        try:
            self._parse(text)
            self._invalid_text = None
        except OutcropError:
            self._invalid_text = self._without_unit(text)
        self.edited.emit()

    def _without_unit(self, text: str) -> str:
        return text.replace(self.suffix().strip(), "").strip()

    def _parse(self, text: str) -> float:
        unset = self.specialValueText()
        if unset and self._without_unit(text) in ("", unset):
            return self.minimum()
        name = self.accessibleName()
        value = parse_number(self._without_unit(text), of=name)
        if self._is_whole and value % 1:
            raise OutcropError(f"{name}: Type a whole number.")
        if not self.minimum() <= value <= self.maximum():
            least = self.minimum() + 1 if unset else self.minimum()
            span = f"{format_for_input(least)} to {format_for_input(self.maximum())}{self.suffix()}"
            raise OutcropError(f"{name}: Type a number from {span}.")
        return value
