"""A new kind of figure or layer needs a drawer, a builder in `descriptions.py` and an ink test."""

import inspect
from importlib import import_module
from pathlib import Path

import pytest

from outcrop.figures import Figure, ForEachFinding, Layer
from outcrop.plots.kinds import bars
from outcrop.plots.layers.registry import LAYER_DRAWERS
from outcrop.plots.render.registry import DRAWERS, drawers_in
from tests.plots.family import family_of
from tests.plots.ink import descriptions


def names_used_by(functions):
    return {name for function in functions for name in function.__code__.co_names}


@pytest.mark.parametrize(("base", "drawers"), [(Figure, DRAWERS), (Layer, LAYER_DRAWERS)])
def test_every_kind_has_a_drawer(base, drawers):
    kinds = {kind for kind in family_of(base) if family_of(kind) == {kind}}
    assert kinds - set(drawers) <= {ForEachFinding}, (  # one of its variants is drawn
        "a figure needs a public function in plots/kinds/ from (Canvas, its class, View) to Drawn, "
        "and a layer needs a line in plots/layers/registry.py"
    )


def test_a_missing_drawer_is_described():
    with pytest.raises(TypeError, match=r"\(Canvas, Figure, View\) to Drawn"):
        DRAWERS[Figure]


def test_a_kind_cannot_have_two_drawers():
    with pytest.raises(TypeError, match="draw Bars"):
        drawers_in([bars, bars])


def test_every_kind_of_figure_and_layer_is_built_by_an_ink_test():
    modules = [
        import_module(f"tests.plots.ink.{path.stem}")
        for path in Path(__file__).parent.glob("test_*.py")
    ]
    used_by_tests = names_used_by(
        function
        for module in modules
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if name.startswith("test_")
    )
    functions = dict(inspect.getmembers(descriptions, inspect.isfunction))
    builders = [functions[name] for name in used_by_tests & set(functions)]
    helpers = [functions[name] for name in names_used_by(builders) & set(functions)]
    built = names_used_by([*builders, *helpers])
    drawn = {*DRAWERS, *LAYER_DRAWERS} & (family_of(Figure) | family_of(Layer))
    assert [kind.__name__ for kind in drawn if kind.__name__ not in built] == [], (
        "add a builder to tests/plots/ink/descriptions.py, and call it from a test beside that"
    )
