"""The commands and their flags."""

import argparse
import re
import sys
from pathlib import Path
from typing import Any, NoReturn, get_args

from outcrop.catalogue import ANALYSES
from outcrop.cli import commands
from outcrop.cli.alerts import show_alert
from outcrop.cli.terminal import flag_for
from outcrop.declaration import parameters
from outcrop.declaration.analysis import Analysis
from outcrop.declaration.regrouping import Regrouping
from outcrop.readers.options import DateOrder, Hidden, Merged
from outcrop.report.saving import REPORT_FORMATS
from outcrop.version import VERSION

COMMANDS = ("run", "rerun", "apply", "convert")
_READING_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {"help": "the sheet of a workbook"},
    "encoding": {"help": "such as utf-8 or cp1250"},
    "separator": {
        "help": "one character, tab, or fixed for aligned columns",
        "type": lambda s: "\t" if s == "tab" else s,
    },
    "quote": {"help": "\" or ', or empty for none"},
    "decimal": {"help": ". or ,", "metavar": "MARK"},
    "date_order": {"help": "the order of day, month and year", "choices": get_args(DateOrder)},
    "header_row": {"help": "the row with the names; 0 for none", "type": int, "metavar": "N"},
    "first_row": {"help": "the first row of data", "type": int, "metavar": "N"},
    "last_row": {"help": "the last row of data", "type": int, "metavar": "N"},
    "missing": {"help": "the spellings of a missing cell", "nargs": "*", "metavar": "TEXT"},
    "hidden": {"help": "a workbook's hidden rows and columns", "choices": get_args(Hidden)},
    "merged": {"help": "the lower rows of a merged cell", "choices": get_args(Merged)},
}


