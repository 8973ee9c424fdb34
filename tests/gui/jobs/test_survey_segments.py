"""From a survey's file to a deck on its segments, with no variable code in it."""

import re

import numpy as np
import pptx
import pytest

from outcrop.runtime.bundled import resource
from tests.report.reading import words_in

pytestmark = pytest.mark.slow

NAMES = ["Explorers", "Guardians", "Climbers", "Carers"]
PROFILED = {"age of respondent": "agea", "gender": "gndr", "level of education": "eisced"}


def make_the_deck(analyst, survey, n_segments, deck):
    analyst.bench.appraisals.starts_unasked = True
    analyst.open(survey, analysis=None)
    analyst.press("Weight by “dweight”")
    analyst.wait()
    analyst.call_a_row("respondent")

    analyst.tick_matches("important")
    items = list(analyst.workspace.ticked)
    assert all(analyst.workspace.table[name].is_ordered for name in items)  # by their answers
    analyst.prepare("Centre within each row…")
    analyst.fill(analyst.dialog, {"High means": "Very much like me (reversed)"})
    analyst.accept()

    analyst.choose_analysis("Classes")
    analyst.run_with()
    analyst.wait_until(lambda: not analyst.bench.appraisals.is_under_way)
    assert len(analyst.findings) == n_segments
    analyst.name_groups(NAMES[:n_segments])
    segments = analyst.findings

    analyst.tick_none()
    for words, name in PROFILED.items():
        analyst.type(analyst.bench.columns.search, words)
        analyst.tick(name)
    analyst.press("Compare its groups")
    analyst.wait()
    analyst.save_report("What people value", "PowerPoint", deck)

    titles = [slide.shapes.title.text for slide in pptx.Presentation(deck).slides]
    assert any(title.startswith("Solutions") for title in titles)
    assert any(re.match(r"Summary by \w+ \([\d,]+ respondents, weighted", own) for own in titles)
    words = words_in(deck)
    assert all(name in words for name in NAMES[:n_segments])
    assert [code for code in [*items, *PROFILED.values(), "Classes group"] if code in words] == []
    assert all(own.text.count("Very much like me") == 1 for own in segments)
    return items, segments


def test_on_the_sample(analyst, tmp_path):
    survey = resource("samples", "values_survey.sav")
    _, segments = make_the_deck(analyst, survey, 3, tmp_path / "values.pptx")
    assert min(own.stability for own in segments) > 0.75
    assert analyst.findings[0].columns == ["agea"]
    assert analyst.findings[0].confirmed


def test_on_the_european_social_survey(analyst, outside_data, tmp_path):
    survey = outside_data / "real/ess9_germany.sav"
    items, segments = make_the_deck(analyst, survey, 4, tmp_path / "values.pptx")
    assert (len(items), items[0], items[-1]) == (21, "ipcrtiv", "impfun")
    assert min(own.effect.value for own in segments) > 0.1


def test_uneven_weights_reach_the_deck(analyst, outside_data, tmp_path):
    analyst.open(outside_data / "real/nhanes_cholesterol.csv", analysis=None)
    analyst.press("What a row is…")
    analyst.choose(analyst.dialog.weights, "WTMEC2YR")
    analyst.accept()
    analyst.tick("HI_CHOL")
    analyst.analyse("Compare", by="agecat")
    words = words_in(analyst.save_report("Cholesterol", "PowerPoint", tmp_path / "deck.pptx"))
    high, weights = (analyst.workspace.table[name].values for name in ("HI_CHOL", "WTMEC2YR"))
    is_known = ~np.isnan(high)
    assert f"({np.average(high[is_known], weights=weights[is_known]):.1%})" in words
