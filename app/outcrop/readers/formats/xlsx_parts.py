"""Finds the parts of an xlsx archive by its relationships, since their names may vary."""

import posixpath
from xml.etree import ElementTree
from zipfile import ZipFile

_USUAL_WORKBOOK = "xl/workbook.xml"


def workbook_part(archive: ZipFile) -> str | None:
    """Give the main part of the archive, if that is a workbook in XML."""
    if usual := _member(archive, _USUAL_WORKBOOK):
        return usual
    part = _related(archive, "", "Type", "/officeDocument")
    if not part or not part.lower().endswith(".xml"):
        return None
    with archive.open(part) as stream:
        _, root = next(ElementTree.iterparse(stream, events=["start"]))
    return part if root.tag.rpartition("}")[2] == "workbook" else None


def sheet_part(archive: ZipFile, sheet: str) -> str:
    """Return the name in the archive of the part that holds this sheet."""
    workbook = workbook_part(archive) or _USUAL_WORKBOOK
    entries = ElementTree.fromstring(archive.read(workbook)).iterfind(".//{*}sheet")
    entry = next(found for found in entries if found.get("name") == sheet)
    link = next(value for key, value in entry.items() if key.endswith("}id"))
    if part := _related(archive, workbook, "Id", link):
        return part
    raise ValueError("a sheet is not in the archive")


def styles_part(archive: ZipFile) -> str | None:
    """Return the name in the archive of the part that holds the styles, if there is one."""
    return _related(archive, workbook_part(archive) or _USUAL_WORKBOOK, "Type", "/styles")


def _related(archive: ZipFile, source: str, attribute: str, wanted: str) -> str | None:
    """Follow the link from `source` that has this `Id`, or whose `Type` ends so."""
    folder, name = posixpath.split(source.replace("\\", "/"))
    links = _member(archive, posixpath.join(folder, "_rels", f"{name}.rels"))
    if not links:
        return None
    for link in ElementTree.fromstring(archive.read(links)):
        value = link.get(attribute, "")
        if value == wanted or (attribute == "Type" and value.endswith(wanted)):
            target = link.get("Target", "").replace("\\", "/")
            # Some writers give the path from the root as if it were a relative one, or the reverse.
            paths = [posixpath.join(folder, target), target, f"{folder}/{target}"]
            return next(filter(None, (_member(archive, path) for path in paths)), None)
    return None


def _member(archive: ZipFile, path: str) -> str | None:
    wanted = _normalised(path)
    return next((name for name in archive.namelist() if _normalised(name) == wanted), None)


def _normalised(path: str) -> str:
    return posixpath.normpath(path.replace("\\", "/")).lstrip("/").lower()
