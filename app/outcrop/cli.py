"""The `outcrop` command. Heavy modules are imported by the command that needs them."""

import argparse
import io
import os
import re
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NoReturn, get_args

from outcrop import phrases
from outcrop.analyses.catalogue import ANALYSES
from outcrop.errors import OutcropError, explain
from outcrop.progress import Progress
from outcrop.readers.options import DateOrder, Options
from outcrop.readers.source import Source
from outcrop.results import parameters
from outcrop.results.analysis import Analysis
from outcrop.table import Table
from outcrop.table.table import distinct_names
from outcrop.version import VERSION

_FINDINGS_SHOWN = 5
_READING_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {"help": "the sheet of a workbook"},
    "encoding": {"help": "such as utf-8 or cp1250"},
    "separator": {"help": "one character, or tab", "type": lambda s: "\t" if s == "tab" else s},
    "quote": {"help": "\" or ', or empty for none"},
    "decimal": {"help": ". or ,", "metavar": "MARK"},
    "date_order": {"choices": get_args(DateOrder)},
    "header_row": {"help": "the row with the names; 0 for none", "type": int, "metavar": "N"},
    "first_row": {"help": "the first row of data", "type": int, "metavar": "N"},
    "last_row": {"help": "the last row of data", "type": int, "metavar": "N"},
    "missing": {"help": "the spellings of a missing cell", "nargs": "*", "metavar": "TEXT"},
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next new flag.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"outcrop: {message}. See {self.prog} --help.\n")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console may lack a column name's letters
    is_command = bool(arguments) and arguments[0] in ("run", "convert")
    options = (_commands_parser() if is_command else _window_parser()).parse_args(arguments)
    try:
        return int(options.command(options))
    except KeyboardInterrupt:
        print("outcrop: Stopped.", file=sys.stderr)
        return 130
    except Exception as error:
        return _complain(error)


def _window_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="outcrop",
        usage="outcrop [FILE]\n       outcrop run ANALYSIS FILE... --out DIR\n"
        "       outcrop convert FILE OUT.csv",
        description="Find what stands out in a table. With no command, opens the window.",
        epilog=f"The analyses are: {', '.join(ANALYSES)}. Each command has its own --help.",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table to open")
    parser.add_argument("--version", action="version", version=f"outcrop {VERSION}")
    parser.set_defaults(command=_open_window)
    return parser


def _commands_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="outcrop")
    commands = parser.add_subparsers(required=True)

    convert = commands.add_parser("convert", description="Write a table as Outcrop reads it.")
    convert.add_argument("file", type=Path, metavar="FILE")
    convert.add_argument("out", type=Path, metavar="OUT.csv", help="or .xlsx, or .parquet")
    convert.set_defaults(command=_convert)
    _add_reading_flags(convert)

    run = commands.add_parser("run", description="Run an analysis, with no need of a display.")
    analyses = run.add_subparsers(required=True, metavar="ANALYSIS")
    for name, analysis in ANALYSES.items():
        one = analyses.add_parser(name, help=analysis.question, description=analysis.question)
        _add_analysis_flags(one, analysis)
        _add_reading_flags(one)
    return parser


def _add_analysis_flags(parser: argparse.ArgumentParser, analysis: Analysis[Any]) -> None:
    parser.set_defaults(command=_run, analysis=analysis)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="where to write")
    parser.add_argument("--columns", nargs="+", metavar="NAME", help="default: those that suit")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    parser.add_argument(
        "--apply", type=Path, metavar="FILE", help="new rows to place; writes applied.csv"
    )
    for name, declared in analysis.parameters.declarations().items():
        default = f" Default: {declared.default}." if declared.default else ""
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            default=declared.default,
            help=f"{declared.help}{default}".replace("%", "%%"),
            **_flag_form(declared),
        )


def _flag_form(declared: parameters.Parameter) -> dict[str, Any]:
    match declared:
        case parameters.Share() | parameters.Amount():
            return {"type": float}
        case parameters.Count():
            return {"type": int, "metavar": "N"}
        case parameters.Rows():
            return {"type": _row_numbers, "metavar": "1-50,72"}
        case parameters.Weights():
            return {"type": _weight, "metavar": "NAME=WEIGHT", "nargs": "+"}
        case parameters.Switch():
            return {"action": "store_true"}
        case parameters.Choice():
            return {"choices": list(declared.options)}
        case parameters.SwitchesOff():
            return {"choices": list(declared.options), "nargs": "+"}
        case parameters.Names():
            return {"metavar": "NAME", "nargs": "+"}
    return {"metavar": "NAME"}


def _row_numbers(text: str) -> list[int]:
    """People count rows from 1."""
    if not re.fullmatch(r"([1-9]\d{0,7}(-[1-9]\d{0,7})?(,|$))+", text):
        raise argparse.ArgumentTypeError("expected row numbers from 1, such as 1-50,72")
    spans = [list(map(int, part.split("-"))) for part in text.split(",") if part]
    return [row for span in spans for row in range(span[0] - 1, span[-1])]


