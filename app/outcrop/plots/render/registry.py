"""The drawer of each kind of figure, which is found by its signature in `plots.kinds`."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable
from importlib import import_module
from types import ModuleType
from typing import Any, get_type_hints

from outcrop.figures import Figure
from outcrop.plots import kinds
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

Drawer = Callable[[Canvas, Any, View], Drawn]


class _Drawers(dict[type[Figure], Drawer]):
    """The drawers by kind of figure. Asking for one that is absent says how to add it."""

    def __missing__(self, kind: type[Figure]) -> Drawer:
        raise TypeError(
            f"plots/kinds/ has no public function from (Canvas, {kind.__name__}, View) to Drawn"
        )


def drawers_in(modules: Iterable[ModuleType]) -> dict[type[Figure], Drawer]:
    """Return each public function from `(Canvas, Kind, View)` to `Drawn`, by its kind of figure."""
    drawers = _Drawers()
    for module in modules:
        for name, function in inspect.getmembers(module, inspect.isfunction):
            is_own_and_public = function.__module__ == module.__name__ and not name.startswith("_")
            if is_own_and_public and (kind := _kind_drawn_by(function)):
                if kind in drawers:
                    raise TypeError(
                        f"Both {drawers[kind].__name__} and {name} draw {kind.__name__}. "
                        "Make one of them private."
                    )
                drawers[kind] = function
    return drawers


def _kind_drawn_by(function: Callable[..., object]) -> type[Figure] | None:
    match list(get_type_hints(function).values()):
        case [canvas, type() as kind, view, drawn] if issubclass(kind, Figure):
            return kind if (canvas, view, drawn) == (Canvas, View, Drawn) else None
    return None


DRAWERS = drawers_in(
    import_module(module.name)
    for module in pkgutil.iter_modules(kinds.__path__, prefix=f"{kinds.__name__}.")
)
