"""The kernels' own tests, on builds that this machine would not make by itself."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="needs GCC")]


def python(folder, *arguments, processor=None, **variables):
    emulator = ["qemu-x86_64", "-cpu", processor] if processor else []
    done = subprocess.run(
        [*emulator, sys.executable, *arguments],
        cwd=folder,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, (done.stdout + done.stderr)[-6_000:]
    return done.stdout


def build(folder, **variables):
    built = shutil.ignore_patterns(".*", "build", "*.so", "__pycache__")
    shutil.copytree(ROOT, folder, ignore=built, dirs_exist_ok=True)
    python(folder, "setup.py", "build_ext", "--inplace", **variables)


def run_the_tests(folder, **variables):
    where = python(folder, "-c", "import core_cy.em; print(core_cy.em.__file__)", **variables)
    assert where.startswith(str(folder))
    python(folder, "-m", "pytest", "-q", "--capture=sys", "tests/core_cy", **variables)


def test_baseline_instructions(tmp_path):
    build(tmp_path, CPPFLAGS="-DOUTCROP_BASELINE")
    bits = python(tmp_path, "-c", "from core_cy.processor import *; print(chosen_vector_bits())")
    assert bits.strip() == "0"
    run_the_tests(tmp_path)


def test_without_vector_types_as_under_msvc(tmp_path):
    build(tmp_path, CPPFLAGS="-DOUTCROP_BASELINE -DOUTCROP_NO_PACKS")
    run_the_tests(tmp_path)


CHOICE = """
import pathlib, core_cy.em_pass, core_cy.processor
print(core_cy.processor.chosen_vector_bits(), pathlib.Path(core_cy.em_pass.__file__).parent.name)
"""


@pytest.mark.skipif(not shutil.which("qemu-x86_64"), reason="needs QEMU")
@pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")
def test_copies_for_avx2_are_chosen_only_where_they_can_run(tmp_path):
    build(tmp_path, OUTCROP_NO_CLONES="1")
    assert python(tmp_path, "-c", CHOICE, processor="Haswell") == "256 avx2\n"
    for processor in ("Nehalem", "SandyBridge", "Haswell,-fma", "Haswell,-avx2", "Haswell,-xsave"):
        assert python(tmp_path, "-c", CHOICE, processor=processor) == "0 core_cy\n"
    python(tmp_path, "-m", "pytest", "-q", "tests/core_cy/test_em.py", processor="Nehalem")
    run_the_tests(tmp_path)


@pytest.mark.parametrize("clang", ["clang", "clang-15", "clang-19"])
def test_clang(tmp_path, clang):
    if not shutil.which(clang):
        pytest.skip(f"needs {clang}")
    build(tmp_path, CC=clang, LDSHARED=f"{clang} -shared")
    run_the_tests(tmp_path)


def test_bounds_checks_and_address_sanitizer(tmp_path):
    build(tmp_path, OUTCROP_CHECK_BOUNDS="1", CPPFLAGS="-fsanitize=address")
    library = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
    run_the_tests(
        tmp_path, LD_PRELOAD=library, ASAN_OPTIONS="detect_leaks=0", PYTHONMALLOC="malloc"
    )