def _weight(text: str) -> tuple[str, float]:
    name, _, number = text.rpartition("=")
    try:
        return name, float(number)
    except ValueError:
        raise argparse.ArgumentTypeError("expected a name and a weight, such as age=2") from None


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("overriding what is detected in the file")
    for name, settings in _READING_FLAGS.items():
        group.add_argument(f"--{name.replace('_', '-')}", **settings)


def _open_window(options: argparse.Namespace) -> int:
    variables = ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"]
    if sys.platform == "linux" and not any(map(os.environ.get, variables)):
        raise OutcropError("There is no display for the window. Use outcrop run instead.")
    from outcrop.gui.application import run_application

    return run_application(options.file)


def _convert(options: argparse.Namespace) -> int:
    from outcrop.writers.saving import save_table

    _refuse_to_overwrite(options.file, options.out)
    with _progress_bar() as progress:
        table = _read(options.file, options, progress)
        save_table(table, options.out, progress)
    _tell(table.notices)
    print(f"Wrote {table.size_in_words} to {options.out}")
    return 0


def _run(options: argparse.Namespace) -> int:
    """With several files, each gets a folder, and one that fails does not stop the rest."""
    if len(options.files) == 1:
        _run_one(options.files[0], options.out, options)
        return 0
    status = 0
    folders = distinct_names([path.stem.strip(".") or "table" for path in options.files])
    for path, folder in zip(options.files, folders, strict=True):
        try:
            _run_one(path, options.out / folder, options)
        except OutcropError as error:
            status = _complain(OutcropError(f"{path}: {error}"))
    return status


def _run_one(path: Path, folder: Path, options: argparse.Namespace) -> None:
    from outcrop.report.folder import write_folder
    from outcrop.writers.delimited import write_csv

    analysis = options.analysis
    settings = {name: getattr(options, name) for name in analysis.parameters.declarations()}
    for name in ("rows.csv", "approximation.png"):
        _refuse_to_overwrite(path, folder / name)
    with _progress_bar() as progress:
        table, new_rows = _read(path, options, progress), None
        if options.apply:
            _refuse_to_overwrite(options.apply, folder / "rows.csv")
            _refuse_to_overwrite(options.apply, folder / "applied.csv")
            _refuse_to_overwrite(path, folder / "applied.csv")
            new_rows = _read(options.apply, options, progress)
        with _interrupt_settles(progress) if analysis.effort else nullcontext():
            result = analysis.run(table, options.columns, settings, options.seed, progress)
        names = write_folder(table, result, folder, progress)
        notices = [*table.notices, *result.notices]
        if new_rows is not None:
            applied = result.beside(new_rows)
            write_csv(applied, folder / "applied.csv", progress)
            names.append("applied.csv")
            notices += [f"In {options.apply.name}: {notice}" for notice in applied.notices]
    print(f"{path.name}: {result.summary}")
    for heading in result.headings:
        print(f"  {heading.name or '-'} {heading.text}")
    for number, finding in enumerate(result.findings[:_FINDINGS_SHOWN], 1):
        print(f"  {number}. {finding.text} {finding.rule}".rstrip())
    _tell(notices)
    print(f"Wrote {phrases.listed(names)} in {folder.absolute()}")


def _read(path: Path, options: argparse.Namespace, progress: Progress) -> Table:
    from outcrop.readers.opening import read_source

    overrides = {name: getattr(options, name) for name in _READING_FLAGS}
    if options.missing is not None:
        overrides["missing"] = tuple(options.missing)
    return read_source(Source.of(path), Options(**overrides), progress).table


def _refuse_to_overwrite(source: Path, target: Path) -> None:
    if source.is_file() and target.is_file() and source.samefile(target):
        raise OutcropError(f"Writing {target} would replace the file being read. Write elsewhere.")


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """Shown only on a terminal, and only if the work takes a while."""
    from tqdm import tqdm

    style = "{desc} {bar} {percentage:3.0f}%"
    with tqdm(total=1, bar_format=style, disable=None, leave=False, delay=0.5) as bar:

        def show(fraction: float, activity: str) -> None:
            bar.set_description_str(activity, refresh=False)
            bar.update(fraction - bar.n)

        yield Progress(show)


@contextmanager
def _interrupt_settles(progress: Progress) -> Iterator[None]:
    """At a terminal, the first Ctrl+C ends a search with its best so far, and the second stops."""
    if not sys.stderr.isatty() or threading.current_thread() is not threading.main_thread():
        yield
        return

    def settle(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        progress.settle()

    usual = signal.signal(signal.SIGINT, settle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _tell(notices: list[str]) -> None:
    for notice in notices:
        print(f"Note: {notice}")


def _complain(error: Exception) -> int:
    print(f"outcrop: {explain(error)}", file=sys.stderr)
    return 1
