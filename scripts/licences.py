"""Gathers the licences of what goes into a bundle, and says where the source of each part is.

It starts from the files that are really bundled, so a new dependency needs no change here.
"""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from outcrop.runtime.bundled import LIBRARIES_NOTICE

TEXTS = Path(__file__).resolve().parents[1] / "bundle" / "licences"
"""The offer of source, and the texts that some libraries' wheels leave out."""

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_CODE_ENDINGS = {".py", ".pyc", ".pyi", ".so", ".pyd"}
# Bundling one of these would put all of Outcrop under the GPL.
_GPL_ONLY = re.compile(r"(lib)?(readline|history|gdbm)[\w.-]*\.(so|dylib|dll)\b|.*virtualkeyboard")
_QT_BINDINGS = {"pyside6-essentials", "shiboken6"}


class LicenceError(Exception):
    """The bundle could not be passed on as it is."""


@dataclass(frozen=True)
class Library:
    """A part of the bundle, with the address of its source and its licence texts by title."""

    name: str
    version: str
    source: str
    texts: dict[str, str]


def write_licences(bundled: Iterable[str], folder: Path) -> list[str]:
    """Write a file for each library among the bundled files, and the notice that lists them.

    Return the names of the files whose origin is unknown, which the notice lists too.
    """
    files = {os.path.abspath(file) for file in bundled}  # noqa: PTH100 - a link keeps its own name
    if barred := sorted(file for file in files if _GPL_ONLY.match(Path(file).name.lower())):
        raise LicenceError(f"Exclude these, which are under the GPL: {', '.join(barred)}")
    libraries = [_python()]
    for find in (_python_packages, _conda_packages, _debian_packages):
        for library, own_files in find(files):
            libraries.append(library)
            files -= own_files
    if any(library.name in _QT_BINDINGS for library in libraries):
        libraries.append(_qt())
    libraries.sort(key=lambda library: library.name.casefold())
    unknown = sorted({Path(file).name for file in files if not _is_part_of_python(Path(file))})

    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for library in libraries:
        (folder / f"{library.name}.txt").write_text(_page_of(library), encoding="utf-8")
    (folder / f"{LIBRARIES_NOTICE}.txt").write_text(_notice(libraries, unknown), encoding="utf-8")
    return unknown


def _page_of(library: Library) -> str:
    if not library.texts:
        raise LicenceError(f"{library.name} has no licence text. Give it one in {__file__}.")
    sections = [f"{title}\n{'=' * len(title)}\n\n{text}" for title, text in library.texts.items()]
    return "\n\n".join([f"{library.name} {library.version}\nSource: {library.source}", *sections])


def _notice(libraries: list[Library], unknown: list[str]) -> str:
    lines = [f"{library.name} {library.version}\n    {library.source}" for library in libraries]
    if unknown:
        lines += ["", "These files came from the system on which the program was built:", *unknown]
    return "\n".join([_read(TEXTS / "offer.txt"), *lines, ""])


def _python() -> Library:
    version = platform.python_version()
    places = [Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)]
    names = ["LICENSE.txt", "LICENSE_PYTHON.txt"]  # the second is conda's
    texts = _titled(place / name for place in places for name in names)
    return Library("Python", version, f"https://www.python.org/ftp/python/{version}/", texts)


def _is_part_of_python(file: Path) -> bool:
    if sys.platform != "linux":  # there, Python's prefix may be all of /usr
        return file.resolve().is_relative_to(Path(sys.base_prefix).resolve())
    is_standard = file.is_relative_to(sysconfig.get_path("stdlib"))
    return is_standard or file.name.startswith("libpython")


def _qt() -> Library:
    """Describe Qt itself, which comes inside PySide6's wheel with no licence text."""
    from PySide6.QtCore import qVersion

    version = str(qVersion())
    series = version.rpartition(".")[0]
    credit = (
        "Copyright (C) The Qt Company Ltd. and other contributors.\n\n"
        "Qt includes other people's code, such as FreeType, HarfBuzz, PCRE2, libpng and the work\n"
        "of the Independent JPEG Group. Their notices are in Qt's source, and at\n"
        f"https://doc.qt.io/qt-{series}/licenses-used-in-qt.html\n"
    )
    texts = {"Credit": credit, **_standard_texts("LGPL-3.0", "GPL-3.0", "ICU")}
    source = f"https://download.qt.io/archive/qt/{series}/{version}/single/"
    return Library("Qt", version, source, texts)


def _python_packages(files: set[str]) -> Iterator[tuple[Library, set[str]]]:
    """Yield each installed package that has some of these files, with those files."""
    for package in metadata.distributions():
        root = str(package.locate_file(""))
        listed = (f"{root}/{file}" for file in package.files or [])
        own_files = files.intersection(map(os.path.abspath, listed))
        if own_files:
            yield _library_of(package), own_files


