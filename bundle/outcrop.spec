# For PyInstaller. scripts/bundle.py runs it, in an environment that holds only Outcrop.

import sys
from importlib.util import find_spec
from pathlib import Path

from PIL import Image
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from outcrop.runtime.bundled import resource
from outcrop.version import VERSION

sys.path.append(str(Path(SPECPATH).parent / "scripts"))
from licences import write_licences

PROJECT_TYPE = "org.outcrop.project"
# readline and gdbm are under the GPL.
EXCLUDED = ["tkinter", "sqlite3", "setuptools", "PySide6.QtNetwork", "readline", "_gdbm"]
# polars's usual runtime needs AVX2. The other runs without, and reads a table as quickly.
if find_spec("_polars_runtime_compat"):
    EXCLUDED.append("_polars_runtime_32")


def icon_file():
    """Draw the icon. The Windows installer takes it too; for macOS, PyInstaller converts it."""
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(resource("icons", "outcrop.svg"))).render(painter)
    path = str(Path(workpath, "outcrop.ico" if sys.platform == "win32" else "outcrop.png"))
    Image.fromqimage(image).save(path)
    return path


def licence_files(found):
    """Write the licences of all that was found, and list them where the window looks for them."""
    entries = [*found.scripts, *found.pure, *found.binaries]
    files = [source for _, source, kind in entries if kind != "SYMLINK" and source not in (None, "-")]
    folder = Path(workpath, "licences")
    if unknown := write_licences(files, folder):
        print(f"Check the licences of these, whose origin is unknown: {', '.join(unknown)}")
    place = Path("outcrop", "resources", "licences")
    return [(str(place / path.name), str(path), "DATA") for path in folder.iterdir()]


found = Analysis(
    [str(resource().parent / "__main__.py")],
    # Analyses and stored classes are loaded by name, and the kernels' imports cannot be seen.
    hiddenimports=[
        *collect_submodules("outcrop"),
        *collect_submodules("core_cy"),
        "scipy.linalg.cython_blas",
        "scipy.linalg.cython_lapack",
    ],
    datas=[
        *collect_data_files("outcrop.resources"),
        *copy_metadata("outcrop", recursive=True),
        # They open their blank documents by paths that lead through their own source folders.
        *collect_data_files("docx", include_py_files=True),
        *collect_data_files("pptx", include_py_files=True),
    ],
    excludes=EXCLUDED,
)
# Qt's virtual keyboard is under the GPL too, and its plug-in comes with Qt's others.
for entries in (found.binaries, found.datas):
    entries[:] = [entry for entry in entries if "virtualkeyboard" not in entry[0].lower()]
found.datas += licence_files(found)
code, icon = PYZ(found.pure), None if sys.platform == "linux" else icon_file()


def program(name, has_console):
    return EXE(code, found.scripts, name=name, console=has_console, icon=icon, exclude_binaries=True)


# On Windows, one program cannot both print to a console and open without one.
programs = [program("outcrop", has_console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("outcrop-window", has_console=False))
folder = COLLECT(*programs, found.binaries, found.datas, name="outcrop")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Outcrop.app",
        icon=icon,
        bundle_identifier="org.outcrop.Outcrop",
        version=VERSION,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Outcrop project",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [PROJECT_TYPE],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": PROJECT_TYPE,
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["outcrop"]},
                }
            ],
        },
    )
