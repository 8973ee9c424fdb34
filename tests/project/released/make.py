"""Save projects that between them hold every stored kind and every edit, with their answers.

Run `python -m tests.project.released.make FOLDER` with the code of a release, and keep the folder
unchanged from then on. All the data but the bundled samples are generated here.
"""

import gzip
import json
import shutil
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from PIL import Image

import outcrop
from outcrop.cli import main
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.cytometry import Treatment, treated
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.steps_file import save_steps
from outcrop.project.storage.file import save_project
from outcrop.project.view_state import Viewing, ViewState
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.released.answers import answers_of
from tests.project.specimen import opened, run, specimen
from tests.readers import specimens


def clinic():
    """Return a project with dates, import notes, and all the edits that suit a plain table."""
    rng = np.random.default_rng(0)
    lines = ["who,seen,age,sex,site,dose,weight,height,spare"]
    for row in range(150):
        group = row % 3
        seen = date(2020, 1, 1) + timedelta(days=2 * row)
        age = -999 if row % 40 == 7 else round(rng.normal(30 + 20 * group, 4))
        sex = "F" if row % 50 == 3 else "fm"[row % 2]
        dose = 0 if group == 0 else round(rng.lognormal(1, 0.4), 2)
        weight = round(rng.normal(55 + 15 * group, 3), 1)
        height = round(rng.normal(165, 8))
        lines.append(f"P{row},{seen},{age},{sex},{group + 1},{dose},{weight},{height},x")
    lines.append("Total,,,,,,,,")
    Path("clinic.csv").write_text("\n".join(lines))

    document = opened(Path("clinic.csv")).edited(
        [
            edits.DropTotals(),
            edits.Rename({"who": "patient"}),
            edits.MarkMissing(["age"], ["-999"]),
            edits.Merge("sex", {"F": "f"}),
            edits.ChangeKind("site", "category"),
            edits.SetIdentifier("patient", True),
            edits.SetStep("age", 1),
            edits.Remove("spare"),
            edits.TakeLog("weight", "log weight"),
            edits.AddColumn("z", "(weight - mean(weight)) / sd(weight)"),
            edits.Bin("height", "height band", "equal-count", 3),
            edits.Bin("age", "age band", "equal-width", 3),
            edits.Filter("height > median(height) - 15"),
        ],
        Progress(),
    )
    picked = edits.UsePicked.of("exclude", document.table, np.array([0, 1, 2]))
    document = document.edited([picked], Progress())
    numbers = ["z", "age"]
    entries = [
        run(document, "clusters", [*numbers, "height band"]),
        run(document, "clusters", numbers, {"method": "divisive"}),
        run(document, "clusters", numbers, {"method": "conceptual"}),
        run(document, "clusters", numbers, {"method": "anomalous"}),
        run(document, "clusters", ["z"]),
        run(document, "classes", ["dose", "weight", "age"], {"informative_missing": ["age"]}),
        run(document, "describe", ["weight", "height"], {"by": "site", "combining_rounds": 1}),
        run(document, "regions", ["seen", "weight"]),
        run(document, "multiresolution", ["weight"], {"order_by": "seen"}),
        run(document, "crosstab", ["age band", "site"]),
        run(document, "explore"),
    ]
    first = replace(entries[0], annotations=Annotations().naming(0, "Light", "#0072b2"))
    document = document.keeping(first.result, first.new_columns)
    project = Project(document, (first, *entries[1:]))
    for kind in ("histogram", "matrix", "parallel"):
        project = project.plotting(RawPlot(kind, ["weight", "age"]))
    return project


def cells():
    """Return a cytometry project that is compensated, scaled and named by its markers."""
    rng = np.random.default_rng(0)
    dyes = rng.normal([[600, 300], [300, 650]] * 100, 25)
    events = np.c_[rng.normal(500, 40, len(dyes)), dyes].round().astype(int).tolist()
    keywords = {"P2S": "CD4", "P3S": "CD8", "P2E": "4,0", "P3E": "4,0", "P2R": 1024, "P3R": 1024}
    data = specimens.fcs(events, "I", 16, SPILLOVER="2,FL1-A,FL2-A,1,0.02,0.01,1", **keywords)
    Path("cells.fcs").write_bytes(data)
    document = opened(Path("cells.fcs"))
    treatment = Treatment(use_markers=True, compensate=True, cofactor=5)
    document = treated(document, treatment, Progress())
    return Project(document, (run(document, "classes"),))


def quakes():
    """Return a project with a zoomed map, and enough regions to be put under headings."""
    shutil.copy(resource("samples", "ridgecrest_2019_quakes.csv"), "quakes.csv")
    document = opened(Path("quakes.csv"))
    peaks = run(document, "peaks", ["lon", "lat"])
    regions = run(document, "regions", ["lon", "lat"], {"method": "printed"})
    zoomed = {(peaks.key, "map"): Viewing(zoom=((0.3, 0.7), (0.4, 0.8)))}
    return Project(document, (peaks, regions), view_state=ViewState(peaks.key, viewings=zoomed))


def picture():
    """Return a project of one colour picture."""
    pixels = np.random.default_rng(0).integers(0, 30, (12, 16, 3), dtype=np.uint8)
    pixels[4:9, 6:13] += np.array([200, 90, 0], dtype=np.uint8)
    Image.fromarray(pixels).save("picture.png")
    document = opened(Path("picture.png"))
    return Project(document, (run(document, "multiresolution"),))


def pictures():
    """Return a project of a folder of pictures, in which a spot moves."""
    Path("spots").mkdir()
    y, x = np.mgrid[:6, :8]
    for number, centre in enumerate(np.linspace(1, 6, 30)):
        spot = 255 * np.exp(-((x - centre) ** 2 + (y - 2.5) ** 2) / 4)
        Image.fromarray(spot.astype(np.uint8)).save(f"spots/{number:02}.png")
    document = opened(Path("spots"))
    return Project(document, (run(document, "manifold"),))


def autoclass():
    """Return a project whose file declares a logarithmic scale."""
    Path("cars.hd2").write_text(
        "num_db2_format_defs 2\nnumber_of_attributes 1\nseparator_char ','\n"
        "0 real scalar price zero_point 0 rel_error 0.01\n"
    )
    prices = np.random.default_rng(0).lognormal([1, 4] * 30, 0.3)
    Path("cars.db2").write_text("\n".join(f"{price:.3f}" for price in prices))
    document = opened(Path("cars.db2"))
    return Project(document, (run(document, "classes"),))


def save_all(folder):
    makers = [clinic, cells, quakes, picture, pictures, autoclass]
    # Sources are opened by relative paths, so that no project holds a path of its maker's machine.
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        projects = {"penguins": specimen()} | {make.__name__: make() for make in makers}
        main(["run", "clusters", "clinic.csv", "--columns", "age", "weight", "--out", "out"])
        for name in ("clinic.csv", "cells.fcs", "out/result.json"):
            shutil.copy(name, folder)
    for name in ("clinic", "cells"):
        save_steps(projects[name].document.edits, folder / f"{name}.steps.json")
    answers = {}
    for name, project in projects.items():
        path = folder / f"{name}.outcrop"
        if not path.exists():
            save_project(project, path, Progress())
        answers[name] = answers_of(outcrop.open_project(path))
    (folder / "answers.json.gz").write_bytes(gzip.compress(json.dumps(answers).encode(), mtime=0))


if __name__ == "__main__":
    save_all(Path(sys.argv[1]).absolute())
