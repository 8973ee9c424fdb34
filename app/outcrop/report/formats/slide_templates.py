"""The design that slides take: the analyst's own presentation or template, or else a plain one.

Lengths are in points.
"""

import io
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pptx
from lxml.etree import LxmlError
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
from pptx.exc import PythonPptxError
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt
from PySide6.QtCore import QRectF

from outcrop.errors import OutcropError
from outcrop.runtime.files import readable

_TYPES = "[Content_Types].xml"
_TEMPLATE = b"presentationml.template.main+xml"
_PRESENTATION = b"presentationml.presentation.main+xml"
_LARGEST_UNPACKED = 500_000_000
_OLD_OFFICE_FILE = b"\xd0\xcf\x11\xe0"
_TITLES = (PP_PLACEHOLDER.TITLE, PP_PLACEHOLDER.CENTER_TITLE)
_BODIES = (PP_PLACEHOLDER.OBJECT, PP_PLACEHOLDER.BODY)
_FOOTERS = (PP_PLACEHOLDER.FOOTER, PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.DATE)
_SMALLEST_BODY = 0.4  # as a share of the slide's width and of its height
_USUAL_TITLE_SIZE = 28
_PLAIN_SIZE = 960, 540
_PLAIN_PLACES = {
    PP_PLACEHOLDER.TITLE: (40, 18, 880, 70),
    PP_PLACEHOLDER.BODY: (40, 94, 880, 410),
    PP_PLACEHOLDER.FOOTER: (40, 510, 700, 22),
    PP_PLACEHOLDER.DATE: (745, 510, 100, 22),
    PP_PLACEHOLDER.SLIDE_NUMBER: (850, 510, 70, 22),
    PP_PLACEHOLDER.CENTER_TITLE: (70, 150, 820, 140),
    PP_PLACEHOLDER.SUBTITLE: (70, 296, 820, 90),
}


@dataclass(frozen=True)
class Template:
    """An empty presentation, with the layouts that a report needs."""

    presentation: Any
    opening: Any
    """The layout of the first slide."""
    with_text: Any
    """A layout with a title and, if any has, one place for text."""
    title_only: Any
    body: QRectF
    """Where a figure, a table or text goes."""

    def sized(self, size: float) -> int:
        """Scale a size of text from the usual widescreen slide to this template's."""
        scale = float(self.presentation.slide_height.pt / _PLAIN_SIZE[1])
        return max(round(size * scale), 1)


def open_template(path: Path | None) -> Template:
    """Open a .pptx or .potx file without its slides, or the plain design if there is no path."""
    if path is None:
        return _template_of(_plain_presentation())
    try:
        presentation = pptx.Presentation(_as_a_presentation(path.read_bytes()))
        _remove_slides(presentation)
        return _template_of(presentation)
    except OSError as error:
        cause = f"{error.strerror or error}."
    except OutcropError as error:
        cause = str(error)
    except (zipfile.BadZipFile, zlib.error, LxmlError, PythonPptxError, EOFError, RuntimeError):
        cause = "It is not a PowerPoint file, or it is damaged."
    except (LookupError, ValueError, TypeError, AttributeError):
        cause = "It is not a PowerPoint file, or some of its parts are missing."
    raise OutcropError(f"Cannot use the template {readable(path.name)}. {cause}")


def title_of(layout: Any) -> Any:
    """Return the placeholder for the title of a layout or a slide, or None."""
    return next(iter(_placeholders(layout, _TITLES)), None)


def bodies_of(layout: Any) -> list[Any]:
    """List the placeholders of a layout or a slide that take text, other than its title."""
    return _placeholders(layout, (*_BODIES, PP_PLACEHOLDER.SUBTITLE))


def area_of(shape: Any) -> QRectF:
    """Return where a shape lies."""
    sides = shape.left, shape.top, shape.width, shape.height
    return QRectF(*((side or 0) / Pt(1) for side in sides))


def title_size_in(layout: Any) -> float:
    """Return the size that a layout, or else its master, gives to titles."""
    sizes = [
        *title_of(layout).element.xpath(".//a:lvl1pPr/a:defRPr/@sz"),
        *layout.slide_master.element.xpath(".//p:titleStyle/a:lvl1pPr/a:defRPr/@sz"),
    ]
    return int(sizes[0]) / 100 if sizes else _USUAL_TITLE_SIZE


def _placeholders(layout: Any, kinds: tuple[PP_PLACEHOLDER, ...]) -> list[Any]:
    return [own for own in layout.placeholders if own.placeholder_format.type in kinds]


