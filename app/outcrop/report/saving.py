"""Saving a project's report in any of its formats. A format's library is loaded on first use."""

from pathlib import Path
from typing import TYPE_CHECKING

from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress

if TYPE_CHECKING:
    from outcrop.project.project import Project

REPORT_FORMATS = {
    "html": "Web page",
    "pdf": "PDF document",
    "docx": "Word document",
    "pptx": "PowerPoint presentation",
}
"""A description of each format, by the ending of its files."""


def save_report(project: "Project", paths: list[Path], progress: Progress) -> None:
    """Write the report to each path, in the format that its ending names."""
    from outcrop.report.contents import blocks_of

    blocks = blocks_of(project)
    for number, path in enumerate(paths):
        part = progress.part(number, len(paths))
        match path.suffix.lower():
            case ".html":
                from outcrop.report.formats.html import write_html

                write_html(blocks, path, part)
            case ".pdf":
                from outcrop.report.formats.pdf import write_pdf

                write_pdf(blocks, path, part)
            case ".docx":
                from outcrop.report.formats.word import write_word

                write_word(blocks, path, part)
            case ".pptx":
                from outcrop.report.formats.slides import write_slides

                write_slides(blocks, path, part, project.outline.template)
            case _:
                endings = ", ".join(f".{ending}" for ending in REPORT_FORMATS)
                raise OutcropError(f"Cannot write {path.name}: a report ends in one of {endings}.")
