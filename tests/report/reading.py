"""The words and the parts of finished reports, read back from their files."""

import ctypes
import zipfile
from html.parser import HTMLParser

import pypdfium2
from lxml import etree


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.alternatives, self.text = set(), [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]
        self.alternatives += [value for name, value in attributes if name == "alt"]

    def handle_data(self, data):
        self.text += data


def pages_of(path):
    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def tags_of(path):
    """List the role and the alternative text of each element of a PDF, as PDFium reads them."""
    raw = pypdfium2.raw

    def text_of(getter, element):
        buffer = ctypes.create_string_buffer(10_000)
        getter(element, buffer, len(buffer))
        return buffer.raw.decode("utf-16-le").rstrip("\0")

    tags = []
    with pypdfium2.PdfDocument(path) as document:
        for page in document:
            tree = raw.FPDF_StructTree_GetForPage(page)
            whole = raw.FPDF_StructTree_GetChildAtIndex(tree, 0)
            for index in range(raw.FPDF_StructElement_CountChildren(whole)):
                if element := raw.FPDF_StructElement_GetChildAtIndex(whole, index):  # on this page
                    getters = raw.FPDF_StructElement_GetType, raw.FPDF_StructElement_GetAltText
                    tags.append(tuple(text_of(getter, element) for getter in getters))
            raw.FPDF_StructTree_Close(tree)
    return tags


def office_parts(path, prefix):
    """Parse the XML of some parts of a Word or PowerPoint file."""
    with zipfile.ZipFile(path) as archive:
        names = [
            own for own in archive.namelist() if own.startswith(prefix) and own.endswith(".xml")
        ]
        return [etree.fromstring(archive.read(name)) for name in names]


def words_in(path):
    """Return all the text of a report in any format, with single spaces."""
    if path.suffix == ".pdf":
        return " ".join(pages_of(path))
    if path.suffix == ".html":
        return " ".join(Page(path).text.split())
    prefixes = ["word/document"] if path.suffix == ".docx" else ["ppt/slides/", "ppt/notesSlides/"]
    paragraphs = (
        "".join(text.text or "" for text in paragraph.iter("{*}t"))
        for prefix in prefixes
        for part in office_parts(path, prefix)
        for paragraph in part.iter("{*}p")
    )
    return " ".join(" ".join(paragraphs).split())
