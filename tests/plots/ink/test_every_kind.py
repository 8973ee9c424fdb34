"""A new kind of figure needs a builder in `descriptions.py`, and a test of its ink."""

import inspect
from importlib import import_module
from pathlib import Path

from outcrop.plots.render.drawing import _DRAWERS
from tests.plots.ink import descriptions


def names_used_by(functions):
    return {name for function in functions for name in function.__code__.co_names}


def test_every_kind_of_figure_is_built_by_an_ink_test():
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
    built = names_used_by(
        function
        for name, function in inspect.getmembers(descriptions, inspect.isfunction)
        if name.startswith("build_") and name in used_by_tests
    )
    assert [kind.__name__ for kind in _DRAWERS if kind.__name__ not in built] == []
