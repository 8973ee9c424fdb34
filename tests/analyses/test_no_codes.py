"""No analysis shows a column's name where the column has a label."""

import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass

import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from tests.analyses.survey import survey

MEASURES = ["agea", "hinct", "cdbld", "nwspol"]
REQUESTS = [
    *(
        (name, None, {})
        for name in ANALYSES
        if name not in ("bursts", "compare", "describe", "multiresolution", "subgroups")
    ),
    ("bursts", ["regde", "agea"], {"magnitude": "hinct"}),
    ("bursts", ["cdbld", "nwspol", "agea"], {"within": "vstat"}),
    ("classes", ["ipfrule", "gincdif", "vstat", "regde"], {}),
    ("clusters", MEASURES, {"method": "ward"}),
    ("compare", None, {"by": "vstat"}),
    ("compare", None, {"by": "ipfrule", "outcome": "cdbld"}),
    ("crosstab", ["ipfrule", "eisced"], {}),
    ("crosstab", ["cdbld", "vstat"], {}),
    ("crosstab", ["regde", "hinct"], {"weigh_by": "nwspol"}),
    ("describe", None, {"by": "vstat"}),
    ("describe", None, {"by": "ipfrule", "ranges": "exact", "most_terms": 3}),
    ("describe", MEASURES, {"by": "regde", "combining_rounds": 1}),
    ("multiresolution", ["hinct"], {}),
    ("regions", ["hinct"], {}),
    ("regions", ["hinct", "nwspol"], {"by": "vstat"}),
    ("regions", ["hinct", "nwspol"], {"predict": "nwspol"}),
    ("regions", ["ipfrule", "gincdif", "cdbld", "regde"], {}),
    ("subgroups", None, {"outcome": "hinct"}),
    ("subgroups", None, {"outcome": "ipfrule"}),
]
VALUES = ["ipfrule", "imprich", "ipeqopt", "impsafe", "ipadvnt", "impfun", "ipgdtim"]
MINUTES = ["nwspol", "netustm", "agea", "eduyrs"]
REAL_REQUESTS = [
    ("explore", None, {}),
    ("explore", [*VALUES, *MINUTES, "gndr", "eisced", "vote"], {}),
    ("compare", None, {"by": "vote"}),
    ("describe", None, {"by": "vote"}),
    ("crosstab", ["eisced", "polintr"], {}),
    ("crosstab", ["prtvede2", "imdfetn"], {}),
    ("classes", [*VALUES, "agea"], {}),
    ("clusters", [*VALUES, "agea"], {}),
    ("regions", [*VALUES, "agea"], {}),
    ("regions", ["agea", "eduyrs"], {}),
    ("bursts", ["mnactic", "agea"], {}),
    ("unusual", [*VALUES, *MINUTES], {}),
    ("peaks", MINUTES, {}),
    ("manifold", MINUTES, {}),
    ("multiresolution", ["agea"], {}),
    ("subgroups", None, {"outcome": "vote", "event": "Yes"}),
]
MOST_HEADLINE_WORDS = 22
MOST_HEADLINE_CHARACTERS = 130


def texts_in(part):
    """Yield every text in a figure, or in any part of one."""
    if isinstance(part, str):
        yield part
    elif is_dataclass(part):
        for field in fields(part):
            if field.name not in ("key", "setting"):
                yield from texts_in(getattr(part, field.name))
    elif isinstance(part, list | tuple | Mapping):
        for item in part.values() if isinstance(part, Mapping) else part:
            yield from texts_in(item)


def codes_shown(result, table, codes):
    """List the texts that have a code. In a figure, a bare name is translated as it is drawn."""
    findings = [*result.findings, *result.overview, *result.problems]
    sentences = [result.summary, *result.notices]
    for finding in findings:
        sentences += [finding.headline, finding.text, finding.rule, finding.size]
    drawn = texts_in([result.figures, [finding.figure for finding in findings]])
    pattern = re.compile(rf"\b({'|'.join(map(re.escape, codes))})\b")
    texts = [*sentences, *(text for text in drawn if text not in table)]
    return [text for text in dict.fromkeys(texts) if pattern.search(text)]


def long_headlines(result):
    headlines = [own.headline for own in [*result.findings, *result.overview, *result.problems]]
    return [
        headline
        for headline in headlines
        if len(headline.split()) > MOST_HEADLINE_WORDS or len(headline) > MOST_HEADLINE_CHARACTERS
    ]


def test_every_analysis_is_tried():
    assert {own[0] for own in REQUESTS} == {own[0] for own in REAL_REQUESTS} == set(ANALYSES)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "columns", "settings"), REQUESTS, ids=[r[0] for r in REQUESTS])
def test_no_code_appears_in_a_finding_or_a_figure(name, columns, settings):
    table = survey()
    result = ANALYSES[name].run(table, columns, settings)
    assert result.findings
    assert codes_shown(result, table, [*table.names, "DE1", "DE2", "DE3"]) == []
    assert long_headlines(result) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "columns", "settings"), REAL_REQUESTS, ids=[own[0] for own in REAL_REQUESTS]
)
def test_no_code_appears_for_a_real_survey(outside_data, name, columns, settings):
    table = outcrop.read(outside_data / "real" / "ess9_germany.sav")
    # Some names are ordinary words, and only its name tells a column from another with its label.
    labels = [column.label for column in table.columns]
    words = {"name", "vote", "region", "health", "happy", "pray", "badge", "edition", "hand"}
    codes = [
        column.name
        for column in table.columns
        if column.label and labels.count(column.label) == 1 and column.name not in words
    ]
    result = ANALYSES[name].run(table, columns, settings)
    assert result.findings
    assert codes_shown(result, table, codes) == []
    assert long_headlines(result) == []
