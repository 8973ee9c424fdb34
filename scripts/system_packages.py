"""Finds what a Linux system lacks for building and showing Outcrop, and provides it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

_PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"
_INSTALL = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "zypper": ["zypper", "--non-interactive", "install"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
# In the order of the package managers above.
_TOOLS = {
    "venv": (f"{_PYTHON}-venv", "python3-pip", "python3-pip", "python"),
    "Python.h": (f"{_PYTHON}-dev", "python3-devel", "python3-devel", "python"),
    "compiler": ("build-essential", "gcc", "gcc", "gcc"),
    # Fontconfig knows DejaVu for its sans-serif. Without it, the window may be set in typewriter.
    "fonts": ("fonts-dejavu-core", "dejavu-sans-fonts", "dejavu-fonts", "ttf-dejavu"),
}
# Libraries whose Debian package is not named by the usual rule.
_DEBIAN_EXCEPTIONS = {"glib-2.0": "libglib2.0-0", "gthread-2.0": "libglib2.0-0", "z": "zlib1g"}
_ARCH_PACKAGES = {
    "EGL|GL|OpenGL": "libglvnd",
    "X11.*": "libx11",
    "dbus-1": "dbus",
    "fontconfig": "fontconfig",
    "freetype": "freetype2",
    "g(lib|thread)-2.0": "glib2",
    "wayland-.*": "wayland",
    "xcb-cursor": "xcb-util-cursor",
    "xcb-icccm": "xcb-util-wm",
    "xcb-image": "xcb-util-image",
    "xcb-keysyms": "xcb-util-keysyms",
    "xcb-render-util": "xcb-util-renderutil",
    "xcb-util": "xcb-util",
    "xcb.*": "libxcb",
}
_FONT_FOLDERS = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]


def missing_for_qt(venv: Path, for_window: bool) -> list[str]:
    """The shared libraries that Qt's plug-ins cannot find, and `fonts` if there are none."""
    patterns = ["plugins/platforms/libqoffscreen.so", "lib/libQt6Widgets.so.6"]
    if for_window:
        patterns.append("plugins/platforms/libqxcb.so")
        if os.environ.get("WAYLAND_DISPLAY"):
            patterns.append("plugins/platforms/libqwayland*.so")
    qt = "lib/python*/site-packages/PySide6/Qt"
    binaries = [path for pattern in patterns for path in venv.glob(f"{qt}/{pattern}")]
    missing = []
    if shutil.which("ldd"):
        listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True).stdout
        missing = sorted(set(re.findall(r"(lib\S+\.so\.\d+) => not found", listing)))
    return missing if _has_fonts() else [*missing, "fonts"]


def provide(needs: Iterable[str]) -> None:
    """Install as root; otherwise exit, giving the exact command."""
    needs = list(needs)
    if not needs:
        return
    manager = next(filter(shutil.which, _INSTALL), None)
    if manager is None:
        sys.exit(f"Install these with your package manager, then try again: {', '.join(needs)}")
    commands = install_commands(manager, needs)
    if os.geteuid() != 0:
        line = " && ".join(f"sudo {shlex.join(command)}" for command in commands)
        sys.exit(f"Outcrop needs some system packages. Run this, then try again:\n\n  {line}\n")
    print(f"Installing system packages: {shlex.join(commands[-1])}", flush=True)
    variables = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    # Refreshing the lists can fail on one stale source while installing still works.
    codes = [subprocess.call(command, env=variables) for command in commands]
    if codes[-1]:
        sys.exit("Installing the system packages failed; see above.")


def install_commands(manager: str, needs: Iterable[str]) -> list[list[str]]:
    install = [*_INSTALL[manager], *sorted({_package(manager, need) for need in needs})]
    return [["apt-get", "update"], install] if manager == "apt-get" else [install]


def _package(manager: str, need: str) -> str:
    if need in _TOOLS:
        return _TOOLS[need][list(_INSTALL).index(manager)]
    name, version = need.removeprefix("lib").split(".so.")
    if manager == "apt-get":
        by_rule = f"lib{name.lower()}{'-' if name[-1].isdigit() else ''}{version}"
        return _DEBIAN_EXCEPTIONS.get(name, by_rule)
    if manager == "pacman":
        known = (package for key, package in _ARCH_PACKAGES.items() if re.fullmatch(key, name))
        return next(known, f"lib{name.lower()}")
    return f"{need}()(64bit)"  # RPM looks a library up by its own name


def _has_fonts() -> bool:
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in _FONT_FOLDERS)
