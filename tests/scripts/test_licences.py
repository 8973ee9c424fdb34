import json
import shutil
import sys
import sysconfig
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path

import pytest
from PySide6.QtCore import qVersion

import licences
from outcrop.runtime.bundled import LIBRARIES_NOTICE


def written(folder):
    return {path.stem: path.read_text(encoding="utf-8") for path in folder.iterdir()}


def test_the_bundled_packages_get_their_texts_and_sources_and_no_others_do(tmp_path):
    files = [find_spec(name).origin for name in ("numpy", "PySide6.QtCore", "tqdm", "csv")]
    unknown = licences.write_licences([*files, str(tmp_path / "stranger.dll")], tmp_path)
    pages = written(tmp_path)
    notice = pages.pop(LIBRARIES_NOTICE)
    assert set(pages) == {"numpy", "pyside6-essentials", "Python", "Qt", "tqdm"}
    assert "NumPy Developers" in pages["numpy"]
    assert "Mozilla Public License Version 2.0" in pages["tqdm"]
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in pages["Python"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in pages["Qt"]
    assert "GNU GENERAL PUBLIC LICENSE" in pages["Qt"]
    assert f"/{qVersion()}/single/" in notice
    assert f"https://pypi.org/project/numpy/{metadata.version('numpy')}/" in notice
    assert "three years" in notice
    assert unknown == ["stranger.dll"]
    assert "stranger.dll" in notice


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="needs a system like Debian")
def test_a_library_of_the_system_gets_its_packages_text_and_source(tmp_path, monkeypatch):
    monkeypatch.setattr(metadata, "distributions", list)
    library = Path("/usr/lib", sysconfig.get_config_var("MULTIARCH"), "libgcc_s.so.1")
    assert licences.write_licences([str(library)], tmp_path) == []
    page = written(tmp_path)["libgcc-s1"]
    assert "GCC RUNTIME LIBRARY EXCEPTION" in page
    assert "Version 3, 29 June 2007" in page  # of the GPL, to which Debian's own file only refers
    assert "/gcc-" in page.splitlines()[1]


def test_a_library_from_conda_gets_its_packages_text(tmp_path, monkeypatch):
    texts, records = tmp_path / "cache/info/licenses", tmp_path / "conda-meta"
    for folder in (texts, records):
        folder.mkdir(parents=True)
    (texts / "COPYING").write_text("Use it freely.")
    (tmp_path / "LICENSE_PYTHON.txt").write_text("Python's own.")
    for name in ("libffi", "tk"):
        record = {"name": name, "version": "1.0", "files": [f"Library/bin/{name}.dll"]}
        record["link"] = {"source": str(tmp_path / "cache")}
        (records / f"{name}-1.0-0.json").write_text(json.dumps(record))
    monkeypatch.setattr(metadata, "distributions", list)
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    assert licences.write_licences([str(tmp_path / "libffi.dll")], tmp_path / "licences") == []
    pages = written(tmp_path / "licences")
    assert set(pages) == {LIBRARIES_NOTICE, "Python", "libffi"}
    assert "Use it freely." in pages["libffi"]


@pytest.mark.parametrize(
    "name", ["libreadline.so.8", "readline.cpython-311-darwin.so", "libgdbm.6.dylib"]
)
def test_a_library_under_the_gpl_stops_the_build(name, tmp_path):
    with pytest.raises(licences.LicenceError, match=name):
        licences.write_licences([name], tmp_path)


def test_a_package_with_no_licence_text_stops_the_build(tmp_path, monkeypatch):
    record = tmp_path / "bare-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Name: bare\nVersion: 1.0\n")
    (record / "RECORD").write_text("bare.py,,\n")
    (tmp_path / "bare.py").touch()
    monkeypatch.setattr(metadata, "distributions", lambda: [metadata.Distribution.at(record)])
    with pytest.raises(licences.LicenceError, match="bare has no licence text"):
        licences.write_licences([str(tmp_path / "bare.py")], tmp_path / "licences")
