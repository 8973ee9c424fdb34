"""Save what the first release made of every choice in its steps, views, settings and commands.

This runs only with the code of that release: `python make.py`, with `released/` on the path.
"""

import gzip
import json
import shutil
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np
from answers import answers_of
from outcrop.progress import Progress
from outcrop.project.desk import ColourSource, Desk, Viewing
from outcrop.results.parameters import Choice
from PIL import Image

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.project import edits
from outcrop.project.document import Document
from outcrop.project.entry import Request
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.steps_file import save_steps
from outcrop.project.storage.file import save_project
from outcrop.readers.options import Options
from outcrop.readers.source import Source

HERE = Path(__file__).absolute().parent
READING = Options(last_row=151, missing=("-999",), kinds={"site": "category", "seen": "text"})
PAIR = ["age", "weight"]
THREE = [*PAIR, "height"]
COLUMNS = {
    "explore": THREE,
    "regions": PAIR,
    "peaks": PAIR,
    "classes": THREE,
    "clusters": THREE,
    "describe": THREE,
    "manifold": THREE,
    "crosstab": ["sex", "site"],
    "multiresolution": ["weight"],
}
COLUMNS_FOR_OPTION = {"ready": ["weight", "height"], "shared": ["site", "ward"]}
NEEDED = {"describe": {"by": "site"}, "manifold": {"n_components": 2}}
OTHER_SETTINGS = [
    ("regions", {"smoothing": 2.0, "significance": 0.01}),
    ("peaks", {"n_neighbours": 20, "every_row": True, "switch_off": ["rounding", "ground"]}),
    ("peaks", {"density_neighbours": 3, "n_simulations": 19, "sample_size": 100}),
    ("classes", {"n_classes": 3, "compare_with": "site", "log_columns": ["weight"]}),
    ("classes", {"switch_off": ["rounding", "logs", "piles", "few-values", "rare-levels"]}),
    ("classes", {"switch_off": ["copies", "outliers"], "effort": 2}),
    ("clusters", {"n_clusters": 3, "weights": {"age": 2}}),
    ("clusters", {"method": "divisive", "traced_columns": ["weight"], "traced_row_number": 5}),
    ("clusters", {"method": "overlapping", "refitting": "each"}),
    ("describe", {"by": None, "rows": list(range(0, 150, 3)), "most_terms": 2}),
    ("describe", {"false_positives": 2, "combining_rounds": 0}),
    ("manifold", {"regression": "kernel", "n_neighbours": 5, "bandwidth": 0.5, "ridge": 0.01}),
    ("crosstab", {"weigh_by": "height", "n_row_groups": 2, "n_column_groups": 2, "n_boxes": 1}),
    ("multiresolution", {"n_pieces": 4}),
]


def run(document, analysis, settings=None, columns=None):
    settings = NEEDED.get(analysis, {}) | (settings or {})
    request = Request(ANALYSES[analysis], columns or COLUMNS[analysis], settings, 3)
    return request.run(document, Progress())


def opened():
    return Document.read(Source.of(Path("clinic.csv")), READING, Progress())


