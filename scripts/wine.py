"""A Wine prefix in which the Windows build runs. Nothing in it goes to a user."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from cross_build import Target, call

DEBIAN_PACKAGES = ["wine", "wine64", "fonts-wine", "fonts-liberation"]
_GAPS = Path(__file__).with_name("wine_gaps")
_ICU = "icu=78"  # as in wine_gaps/icuuc.def


class Wine:
    """Sets the prefix up, and runs programs in it."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self.prefix = target.folder / "wine"
        self.variables = {
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
            # Ours come before Wine's. It is not to offer downloads, or add to the desktop's menu.
            "WINEDLLOVERRIDES": "ucrtbase,mscms=n,b;mscoree,mshtml,winemenubuilder.exe=",
            "LC_ALL": "C.UTF-8",  # for the names of files
        }

    def set_up(self) -> None:
        with self._target.step("Setting up Wine", _ICU, *sorted(_GAPS.iterdir())) as is_due:
            if is_due:
                shutil.rmtree(self.prefix, ignore_errors=True)
                self.prefix.mkdir(parents=True)
                self._call("wine", "wineboot", "--init")
                self._call("wine", "winecfg", "-v", "win10")
                self._call("wineserver", "--wait")
                self._fill_gaps()

    def run(self, *command: str | Path, cwd: Path | None = None, **variables: str) -> int:
        """Run a Windows program, and return its exit status."""
        # Wine passes Qt's variables on only under these names.
        named = {
            f"WINE{own}" if own.startswith("QT_") else own: variables[own] for own in variables
        }
        inherited = {own: os.environ[own] for own in os.environ if not own.startswith("PYTHON")}
        self._start()
        with _piped(sys.stdout) as stdout, _piped(sys.stderr) as stderr:
            return subprocess.call(
                ["wine", *command],
                cwd=cwd,
                env=inherited | self.variables | named,
                stdin=subprocess.PIPE,
                stdout=stdout,
                stderr=stderr,
            )

    def _start(self) -> None:
        """Start Wine's services, for 10 s. Started by a program, they would hold its pipes open."""
        variables, nowhere = os.environ | self.variables, subprocess.DEVNULL
        for command in (["wineserver", "-p10"], ["wine", "cmd", "/c", "exit"]):
            subprocess.call(command, env=variables, stdin=nowhere, stdout=nowhere, stderr=nowhere)

    def _fill_gaps(self) -> None:
        """Add what Windows 10 has and Wine 8 lacks."""
        system32 = self.prefix / "drive_c" / "windows" / "system32"
        fetched = self._target.folder / "for-wine"
        self._target.fetch_from_conda_forge(fetched, "ucrt", _ICU)
        # Wine's own C library has no complex numbers, which NumPy needs.
        for library in [fetched / "ucrtbase.dll", *fetched.glob("Library/bin/icu[du][tc]78.dll")]:
            shutil.copy(library, system32)
        for source in _GAPS.iterdir():
            library = system32 / f"{source.stem}.dll"
            call(self._target.compiler, "-shared", source, "-ladvapi32", "-o", library)

    def _call(self, *command: str) -> None:
        call(*command, cwd=None, **self.variables)


def windows_path(path: Path) -> str:
    """Spell a path of this system as Wine's programs know it."""
    return "Z:" + str(path.absolute()).replace("/", "\\")


@contextmanager
def _piped(stream: IO[str]) -> Iterator[IO[Any]]:
    """Yield a pipe to a stream. Python under Wine cannot write to a file that it was handed."""
    if stream.isatty():
        yield stream
        return
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=stream) as copier:
        assert copier.stdin
        yield copier.stdin