def _as_a_presentation(contents: bytes) -> io.BytesIO:
    """Repack a template as a presentation. They differ only in the type that they declare."""
    if contents.startswith(_OLD_OFFICE_FILE):
        raise OutcropError("It has a password, or is in the old format. Save it as .pptx or .potx.")
    repacked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(contents)) as source, zipfile.ZipFile(repacked, "w") as target:
        if sum(member.file_size for member in source.infolist()) > _LARGEST_UNPACKED:
            raise OutcropError("It is over 500 MB when unpacked.")
        if b"macroEnabled.main" in source.read(_TYPES):
            raise OutcropError("It may hold macros. Save it as .pptx or .potx.")
        for name in dict.fromkeys(source.namelist()):
            part = source.read(name)
            target.writestr(
                name, part.replace(_TEMPLATE, _PRESENTATION) if name == _TYPES else part
            )
    return repacked


def _remove_slides(presentation: Any) -> None:
    """Remove the slides, with the sections and custom shows that list them."""
    root = presentation.element
    for identifier in root.xpath("p:sldIdLst/p:sldId/@r:id"):
        presentation.part.rels.pop(identifier)
    sections = "p:extLst/p:ext[*[local-name()='sectionLst']]"
    for listing in root.xpath(f"p:sldIdLst/p:sldId | p:custShowLst | {sections}"):
        listing.getparent().remove(listing)


def _template_of(presentation: Any) -> Template:
    """Choose the layouts by their placeholders, since their names vary with the language."""
    masters = presentation.slide_masters
    layouts = [
        own for master in masters for own in master.slide_layouts if title_of(own) is not None
    ]
    if not layouts:
        raise OutcropError("None of its layouts has a title. Add one in PowerPoint's Slide Master.")
    slide = QRectF(0, 0, presentation.slide_width.pt, presentation.slide_height.pt)

    def others_in(layout: Any) -> list[Any]:
        kinds = (*_TITLES, *_FOOTERS)
        return [own for own in layout.placeholders if own.placeholder_format.type not in kinds]

    def is_roomy(area: QRectF) -> bool:
        return min(area.width() / slide.width(), area.height() / slide.height()) > _SMALLEST_BODY

    def has_one_body(layout: Any) -> bool:
        bodies = _placeholders(layout, _BODIES)
        return len(others_in(layout)) == len(bodies) == 1 and is_roomy(area_of(bodies[0]))

    openings = [own for own in layouts if _placeholders(own, (PP_PLACEHOLDER.CENTER_TITLE,))]
    ordinary = [own for own in layouts if own not in openings] or layouts
    highest = min(ordinary, key=lambda own: area_of(title_of(own)).bottom())
    with_text = next(filter(has_one_body, ordinary), highest)
    title = area_of(title_of(with_text))
    alike = (own for own in ordinary if not others_in(own) and area_of(title_of(own)) == title)
    if has_one_body(with_text):
        body = area_of(bodies_of(with_text)[0])
    else:
        body = slide.adjusted(0.05 * slide.width(), 0, -0.05 * slide.width(), -0.1 * slide.height())
        body.setTop(title.bottom() + 6)
    if not is_roomy(body):
        raise OutcropError("None of its layouts has room for a figure under the title.")
    return Template(
        presentation,
        opening=openings[0] if openings else with_text,
        with_text=with_text,
        title_only=next(alike, with_text),
        body=body,
    )


def _plain_presentation() -> Any:
    """Make python-pptx's blank presentation wide, with smaller titles that start at the left."""
    presentation = pptx.Presentation()
    presentation.slide_width, presentation.slide_height = map(Pt, _PLAIN_SIZE)
    presentation.element.sldSz.attrib.pop("type")
    for layout in list(presentation.slide_layouts):
        if layout.name not in ("Title Slide", "Title and Content", "Title Only"):
            presentation.slide_layouts.remove(layout)
    master = presentation.slide_master
    opening = presentation.slide_layouts[0]
    for shape in [*master.placeholders, title_of(opening), *bodies_of(opening)]:
        place = _PLAIN_PLACES[shape.placeholder_format.type]
        shape.left, shape.top, shape.width, shape.height = map(Pt, place)
    [titles] = master.element.xpath(".//p:titleStyle/a:lvl1pPr")
    titles.set("algn", "l")
    for lettering in master.element.xpath(".//p:titleStyle/a:lvl1pPr/a:defRPr"):
        lettering.attrib.update({"sz": str(100 * _USUAL_TITLE_SIZE), "b": "1"})
    bodies_of(opening)[0].element.xpath(".//a:lvl1pPr")[0].set("algn", "l")
    title_of(opening).text_frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme._blob = theme.blob.replace(b'"Calibri"', b'"Arial"')  # which every system can show
    return presentation
