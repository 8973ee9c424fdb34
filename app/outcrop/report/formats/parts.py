"""A report as loose parts: a picture for each figure, and a workbook of the words and tables."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from outcrop.plots.painting.level_colours import level_colours
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.export import FULL_PAGE, save_figure
from outcrop.report.blocks import Block, FigureBlock, FindingBlock, TableBlock, TextBlock
from outcrop.report.text import as_a_sentence
from outcrop.runtime.files import make_folder
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.writers.workbook import write_sheets


def write_parts(blocks: list[Block], folder: Path, progress: Progress) -> None:
    """Write a PNG for each figure, and a workbook with the report's text and then its tables."""
    make_folder(folder)
    lines: list[tuple[str | None, str, str | None]] = []
    tables: list[tuple[str, Table]] = []
    n_figures = 0

    def save_picture(drawing: FigureBlock) -> str:
        nonlocal n_figures
        n_figures += 1
        name = f"{n_figures:02}-{drawing.figure.key}.png"
        view = replace(drawing.view, is_bare=False)
        if drawing.own_title:
            key = drawing.figure.title_key(view.selected_finding)
            view = replace(view, wording={**view.wording, key: drawing.own_title})
        paths = save_figure(drawing.figure, view, drawing.page or FULL_PAGE, folder / name)
        return ", ".join(path.name for path in paths)

    for number, block in enumerate(blocks):
        progress.report(number / len(blocks), "Drawing the figures")
        match block:
            case TextBlock():
                lines.append((None, block.text, None))
            case FindingBlock():
                finding = block.finding
                opening = f"{as_a_sentence(finding.headline)} {finding.at_a_glance}."
                text = " ".join(filter(None, [opening, finding.details, block.caution]))
                picture = save_picture(block.drawing) if block.drawing else None
                lines.append((block.number, text, picture))
            case FigureBlock():
                words = f"{block.label}. {block.printed[0].words} {block.caution}".rstrip()
                lines.append((None, words, save_picture(block)))
            case TableBlock():
                tables.append((f"{len(tables) + 1} {block.name}", block.table))
                words = f"{block.label}. {as_a_sentence(block.title)} {block.caution}".rstrip()
                lines.append((None, words, f"sheet {len(tables)}"))
    numbers, texts, references = zip(*lines, strict=True)
    contents = Table.from_columns({"Finding": numbers, "Text": texts, "See": references})
    sheets = [("Report", contents), *tables]
    write_sheets(sheets, folder / "tables.xlsx", progress, partial(level_colours, theme=LIGHT))
