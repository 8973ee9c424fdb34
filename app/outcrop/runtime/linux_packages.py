"""Finds the shared libraries that Qt lacks on Linux, and names the packages that hold them.

The scripts load this file before anything is installed, so it uses only the standard library.
"""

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
    # Fontconfig knows DejaVu for its sans-serif. Without it, the window may get a monospace font.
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


def missing_libraries(qt: Path, for_window: bool) -> list[str]:
    """List the shared libraries that Qt, in this folder, and its plug-ins cannot find."""
    patterns = ["plugins/platforms/libqoffscreen.so", "lib/libQt6Widgets.so.6"]
    if for_window:
        patterns.append("plugins/platforms/libqxcb.so")
        if os.environ.get("WAYLAND_DISPLAY"):
            patterns.append("plugins/platforms/libqwayland*.so")
    binaries = [path for pattern in patterns for path in qt.glob(pattern)]
    if not shutil.which("ldd"):
        return []
    listing = subprocess.run(["ldd", *binaries], capture_output=True, text=True).stdout
    return sorted(set(re.findall(r"(lib\S+\.so\.\d+) => not found", listing)))


def package_manager() -> str | None:
    """Name this system's package manager, if it is a known one."""
    return next(filter(shutil.which, _INSTALL), None)


def advice_for(needs: list[str]) -> str:
    """Tell an ordinary user how to install these libraries or tools."""
    manager = package_manager()
    if manager is None:
        return f"Install these with your package manager, then try again: {', '.join(needs)}"
    commands = (f"sudo {shlex.join(command)}" for command in install_commands(manager, needs))
    return f"Run this, then try again: {' && '.join(commands)}"


def install_commands(manager: str, needs: Iterable[str]) -> list[list[str]]:
    """Return the commands that install these libraries or tools, to be run as root."""
    install = [*_INSTALL[manager], *sorted({_package(manager, need) for need in needs})]
    return [["apt-get", "update"], install] if manager == "apt-get" else [install]


def _package(manager: str, need: str) -> str:
    if need in _TOOLS:
        return _TOOLS[need][list(_INSTALL).index(manager)]
    if ".so." not in need:  # it is a package's own name
        return need
    name, version = need.removeprefix("lib").split(".so.")
    if manager == "apt-get":
        by_rule = f"lib{name.lower()}{'-' if name[-1].isdigit() else ''}{version}"
        return _DEBIAN_EXCEPTIONS.get(name, by_rule)
    if manager == "pacman":
        known = (package for key, package in _ARCH_PACKAGES.items() if re.fullmatch(key, name))
        return next(known, f"lib{name.lower()}")
    return f"{need}()(64bit)"  # RPM looks a library up by its own name
