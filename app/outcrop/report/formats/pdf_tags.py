"""Giving a PDF the structure that a screen reader follows (ISO 32000-1, sections 14.7 and 14.8).

Qt writes no tags. So each element is painted on a page of its own, and those pages are here made
into form XObjects, which the real pages lay over one another as marked content. No content stream
is read or changed.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

Role = Literal["H1", "H2", "H3", "P", "Caption", "Figure"]


@dataclass(frozen=True, eq=False)
class Tag:
    """The role of one element of a document and, for a figure, the words that stand for it."""

    role: Role
    alternative_text: str = ""


def tagged(layers: bytes, pages: Sequence[Sequence[Tag | None]]) -> bytes:
    """Return a tagged PDF, given one from Qt that has a page for each of these tags in turn.

    A layer whose tag is None, such as a page's number, is an artefact, which is not read out.
    """
    file = _File(layers)
    tree = file.referred_by(file.catalogue, "Pages")
    kids = _found(r"/Kids\s*\[([^]]*)]", file.objects[tree])
    layer_pages = map(int, re.findall(r"(\d+) 0 R", kids))
    root = file.add()
    document = file.add()
    elements_by_page = []
    new_pages = []
    for index, tags in enumerate(pages):
        own_layers = [(next(layer_pages), tag) for tag in tags]
        page, elements = _add_page(file, own_layers, index, tree, document)
        new_pages.append(page)
        elements_by_page.append(elements)
    file.objects[tree] = f"<< /Type /Pages /Kids {_array(new_pages)} /Count {len(pages)} >>"
    every = _array(element for own in elements_by_page for element in own)
    file.objects[document] = f"<< /Type /StructElem /S /Document /P {root} 0 R /K {every} >>"
    parents = " ".join(f"{index} {_array(own)}" for index, own in enumerate(elements_by_page))
    file.objects[root] = (
        f"<< /Type /StructTreeRoot /K {document} 0 R /ParentTree << /Nums [{parents}] >> >>"
    )
    file.extend(
        file.catalogue,
        f"/StructTreeRoot {root} 0 R /MarkInfo << /Marked true >> /Lang (en) "
        "/ViewerPreferences << /DisplayDocTitle true >>",
    )
    return file.as_bytes()


def _add_page(
    file: "_File", layers: list[tuple[int, Tag | None]], index: int, tree: int, document: int
) -> tuple[int, list[int]]:
    """Make one page of some of Qt's. Return its number, and those of its structure elements."""
    page = file.add()
    box = _found(r"/MediaBox\s*(\[[^]]*])", file.objects[layers[0][0]])
    elements: list[int] = []
    operators = []
    forms = []
    for layer, tag in layers:
        form = file.referred_by(layer, "Contents")
        resources = file.referred_by(layer, "Resources")
        file.extend(form, f"/Type /XObject /Subtype /Form /BBox {box} /Resources {resources} 0 R")
        file.objects[layer] = "null"
        forms.append(f"/L{form} {form} 0 R")
        mark = "/Artifact BMC"
        if tag:
            mark = f"/{tag.role} << /MCID {len(elements)} >> BDC"
            entries = f"/S /{tag.role} /P {document} 0 R /Pg {page} 0 R /K {len(elements)}"
            if tag.alternative_text:
                entries += f" /Alt <FEFF{tag.alternative_text.encode('utf-16-be').hex()}>"
            elements.append(file.add(f"<< /Type /StructElem {entries} >>"))
        operators.append(f"{mark} /L{form} Do EMC")
    stream = "\n".join(operators)
    contents = file.add(f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream")
    file.objects[page] = (
        f"<< /Type /Page /Parent {tree} 0 R /MediaBox {box} /Contents {contents} 0 R "
        f"/Resources << /XObject << {' '.join(forms)} >> >> /StructParents {index} >>"
    )
    return page, elements


class _File:
    """The objects of a PDF that has one plain cross-reference table, as Qt writes it.

    They are held as Latin-1 text, which has a character for every byte.
    """

    def __init__(self, contents: bytes) -> None:
        text = contents.decode("latin-1")
        end = int(text.rpartition("startxref")[2].split()[0])
        table, _, self._trailer = text[end:].rpartition("startxref")[0].partition("trailer")
        entries = re.findall(r"(\d{10}) \d{5} ([nf])", table)
        starts = sorted((int(at), number) for number, (at, use) in enumerate(entries) if use == "n")
        self._header = text[: starts[0][0]]
        self.objects = ["null"] * len(entries)
        """What stands between `obj` and `endobj`, by the object's number."""
        for (start, number), (stop, _) in zip(starts, [*starts[1:], (end, 0)], strict=True):
            self.objects[number] = text[start:stop].partition("obj")[2].rpartition("endobj")[0]
        self.catalogue = int(_found(r"/Root (\d+)", self._trailer))

    def add(self, body: str = "null") -> int:
        """Add an object, and return its number."""
        self.objects.append(body)
        return len(self.objects) - 1

    def referred_by(self, number: int, key: str) -> int:
        """Return the number of the object to which an entry of a dictionary refers."""
        return int(_found(rf"/{key} (\d+) 0 R", self.objects[number]))

    def extend(self, number: int, entries: str) -> None:
        """Add entries to a dictionary, or to that of a stream."""
        self.objects[number] = self.objects[number].replace("<<", f"<< {entries}", 1)

    def as_bytes(self) -> bytes:
        """Write the objects, with a new table of their places."""
        parts = [self._header]
        table = [f"xref\n0 {len(self.objects)}\n0000000000 65535 f \n"]
        place = len(self._header)
        for number, body in enumerate(self.objects[1:], 1):
            parts.append(f"{number} 0 obj\n{body}\nendobj\n")
            table.append(f"{place:010} 00000 n \n")
            place += len(parts[-1])
        trailer = re.sub(r"/Size \d+", f"/Size {len(self.objects)}", self._trailer)
        ending = f"trailer{trailer}startxref\n{place}\n%%EOF\n"
        return "".join([*parts, *table, ending]).encode("latin-1")


def _found(pattern: str, text: str) -> str:
    match = re.search(pattern, text)
    assert match, f"Qt's PDF has no {pattern}"
    return match[1]


def _array(numbers: Iterable[int]) -> str:
    return f"[{' '.join(f'{number} 0 R' for number in numbers)}]"