class _Parser(argparse.ArgumentParser):
    """An argument parser that takes no abbreviations, and reports an error in one line."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next new flag.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"outcrop: {message}. See {self.prog} --help.\n")


class _WindowParser(_Parser):
    """The parser that runs when files are dropped on the icon, where there may be no console."""

    def error(self, message: str) -> NoReturn:
        if sys.stderr is None:
            show_alert(f"Outcrop starts with one file or folder, or with none ({message}).")
        super().error(message)


def window_parser() -> argparse.ArgumentParser:
    """Build the parser for `outcrop [FILE]`, whose help also lists the commands."""
    parser = _WindowParser(
        prog="outcrop",
        usage="outcrop [FILE]\n       outcrop run ANALYSIS FILE... --out DIR\n"
        "       outcrop rerun PROJECT FILE --out DIR\n       outcrop apply PROJECT FILE OUT.csv\n"
        "       outcrop convert FILE OUT.csv",
        description="Find what stands out in a table. With no command, opens the window.",
        epilog=f"The analyses are: {', '.join(ANALYSES)}. Each command has its own --help.",
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a table or a project to open"
    )
    parser.add_argument("--version", action="version", version=f"outcrop {VERSION}")
    parser.set_defaults(command=commands.open_window)
    return parser


def command_parser() -> argparse.ArgumentParser:
    """Build the parser for the commands in `COMMANDS`, with flags for every analysis."""
    parser = _Parser(prog="outcrop")
    choices = parser.add_subparsers(required=True)

    convert = choices.add_parser("convert", description="Write a table as Outcrop reads it.")
    convert.add_argument("file", type=Path, metavar="FILE")
    convert.add_argument("out", type=Path, metavar="OUT.csv", help="or .xlsx, .sav, .parquet")
    convert.set_defaults(command=commands.convert)
    _add_reading_flags(convert)

    rerun = choices.add_parser("rerun", description="Do a project's work again on another file.")
    apply = choices.add_parser("apply", description="Place a file's rows by a saved result.")
    for subparser, command in [(rerun, commands.rerun), (apply, commands.apply)]:
        subparser.add_argument("project", type=Path, metavar="PROJECT")
        subparser.add_argument("file", type=Path, metavar="FILE")
        subparser.set_defaults(command=command)
        _add_reading_flags(subparser)
    _add_output_flags(rerun)
    apply.add_argument("out", type=Path, metavar="OUT.csv", help="or .xlsx, .sav, .parquet")
    apply.add_argument(
        "--result", type=int, metavar="N", help="which result to apply, counted from 1"
    )

    run = choices.add_parser("run", description="Run an analysis, with no need of a display.")
    analyses = run.add_subparsers(required=True, metavar="ANALYSIS")
    for name, analysis in ANALYSES.items():
        analysis_parser = analyses.add_parser(
            name, help=analysis.question, description=analysis.question
        )
        _add_analysis_flags(analysis_parser, analysis)
        _add_design_flags(analysis_parser)
        _add_reading_flags(analysis_parser)
    return parser


def _add_output_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder to write in"
    )
    parser.add_argument(
        "--report",
        nargs="+",
        choices=list(REPORT_FORMATS),
        default=["html"],
        help="the formats of the report; default: html",
    )
    parser.add_argument(
        "--template", type=Path, metavar="FILE", help="a .pptx or .potx file to base the slides on"
    )


def _add_analysis_flags(parser: argparse.ArgumentParser, analysis: Analysis[Any]) -> None:
    parser.set_defaults(command=commands.run, analysis=analysis)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    _add_output_flags(parser)
    parser.add_argument(
        "--stack", action="store_true", help="take the files as one table, with a column File"
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        metavar="NAME",
        help="the columns to analyse; default: those that suit",
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help="for the random draws; default: 0"
    )
    parser.add_argument(
        "--apply", type=Path, metavar="FILE", help="other rows to place; writes applied.csv"
    )
    for name, parameter in analysis.parameters.declarations().items():
        default = f" Default: {parameter.default}." if parameter.default else ""
        parser.add_argument(
            flag_for(name),
            default=parameter.default,
            help=f"{parameter.help}{default}".replace("%", "%%"),
            **_argument_settings(parameter),
        )


def _argument_settings(parameter: parameters.Parameter) -> dict[str, Any]:
    match parameter:
        case parameters.Share() | parameters.Amount():
            return {"type": float}
        case parameters.Count():
            return {"type": int, "metavar": "N"}
        case parameters.Rows():
            return {"type": _parse_rows, "metavar": "1-50,72"}
        case parameters.Weights():
            return {"type": _parse_weight, "metavar": "NAME=WEIGHT", "nargs": "+"}
        case parameters.Switch():
            return {"action": "store_true"}
        case parameters.Choice():
            return {"choices": list(parameter.options)}
        case parameters.SwitchesOff():
            return {"choices": list(parameter.options), "nargs": "+"}
        case parameters.ColumnValue():
            return {"metavar": "VALUE"}
        case Regrouping():
            return {"metavar": "STEP", "nargs": "+"}
        case parameters.Names():
            return {"metavar": "NAME", "nargs": "+"}
    return {"metavar": "NAME"}


def _parse_rows(text: str) -> list[int]:
    """Parse row numbers that count from 1, such as 1-50,72, into indices that count from 0."""
    if not re.fullmatch(r"([1-9]\d{0,7}(-[1-9]\d{0,7})?(,|$))+", text):
        raise argparse.ArgumentTypeError("expected row numbers from 1, such as 1-50,72")
    rows: list[int] = []
    for span in filter(None, text.split(",")):
        first, _, last = span.partition("-")
        if last and int(last) < int(first):
            raise argparse.ArgumentTypeError(f"{span} runs backwards; write {last}-{first}")
        rows += range(int(first) - 1, int(last or first))
    return rows


def _parse_weight(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        return name, float(number)
    except ValueError:
        raise argparse.ArgumentTypeError("expected a name and a weight, such as age=2") from None


def _add_design_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what a row is (whatever is not given is detected)")
    group.add_argument("--subject", metavar="NAME", help="the column that says whose row it is")
    group.add_argument("--time", metavar="NAME", help="the column that orders a series, or visits")
    group.add_argument("--place", nargs=2, metavar="NAME", help="two columns of coordinates")
    group.add_argument("--case-weights", metavar="NAME", help="the column of sampling weights")
    group.add_argument("--independent", action="store_true", help="no row depends on another")
    group.add_argument(
        "--no-detect",
        dest="detect",
        action="store_false",
        help="detect no subject, time or place",
    )


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("overriding what is detected in the file")
    for name, settings in _READING_FLAGS.items():
        group.add_argument(flag_for(name), **settings)
