#!/usr/bin/env python3
"""Build the Windows installer in dist/, on x86-64 Debian with Wine and MinGW.

With a command, do only what that needs, and run it under Wine:
  outcrop ARGS...   the command of that build; with no arguments, its window
  test ARGS...      the quick tests, or pytest with these arguments
  python ARGS...    the Windows Python, in a copy of the project
  wine ARGS...      any Windows program, such as the installer
"""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import bundle
import wine
from cross_build import PROJECT, PYTHON_VERSION, Target, call, provide_debian_packages
from environment import ROOT
from wine import windows_path

WINDOWS = Target(
    folder=ROOT / "build" / "windows",
    conda_platform="win-64",
    wheel_platforms=("win_amd64",),
    compiler="x86_64-w64-mingw32-gcc",
    extension_suffix=f".cp{PYTHON_VERSION.replace('.', '')}-win_amd64.pyd",
)
WINE = wine.Wine(WINDOWS)
PYTHON = WINDOWS.python / "python.exe"
BUNDLE = WINDOWS.folder / "dist" / "outcrop"

_FREEZING = WINDOWS.folder / "freezing"
_SITE_PACKAGES = WINDOWS.python / "Lib" / "site-packages"
_TEST_LIBRARIES = WINDOWS.folder / "for-tests"  # apart, or they would be swept into the bundle
_ONLY_ON_WINDOWS = ["colorama", "pefile", "pywin32-ctypes", "tzdata"]  # pip would pass them over
_LINTERS = {"cython-lint", "import-linter", "mypy", "ruff", "types-tqdm"}


def set_up() -> None:
    provide_debian_packages([*wine.DEBIAN_PACKAGES, "gcc-mingw-w64-x86-64-win32", "nsis"])
    WINE.set_up()
    project = PROJECT["project"]
    requirements = [*project["dependencies"], *project["optional-dependencies"]["bundle"]]
    with WINDOWS.step("Fetching Python and the libraries", PYTHON_VERSION, *requirements) as is_due:
        if is_due:
            fetch_python()
            WINDOWS.install(_SITE_PACKAGES, *requirements, *_ONLY_ON_WINDOWS)


def fetch_python() -> None:
    """Fetch Python, and lay it out as python.org does."""
    folder = WINDOWS.python
    WINDOWS.fetch_from_conda_forge(folder, f"python={PYTHON_VERSION}")
    for for_linux in ("bin", "lib"):
        shutil.rmtree(folder / for_linux)
    for library in folder.glob("Library/bin/*.dll"):
        library.replace(folder / library.name)
    for part_of_windows in [*folder.glob("api-ms-win-*.dll"), folder / "ucrtbase.dll"]:
        part_of_windows.unlink()


def build_outcrop() -> None:
    """Build the wheel, and install it in the Windows Python."""
    with WINDOWS.step("Building Outcrop", *product_files(), installed_libraries()) as is_due:
        commands = ["bdist_wheel", "--plat-name=win_amd64"] if is_due else []
        compile_kernels(*commands)
        if is_due:
            [wheel] = WINDOWS.source.glob("dist/*.whl")
            WINDOWS.install(_SITE_PACKAGES, "--no-deps", wheel)


def compile_kernels(*commands: str) -> None:
    """Link to the C library that Python uses, the UCRT, and not MinGW's usual msvcrt.dll."""
    specs = WINDOWS.folder / "ucrt.specs"
    usual = subprocess.check_output([WINDOWS.compiler, "-dumpspecs"], text=True)
    specs.write_text(usual.replace("-lmsvcrt", "-lucrt"))
    python = WINDOWS.python / f"python{PYTHON_VERSION.replace('.', '')}.dll"
    maths, names = WINDOWS.folder / "maths.a", ROOT / "bundle" / "windows" / "ucrt_maths.def"
    call("x86_64-w64-mingw32-dlltool", "--input-def", names, "--output-lib", maths)
    WINDOWS.build(
        f"--link-objects={python},{maths}",
        *commands,
        compiling=["-DMS_WIN64", "-D_UCRT", f"-I{WINDOWS.python / 'include'}"],
        linking=[f"-specs={specs}", "-static-libgcc"],
    )


def freeze() -> None:
    """Run PyInstaller on the spec that every system's bundle is made from."""
    recipe = [*files_in("bundle"), ROOT / "scripts" / "licences.py"]
    with WINDOWS.step("Freezing", *product_files(), *recipe, installed_libraries()) as is_due:
        if is_due:
            places = {"dist": BUNDLE.parent, "work": _FREEZING}
            options = [f"--{name}path={windows_path(path)}" for name, path in places.items()]
            spec = windows_path(WINDOWS.source / "bundle" / "outcrop.spec")
            command = ["-m", "PyInstaller", "--noconfirm", "--log-level=WARN", *options, spec]
            if WINE.run(PYTHON, *command, cwd=WINDOWS.folder):
                sys.exit("PyInstaller failed; see above.")
            shutil.copy(ROOT / "LICENSE", BUNDLE)


def product_files() -> list[Path]:
    settings = [ROOT / "pyproject.toml", ROOT / "setup.py"]
    return [*settings, *files_in("app/outcrop"), *files_in("core_cy"), *files_in("resources")]


def files_in(folder: str) -> list[Path]:
    paths = sorted((ROOT / folder).rglob("*.*"))
    return [path for path in paths if path.is_file() and path.suffix not in (".pyc", ".so")]


def installed_libraries() -> str:
    """Return a text that changes whenever they are fetched again."""
    return str((WINDOWS.python / "conda-meta").stat().st_mtime_ns)


def test(arguments: list[str]) -> int:
    requirements = sorted(set(PROJECT["project"]["optional-dependencies"]["dev"]) - _LINTERS)
    with WINDOWS.step("Fetching the tests' libraries", installed_libraries(), *requirements) as due:
        if due:
            WINDOWS.install(_TEST_LIBRARIES, *requirements)
    variables = {
        "PYTHONPATH": windows_path(_TEST_LIBRARIES),
        "OPENBLAS_NUM_THREADS": "1",
        "QT_QPA_FONTDIR": windows_path(Path("/usr/share/fonts/truetype/liberation")),
    }
    if data := os.environ.get("OUTCROP_TEST_DATA"):
        variables["OUTCROP_TEST_DATA"] = windows_path(Path(data))
    cache = f"--override-ini=cache_dir={windows_path(WINDOWS.folder / 'pytest')}"  # for --lf
    return WINE.run(PYTHON, "-m", "pytest", cache, *arguments, cwd=WINDOWS.source, **variables)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("command", nargs="?", choices=["outcrop", "test", "python", "wine"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER, metavar="ARGS")
    options = parser.parse_args()
    set_up()
    if options.command == "wine":
        return WINE.run(*options.arguments)
    build_outcrop()
    if options.command == "test":
        return test(options.arguments)
    if options.command == "python":
        return WINE.run(PYTHON, *options.arguments, cwd=WINDOWS.source)
    freeze()
    if options.command == "outcrop":
        return WINE.run(BUNDLE / "outcrop.exe", *options.arguments)
    print(f"Wrote {bundle.make_installer(BUNDLE, _FREEZING)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
