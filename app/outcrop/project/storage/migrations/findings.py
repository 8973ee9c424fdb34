"""Migrations from findings, cards and headings to the one kind of finding.

An old finding keeps its text word for word. It has no effect, and its first sentence is its
headline.
"""

import re
from typing import Any

from outcrop.project.storage.records import Fields, Record

_KINDS = {
    "classes": "class",
    "clusters": "cluster",
    "peaks": "peak",
    "regions": "region",
    "crosstab": "box",
    "describe": "rule",
}


def state_the_text(finding: Fields) -> Fields:
    """Keep a finding's text as its statement, and its p-value and verdict as its evidence."""
    standing = "confirmed" if finding["confirmed"] else "described"
    evidence = Record("result/evidence", 1, {"standing": standing, "p_value": finding["p_value"]})
    return _finding(finding["text"], finding["rows"], evidence=evidence, rule=finding["rule"])


def count_problems_apart(project: Fields) -> Fields:
    """Make the report's items number the problems from 0, and not from after the findings."""
    n_findings = {entry["key"]: len(entry["result"]["findings"]) for entry in project["entries"]}
    items = tuple(
        item.changed(which=item["which"] - n_findings[item["subject"]])
        if item["kind"] == "problem"
        else item
        for item in project["outline"]["items"]
    )
    return project | {"outline": project["outline"].changed(items=items)}


def without_cards_and_headings(result: Fields) -> Fields:
    """Give each card's figure to its finding, and turn problems and headings into findings."""
    provenance = result["provenance"]
    columns = provenance["columns"]
    kind = _KINDS.get(provenance["analysis"], "finding")
    findings = [finding.changed(kind=kind, columns=columns) for finding in result["findings"]]
    problems = []
    for card in result["cards"]:
        if card["finding"] is None:
            problems.append(_record(card, kind="problem", figure=card["figure"]))
        else:
            findings[card["finding"]] = findings[card["finding"]].changed(
                figure=card["figure"],
                drill_down=card["drill_down"],
                columns=card["drill_down"]["columns"],
            )
    overview = [
        _record(
            heading,
            kind="regions",
            columns=columns,
            parts=heading["findings"].tolist(),
            letter=heading["name"],
        )
        for heading in result["headings"]
    ]
    kept = {name: value for name, value in result.items() if name not in ("cards", "headings")}
    return kept | {
        "findings": findings,
        "problems": problems,
        "overview": overview,
        "is_shown_as_cards": bool(result["cards"]),
    }


def _record(old: Record, **fields: Any) -> Record:
    return Record("result/finding", 2, _finding(old["text"], old["rows"], **fields))


def _finding(text: str, rows: object, **fields: Any) -> Fields:
    return {
        "kind": "finding",
        "headline": re.split(r"\.(?: |$)", text, maxsplit=1)[0],
        "statement": text,
        "rows": rows,
        "columns": [],
        "effect": None,
        **fields,
    }