def _library_of(package: metadata.Distribution) -> Library:
    name, version = re.sub(r"[-_.]+", "-", package.name).lower(), package.version
    if name in _QT_BINDINGS:
        source = (
            f"https://download.qt.io/official_releases/QtForPython/pyside6/PySide6-{version}-src/"
        )
        return Library(name, version, source, _standard_texts("LGPL-3.0", "GPL-3.0"))
    texts = {
        str(file): _read(path)
        for file in package.files or []
        if _LICENCE_FILE.search(file.name) and file.suffix not in _CODE_ENDINGS
        if (path := Path(str(file.locate()))).is_file()
    }
    crates = _rust_crates_in(package)
    if texts and crates:
        texts["Rust crates that are built into it; their source is at https://crates.io"] = crates
    # A package's own file may only refer to one of the long licences.
    fields = (package.metadata.get_all(field, []) for field in ("License-Expression", "License"))
    terms = " ".join([crates, *(value.partition("\n")[0] for field in fields for value in field)])
    texts |= _standard_texts(*(own for own in ("Apache-2.0", "MPL-2.0") if own in terms))
    if name == "outcrop":
        return Library("Outcrop", version, "Ask whoever gave you this copy.", texts)
    return Library(name, version, f"https://pypi.org/project/{name}/{version}/#files", texts)


def _rust_crates_in(package: metadata.Distribution) -> str:
    """List the crates in a wheel's CycloneDX bill of materials, a line for each."""
    lines = set()
    for file in package.files or []:
        if file.parent.name == "sboms" and file.name.endswith((".cyclonedx.json", ".cdx.json")):
            for part in json.loads(file.read_text(encoding="utf-8")).get("components", []):
                if part.get("purl", "").startswith("pkg:cargo/"):
                    terms = [own.get("expression", "") for own in part.get("licenses", [])]
                    details = filter(None, [*terms, part.get("author")])
                    lines.add("; ".join([f"{part['name']} {part['version']}", *details]))
    return "\n".join(sorted(lines))


def _conda_packages(files: set[str]) -> Iterator[tuple[Library, set[str]]]:
    """Yield each library that conda installed for Python and that has some of these files.

    Files are known by their names, since conda lists some DLLs twice and others may be moved.
    """
    prefix = Path(sys.base_prefix)
    inside = {file for file in files if Path(file).is_relative_to(prefix)}
    shared = {file for file in inside if re.search(r"\.(dll|dylib|so)(\.|$)", file.lower())}
    for path in sorted(prefix.glob("conda-meta/*.json")):
        record = json.loads(_read(path))
        names = {Path(file).name.lower() for file in record["files"]}
        own_files = {file for file in shared if Path(file).name.lower() in names}
        if own_files and record["name"] != "python":
            licences = Path(record["link"]["source"], "info", "licenses").rglob("*")
            texts = _titled(own for own in licences if own.suffix.lower() not in (".docx", ".rtf"))
            source = f"The conda package {path.stem}, whose recipe gives the address."
            yield Library(record["name"], record["version"], source, texts), own_files


def _debian_packages(files: set[str]) -> Iterator[tuple[Library, set[str]]]:
    """Yield each package of a system like Debian that has some of these files, with those files."""
    shared = [file for file in files if re.search(r"\.so(\.|$)", file)]
    if not (shared and shutil.which("dpkg-query")):
        return
    # The database may list a file under /lib or /usr/lib, which are one folder.
    spellings = {
        spelling: file
        for file in shared
        for real in [os.path.realpath(file)]
        for spelling in (real, real.removeprefix("/usr"))
    }
    owned: dict[str, set[str]] = {}
    for line in _dpkg_query("--search", *spellings):
        package, _, path = line.partition(": ")
        if path in spellings and " " not in package:  # the others tell of diversions
            owned.setdefault(package, set()).add(spellings[path])
    is_ubuntu = "ubuntu" in platform.freedesktop_os_release().get("ID", "")
    site = (
        "https://launchpad.net/ubuntu/+source"
        if is_ubuntu
        else "https://snapshot.debian.org/package"
    )
    fields = "${Package} ${source:Package} ${source:Version}"
    for package, own_files in owned.items():
        name, source, version = _dpkg_query("--show", f"--showformat={fields}", package)[0].split()
        texts = _titled([Path("/usr/share/doc", name, "copyright")])
        referred_to = re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", "".join(texts.values()))
        texts |= _titled(map(Path, referred_to))
        yield Library(name, version, f"{site}/{source}/{version}/", texts), own_files


def _dpkg_query(*arguments: str) -> list[str]:
    done = subprocess.run(["dpkg-query", *arguments], capture_output=True, text=True, check=False)
    return done.stdout.splitlines()


def _standard_texts(*names: str) -> dict[str, str]:
    return {name: _read(TEXTS / f"{name}.txt") for name in names}


def _titled(paths: Iterable[Path]) -> dict[str, str]:
    return {path.name: _read(path) for path in paths if path.is_file()}


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
