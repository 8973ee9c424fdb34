import csv
import json
import os
import subprocess
import sys

import pytest
from PIL import Image

from outcrop.cli import main
from outcrop.runtime.bundled import resource


def outcrop(*arguments):
    """In a process of its own, with no display."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    variables = {name: value for name, value in os.environ.items() if name not in hidden}
    command = [sys.executable, "-m", "outcrop", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=variables)


def run(*arguments):
    return main(["run", "regions", *map(str, arguments)])


def test_run_writes_the_result_the_rows_and_the_figures(quakes_path, tmp_path):
    done = outcrop("run", "regions", quakes_path, "--columns", "lon", "lat", "--out", tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
    assert str(tmp_path) in done.stdout
    result = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    assert result["provenance"]["columns"] == ["lon", "lat"]
    rows = list(csv.DictReader((tmp_path / "rows.csv").read_text().splitlines()))
    assert len(rows) == 829
    assert [i for i, row in enumerate(rows) if row["Region"] == "1"] == result["findings"][0][
        "rows"
    ]
    for name in ("scatter.png", "parallel-axes.png"):
        with Image.open(tmp_path / name) as image:
            assert image.size == (2008, 1476)  # 170 x 125 mm at 300 dpi


def test_each_parameter_has_a_flag(qapp, quakes_path, tmp_path):
    flags = ["--significance", 0.01, "--strays", "set-aside", "--method", "printed", "--seed", 3]
    assert run(quakes_path, "--out", tmp_path, *flags) == 0
    made = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["provenance"]
    assert made["parameters"] == {
        "significance": 0.01,
        "strays": "set-aside",
        "method": "printed",
        "baseline": "auto",
        "by": None,
        "priors": "sizes",
        "predict": None,
        "smoothing": 1,
        "sample_size": None,
    }
    assert made["seed"] == 3


def test_one_bad_file_does_not_stop_the_others(qapp, write, tmp_path, capsys):
    files = [write("", "empty.csv"), write("x\n1\n2\n4\n", "three.csv")]
    assert run(*files, "--out", tmp_path / "out") == 1
    assert (tmp_path / "out/three/histogram.png").exists()
    printed = capsys.readouterr()
    assert "empty.csv" in printed.err
    assert "Too few rows" in printed.out


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (None, "no such file"),
        ("", "empty"),
        ("x,y\n", "no rows"),
        ("name,town\nAnn,Ayr\nBo,Rye\n", "needs a column of numbers"),
        ("k\n1\n1\n1\n", "constant"),
    ],
)
def test_an_error_is_one_line(contents, message, write, tmp_path, capsys):
    path = tmp_path / "absent.csv" if contents is None else write(contents)
    assert run(path, "--out", tmp_path / "out") == 1
    [line] = capsys.readouterr().err.splitlines()
    assert message in line


def test_a_wrong_flag_is_one_line():
    done = outcrop("run", "regions", "a.csv", "--out", "b", "--strays", "never")
    assert done.returncode == 2
    assert len(done.stderr.splitlines()) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_needs_a_display():
    assert "no display" in outcrop().stderr


def test_convert(write, tmp_path):
    source = write("Report\n\nday;cost;zip\n31.01.2020;1.234,5;01234\n01.02.2020;n/a;99999\n")
    assert main(["convert", str(source), str(tmp_path / "out.csv")]) == 0
    expected = "day,cost,zip\n2020-01-31,1234.5,01234\n2020-02-01,,99999\n"
    assert (tmp_path / "out.csv").read_text() == expected


def test_convert_never_replaces_its_source(write):
    source = write("a;b\n1;2\n")
    assert main(["convert", str(source), str(source)]) == 1
    assert source.read_text() == "a;b\n1;2\n"


def test_classes_with_every_kind_of_flag_and_new_rows(write, tmp_path, capsys):
    new = write("island,bill_depth_mm,body_mass_g\nAnvers,14.5,5200\n", "new.csv")
    flags = (
        "--columns island bill_depth_mm body_mass_g --n-classes 2 --model full "
        "--compare-with species --log-columns body_mass_g --switch-off piles copies"
    )
    path, out = resource("samples", "penguins.csv"), tmp_path / "out"
    assert (
        main(["run", "classes", str(path), "--out", str(out), "--apply", str(new), *flags.split()])
        == 0
    )
    stored = json.loads((out / "result.json").read_text(encoding="utf-8"))
    assert stored["provenance"]["parameters"]["switch_off"] == ["piles", "copies"]
    assert [len(finding["rows"]) for finding in stored["findings"]] == [220, 124]
    with (out / "applied.csv").open(encoding="utf-8") as stream:
        assert [row["Class"] for row in csv.DictReader(stream)] == ["2"]
    assert "In new.csv: “island” has a value that was not seen" in capsys.readouterr().out
    assert {"scatter.png", "profiles.png", "tree.png"} <= {file.name for file in out.iterdir()}


def test_clusters_with_weights_and_describe_with_rows_counted_from_one(tmp_path):
    def first_finding(analysis, flags):
        path, out = resource("samples", "masterpieces.csv"), tmp_path / analysis
        assert main(["run", analysis, str(path), "--out", str(out), *flags.split()]) == 0
        return json.loads((out / "result.json").read_text(encoding="utf-8"))["findings"][0]

    found = first_finding("clusters", "--method ward --n-clusters 2 --weights NChar=100")
    assert (found["rows"], "NChar ≥" in found["rule"]) == ([4, 6, 7], True)
    assert first_finding("describe", "--rows 1-2,3")["rows"] == [0, 1, 2]


def test_a_span_of_rows_that_runs_backwards_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["run", "describe", "table.csv", "--out", "out", "--rows", "1-5,72-60"])
    assert "72-60 runs backwards; write 60-72" in capsys.readouterr().err
