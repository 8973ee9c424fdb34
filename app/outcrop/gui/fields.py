"""An editor for each kind of parameter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QDoubleSpinBox, QWidget

from outcrop.gui.widgets import chooser, tooltip
from outcrop.results.parameters import Choice, Parameter, Share


@dataclass(frozen=True)
class Field:
    widget: QWidget
    get: Callable[[], Any]
    set: Callable[[Any], None]


def field_for(parameter: Parameter) -> Field:
    field = _MAKERS[type(parameter)](parameter)
    field.set(parameter.default)
    field.widget.setToolTip(tooltip(parameter.help))
    field.widget.setAccessibleName(parameter.label)
    return field


class _Percentage(QDoubleSpinBox):
    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 6)  # 5%, not 5.00%


def _share_field(share: Share) -> Field:
    box = _Percentage(suffix="%")
    box.setRange(100 * share.least, 100 * share.most)
    return Field(box, lambda: round(box.value() / 100, 8), lambda value: box.setValue(100 * value))


def _choice_field(choice: Choice) -> Field:
    box = chooser(choice.options)
    return Field(box, box.currentData, lambda value: box.setCurrentIndex(box.findData(value)))


_MAKERS: dict[type[Parameter], Callable[[Any], Field]] = {
    Share: _share_field,
    Choice: _choice_field,
}
