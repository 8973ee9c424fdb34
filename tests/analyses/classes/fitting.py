"""Ways into the middle of a run, for tests of the fitted classes."""

import outcrop
from outcrop.analyses.classes import CLASSES
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.preparation import prepare
from outcrop.declaration.analysis import Run
from outcrop.runtime.progress import Progress

RAW = ["logs", "piles", "few-values"]


def cases_of(table, switch_off=RAW, **settings):
    inputs = CLASSES.needs.choose("Classes", table, None, {})
    parameters = ClassesParameters(switch_off=switch_off, **settings)
    return prepare(Run("classes", inputs, parameters, 0, Progress())).cases


def fitted(table, **settings):
    """On raw columns, with no classes joined."""
    return outcrop.find_classes(table, switch_off=RAW, overlapping="keep", **settings)


def best_fit(result):
    """As the search left it."""
    return search_of(result).shortlist.distinct_fits(1)[0]


def score_of(result):
    return result.tables["Runners-up"]["Score"].values[0]


def search_of(result):
    return result.search.family.solutions.search
