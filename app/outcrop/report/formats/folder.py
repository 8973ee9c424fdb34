"""The folder that `outcrop run` writes. docs/command-line.md describes it."""

import json
import math
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from outcrop.plots.render.export import FULL_PAGE, save_figure, start_qt_without_a_screen
from outcrop.plots.render.viewing import view_of
from outcrop.project.entry import Entry
from outcrop.project.project import Project
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.runtime.files import make_folder, replacing
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.writers.delimited import write_csv
from outcrop.writers.pictures import write_picture

FORMAT_VERSION = 1


def write_folder(project: Project, found: Result, folder: Path, progress: Progress) -> list[str]:
    """Write a result's JSON, its rows and its figures, and return the names of the files."""
    table = project.table_of(found)
    entry = project.entry_of(found)
    result = entry.annotations.applied_to(entry.appraised)
    make_folder(folder)
    stored = _as_json(result, entry)
    with replacing(folder / "result.json") as stream:
        text = json.dumps(stored, ensure_ascii=False, allow_nan=False)
        stream.write(f"{text}\n".encode(errors="replace"))
    write_csv(table.extended(result.new_columns), folder / "rows.csv", progress)

    start_qt_without_a_screen()
    figures = {f"{figure.key}.png": figure for figure in result.figures}
    if result.is_shown_as_cards:
        figures = {
            f"card-{number}.png": finding.figure
            for number, finding in enumerate([*result.findings, *result.problems], 1)
            if finding.figure
        }
    names = []
    for index, (name, figure) in enumerate(figures.items()):
        progress.report(index / len(figures), "Drawing the figures")
        paths = save_figure(figure, view_of(project, found, figure), FULL_PAGE, folder / name)
        names += [path.name for path in paths]
    approximations = (figure.capabilities.approximation for figure in result.figures)
    if approximation := next(filter(None, approximations), None):
        names.append("approximation.png")
        write_picture(approximation(None), folder / names[-1])
    return ["result.json", "rows.csv", *names]


def _as_json(result: Result, entry: Entry) -> dict[str, Any]:
    document = entry.found_in
    sampling = document.sampling_of(entry.rows)
    return {
        "format": FORMAT_VERSION,
        "summary": result.summary,
        "notices": [*document.notices, *result.notices],
        "failed_steps": [
            {"number": number, "step": step.edit.describe(), "reason": step.failure}
            for number, step in enumerate(document.steps, 1)
            if step.failure
        ],
        "provenance": asdict(result.provenance),
        "findings": [_finding_as_json(finding, sampling) for finding in result.findings],
        "tables": {
            name: {column.name: list(map(_as_cell, column.to_list())) for column in found.columns}
            for name, found in result.tables.items()
        },
    }


def _finding_as_json(finding: Finding, sampling: Sampling) -> dict[str, Any]:
    effect = finding.effect
    return {
        "headline": finding.headline,
        "text": finding.text,
        "rule": finding.rule,
        "columns": finding.columns,
        "effect": effect
        and {
            "name": effect.name,
            "value": _as_cell(effect.value),
            "interval": list(map(_as_cell, effect.interval)),
        },
        "p_value": finding.p_value,
        "confirmed": finding.confirmed,
        "expected": finding.expected,
        "stability": finding.stability,
        "n_subjects": sampling.count_subjects(finding.rows) if finding.subjects else None,
        "rows": finding.rows.tolist(),
    }


def _as_cell(value: object) -> object:
    if isinstance(value, datetime):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