def with_every_step():
    """Return a project with the steps and the views that the other projects lack."""
    steps = [
        edits.ChangeKind("seen", "date"),
        edits.AddColumn("day", 'seen - "2020-01-01"'),
        edits.AddColumn("code", "day + 43831"),
        edits.ChangeKind("code", "date"),
        edits.ChangeKind("seen", "number"),
        edits.ChangeKind("spare", "text"),
        edits.AddColumn("place", 'site & ""'),
        edits.ChangeKind("place", "number"),
        edits.SetIdentifier("who", False),
        edits.SetStep("weight", 0.5),
        edits.SetStep("weight", None),
        edits.TakeLog("dose", "log2 dose", "2", 1),
        edits.TakeLog("dose", "ln dose", "e"),
        edits.Bin("age", "band", "cuts", cuts=[40, 60]),
        edits.AddColumn("week", "floor(day / 49) + round(weight / 3, 1) + mod(row(), 7)"),
        edits.AddColumn("late", 'band >= "60 or more" and not missing(age)'),
        edits.AddColumn("word", 'if(contains(lower(sex), "f"), upper(sex), "other")'),
        edits.AddColumn("month", "month(code) + max(age, 40) - min(weight)"),
    ]
    document = opened().edited(steps, Progress())
    for use, rows in [("mark", np.arange(0, 150, 7)), ("keep", np.arange(5, 145))]:
        document = document.edited([edits.UsePicked.of(use, document.table, rows)], Progress())
    entries = []
    for analysis in ("classes", "manifold", "describe", "regions"):
        settings = {"n_components": 3} if analysis == "manifold" else {}
        entries.append(run(document, analysis, settings))
        document = document.keeping(entries[-1].result, entries[-1].new_columns)

    classes, manifold = entries[0].result, entries[1].result
    solid = next(own for own in manifold.figures if type(own).__name__ == "Solid")
    scatter = RawPlot("scatter", THREE)
    parallel = RawPlot("parallel", THREE)
    viewings = {
        (manifold, solid.name): Viewing(turn=(75, -10)),
        (classes, classes.figures[0].name): Viewing(colours=ColourSource()),
        (scatter, "Scatter"): Viewing(
            2, 1, shows_strays=True, has_equal_scales=True, colours=ColourSource(None, "sex")
        ),
        (parallel, "Parallel axes"): Viewing(colours=ColourSource(classes, "Surprise")),
    }
    project = Project(document, tuple(entries)).plotting(scatter).plotting(parallel)
    return replace(project, desk=Desk(manifold, classes, ["height", "age"], viewings))


def with_every_setting():
    """Return a project with a result for each option of each choice, and for the other settings."""
    ward = edits.AddColumn("ward", 'if(age > 45, site, "1")')
    document = opened().edited([ward], Progress())
    entries = [run(document, *request) for request in OTHER_SETTINGS]
    for name, analysis in ANALYSES.items():
        entries.append(run(document, name))
        for setting, declared in analysis.parameters.declarations().items():
            options = declared.options if isinstance(declared, Choice) else []
            for option in options:
                if option not in (declared.default, "free"):  # that one is for pictures
                    columns = COLUMNS_FOR_OPTION.get(option)
                    entries.append(run(document, name, {setting: option}, columns))
    return Project(document, tuple(entries))


def with_a_picture():
    """Return a project of a picture that is split in each way but the default one."""
    pixels = np.random.default_rng(0).integers(0, 30, (8, 8), dtype=np.uint8)
    pixels[2:5, 3:7] += 200
    Image.fromarray(pixels).save("picture.png")
    document = Document.read(Source.of(Path("picture.png")), Options(), Progress())
    requests = (
        Request(ANALYSES["multiresolution"], None, {"method": method}, 3)
        for method in ("halves", "free")
    )
    return Project(document, tuple(own.run(document, Progress()) for own in requests))


def written_by_the_command(analysis):
    """Return the flags of a run, the names of its files, its result.json and rows.csv's names."""
    flags = ["--last-row", "151", "--columns", *COLUMNS[analysis]]
    for name, value in NEEDED.get(analysis, {}).items():
        flags += [f"--{name.replace('_', '-')}", str(value)]
    assert main(["run", analysis, "clinic.csv", *flags, "--out", analysis]) == 0
    folder = Path(analysis)
    return {
        "flags": flags,
        "files": sorted(path.name for path in folder.iterdir()),
        "result": json.loads((folder / "result.json").read_text(encoding="utf-8")),
        "columns": outcrop.read(folder / "rows.csv").names,
    }


def save_packed(data, name):
    (HERE / name).write_bytes(gzip.compress(json.dumps(data).encode(), mtime=0))


if __name__ == "__main__":
    # The source is opened by a relative path, so that no project holds a path of this machine.
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copy(HERE.parent / "clinic.csv", scratch)
        projects = {
            "steps": with_every_step(),
            "settings": with_every_setting(),
            "picture": with_a_picture(),
        }
        save_packed({name: written_by_the_command(name) for name in ANALYSES}, "commands.json.gz")
    save_steps(projects["steps"].document.edits, HERE / "steps.steps.json")
    answers = {}
    for name, project in projects.items():
        save_project(project, HERE / f"{name}.outcrop", Progress())
        answers[name] = answers_of(outcrop.open_project(HERE / f"{name}.outcrop"))
    save_packed(answers, "answers.json.gz")
