"""No file ends or hangs the program, since native readers run in a worker process."""

import io
import os
import random
import re
import subprocess
import sys
import zipfile
from functools import partial

import polars as pl
import pyreadstat
import pytest
from PIL import Image

import outcrop
from outcrop import OutcropError
from outcrop.errors import Cancelled
from outcrop.readers import isolation, worker
from outcrop.runtime.progress import Progress
from tests.readers import specimens
from tests.readers.test_pictures import DEEP

SMALL = pl.DataFrame({"x": [1.5, None, 3], "k": ["a", "b", "a"]})


def process_id(progress):
    return os.getpid()


def abort(progress):
    os.abort()


def abort_in(victim, progress):
    if os.getpid() == victim:
        os.abort()
    return "sound"


def hang_holding_the_gil(progress):
    progress.report(0.5, "Hanging")
    re.match(r"(a+)+b", "a" * 99)


def run_out_of_memory(progress):
    raise MemoryError


def memory_limit(n_cells, progress):
    import resource

    worker.allow_cells(n_cells, progress)
    return resource.getrlimit(resource.RLIMIT_DATA)[0]


def panic(*arguments, **keywords):
    raise pl.exceptions.PanicException("index out of bounds")


def print_and_fail(progress):
    os.write(1, b"noise")
    raise KeyError("ours")


def run(function, progress=None):
    return isolation.run_isolated(function, "a test file", 0, progress or Progress())


def test_one_worker_serves_many_reads():
    assert run(process_id) == run(process_id) != os.getpid()


@pytest.mark.parametrize("function", [abort, panic, run_out_of_memory])
def test_a_crash_is_told_as_damage(function):
    with pytest.raises(OutcropError, match=r"a test file that is damaged.*crashed"):
        run(function)


def test_a_file_is_not_blamed_for_a_used_workers_crash():
    assert run(partial(abort_in, run(process_id))) == "sound"


def test_a_hang_is_ended(monkeypatch):
    monkeypatch.setattr(worker, "_BASE_SECONDS", 0.05)
    with pytest.raises(OutcropError, match=r"damaged.*stopped responding"):
        run(hang_holding_the_gil)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_is_limited_by_the_size_of_the_table(monkeypatch):
    monkeypatch.setattr(worker, "_BASE_MEMORY", 2**30)
    monkeypatch.setattr(worker, "_MEMORY_PER_CORE", 0)
    assert 0 < run(partial(memory_limit, 0)) < run(partial(memory_limit, 10**6)) < 2**31


@pytest.mark.skipif(sys.platform == "win32", reason="signal 0 is Ctrl-C there")
def test_cancelling_ends_the_worker():
    started = run(process_id)
    progress = Progress(lambda _, activity: activity == "Hanging" and progress.cancel())
    with pytest.raises(Cancelled):
        run(hang_holding_the_gil, progress)
    with pytest.raises(ProcessLookupError):
        os.kill(started, 0)


def test_a_fault_of_ours_is_not_told_as_damage():
    with pytest.raises(RuntimeError, match="KeyError: 'ours'"):
        run(print_and_fail)


def test_a_panic_in_this_process_is_a_clear_error(write, monkeypatch):
    monkeypatch.setattr("outcrop.readers.tabulate.infer_column", panic)
    with pytest.raises(OutcropError, match=r"“table.csv”.*out of bounds.*damaged"):
        outcrop.read(write("k,n\na,1\n"))


def test_columns_from_a_worker_are_read_only(write):
    table = outcrop.read(write(specimens.parquet(), "t.parquet"))
    assert not any(column.values.flags.writeable for column in table.columns)


def test_a_script_with_no_guard_runs_once_and_ends_cleanly(tmp_path, write):
    write(specimens.parquet(), "t.parquet")
    write("import outcrop\nprint(outcrop.read('t.parquet').n_rows)", "script.py")
    command = [sys.executable, "-W", "error", "script.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120, check=True)
    assert (done.stdout.split(), done.stderr) == ([b"2"], b"")


def test_the_entry_point_is_a_worker_that_ends_with_its_parent():
    command = [sys.executable, "-m", "outcrop", "--reader-worker"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert worker.GREETING in process.stdout
        process.stdin.close()
        process.wait(timeout=60)


def test_another_frozen_program_is_not_started_again(monkeypatch):
    isolation.stop_idle_workers()
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert run(process_id) == os.getpid()


def test_the_parquet_file_that_aborts_polars(outside_data, write):
    data = bytearray((outside_data / "formats/alltypes_snappy.parquet").read_bytes())
    data[942] = 0x7F
    with pytest.raises(OutcropError, match=r"“t.parquet”.*damaged"):
        outcrop.read(write(bytes(data), "t.parquet"))


def write_specimen(path):
    writers = {
        ".parquet": SMALL.write_parquet,
        ".xlsx": lambda path: path.write_bytes(specimens.xlsx(S=[SMALL.columns, *SMALL.rows()])),
        ".ods": lambda path: path.write_bytes(specimens.ods()),
        ".sav": partial(pyreadstat.write_sav, SMALL),
        ".por": partial(pyreadstat.write_por, SMALL.rename(str.upper)),
        ".tif": lambda path: path.write_bytes(specimens.tiff(DEEP, is_compressed=True)),
        ".dta": partial(pyreadstat.write_dta, SMALL),
        ".xpt": partial(pyreadstat.write_xport, SMALL),
        ".webp": Image.new("RGB", (9, 7), "teal").save,
    }
    writers[path.suffix](path)


def damaged(data, generator):
    """Change a byte; in a zip, one of a part, which its checksum would otherwise protect."""
    if data.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = generator.choice(sorted(parts))
        return specimens.zipped(parts | {name: damaged(parts[name], generator)})
    changed = bytearray(data)
    changed[generator.randrange(len(data))] = generator.choice(b"\0\x7f\x80\xff9Z")
    return bytes(changed)


def read_with_damage(path, data, n_tries):
    for seed in range(n_tries):
        path.write_bytes(damaged(data, random.Random(seed)))
        try:
            table = outcrop.read(path)
        except OutcropError:
            continue
        assert all(len(column.to_list()) == table.n_rows for column in table.columns)


tries = pytest.mark.parametrize("n_tries", [20, pytest.param(1000, marks=pytest.mark.slow)])


@tries
@pytest.mark.parametrize(
    "ending", ["parquet", "xlsx", "ods", "sav", "por", "dta", "xpt", "webp", "tif"]
)
def test_a_damaged_file_gives_a_table_or_a_message(tmp_path, ending, n_tries):
    write_specimen(path := tmp_path / f"t.{ending}")
    read_with_damage(path, path.read_bytes(), n_tries)


@tries
@pytest.mark.parametrize("name", ["dates_1904.xls", "iris.sas7bdat", "alltypes_snappy.parquet"])
def test_a_damaged_real_file_gives_a_table_or_a_message(outside_data, tmp_path, name, n_tries):
    read_with_damage(tmp_path / name, (outside_data / "formats" / name).read_bytes(), n_tries)
