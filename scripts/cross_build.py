"""Builds Outcrop on x86-64 Debian for another system. Standard library only.

That system's Python comes from conda-forge, and its libraries from their wheels. setup.py compiles
the kernels as usual, with a cross-compiler.
"""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import system_packages
from environment import ROOT

PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"
"""The same as this one's, so that bytecode, markers and the wheel's tags hold there."""

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
_NOT_SOURCE = shutil.ignore_patterns(
    ".*", "__pycache__", "build", "dist", "*.egg-info", "*.so", "*.pyd", "outcrop-output"
)


@dataclass(frozen=True)
class Target:
    """A system to build for, and the folder that keeps what was fetched and built for it."""

    folder: Path
    conda_platform: str
    wheel_platforms: tuple[str, ...]
    compiler: str
    extension_suffix: str

    @property
    def python(self) -> Path:
        """The folder of its Python."""
        return self.folder / "python"

    @property
    def source(self) -> Path:
        """A copy of the project, with the kernels built in place."""
        return self.folder / "source"

    def fetch_from_conda_forge(self, prefix: Path, *packages: str) -> None:
        if not shutil.which("micromamba"):
            sys.exit("This needs micromamba, to fetch Python from conda-forge. Install it first.")
        shutil.rmtree(prefix, ignore_errors=True)
        channel = ["--override-channels", "--channel=conda-forge"]
        place = [f"--prefix={prefix}", f"--platform={self.conda_platform}", "--always-copy"]
        call("micromamba", "create", "--yes", "--quiet", *channel, *place, *packages)

    def install(self, folder: Path, *arguments: str | Path) -> None:
        """Unpack wheels for this system. pip still reads their markers as for Linux."""
        platforms = [f"--platform={name}" for name in self.wheel_platforms]
        options = ["--only-binary=:all:", "--upgrade", "--no-warn-conflicts", f"--target={folder}"]
        call(self._builder(), "-m", "pip", "install", "--quiet", *platforms, *options, *arguments)

    def build(self, *commands: str, compiling: list[str], linking: list[str]) -> None:
        """Copy the project, compile the kernels that have changed, and run setup.py's commands."""
        self._copy_source()
        variables = {
            "CC": self.compiler,
            "CFLAGS": shlex.join(["-DNDEBUG", "-fwrapv", *compiling]),
            "LDSHARED": shlex.join([self.compiler, "-shared", "-s", *linking]),
            "SETUPTOOLS_EXT_SUFFIX": self.extension_suffix,
        }
        setup: list[str | Path] = [self._builder(), "-W", "ignore", "setup.py", "--quiet"]
        call(*setup, "build_ext", "--inplace", *commands, cwd=self.source, **variables)

    @contextmanager
    def step(self, title: str, *inputs: str | Path) -> Iterator[bool]:
        """Yield whether a step is due, which it is until it succeeds with these texts and files."""
        digest = hashlib.sha256()
        for own in inputs:
            digest.update(own.read_bytes() if isinstance(own, Path) else own.encode())
        stamp = self.folder / "done" / title
        is_due = not stamp.exists() or stamp.read_text() != digest.hexdigest()
        if is_due:
            print(f"{title}...", file=sys.stderr, flush=True)
            stamp.unlink(missing_ok=True)
        yield is_due
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(digest.hexdigest())

    def _builder(self) -> Path:
        """Return a Python of this system that has what setup.py needs."""
        venv, requirements = self.folder / "builder", PROJECT["build-system"]["requires"]
        python = venv / "bin" / "python"
        with self.step("Installing Cython", str(venv), sys.version, *requirements) as is_due:
            if is_due:
                call(sys.executable, "-m", "venv", "--clear", venv)
                call(python, "-m", "pip", "install", "--quiet", *requirements)
        return python

    def _copy_source(self) -> None:
        """Keep the files' times and the compiled kernels, so that only changes are compiled."""
        built, aside = self.source / "build", self.folder / "compiled"
        with self.step("Compiling every kernel", ROOT / "setup.py", sys.version) as is_due:
            if built.exists() and not is_due:
                for package in built.glob("lib*/outcrop"):  # it would keep a deleted module
                    shutil.rmtree(package)
                built.rename(aside)
            shutil.rmtree(self.source, ignore_errors=True)
            shutil.copytree(ROOT, self.source, ignore=_NOT_SOURCE)
            if aside.exists():
                aside.rename(built)


def provide_debian_packages(packages: Iterable[str]) -> None:
    """Install those that are missing as root; otherwise exit, giving the command."""
    if not shutil.which("dpkg-query") or os.uname().machine != "x86_64":
        sys.exit("This needs an x86-64 system like Debian.")
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Package}\n"]
    listing = subprocess.check_output(query, text=True).splitlines()
    system_packages.provide(name for name in packages if f"installed {name}" not in listing)


def call(*command: str | Path, cwd: Path | None = None, **variables: str) -> None:
    """Run a step of a build, with its output among the errors, and exit if it fails."""
    if subprocess.call(command, cwd=cwd, env=os.environ | variables, stdout=sys.stderr):
        sys.exit(f"{Path(command[0]).name} failed; see above.")
