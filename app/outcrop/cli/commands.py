"""What each command does. Each returns the exit status."""

import gc
import os
import platform
import sys
import unicodedata
from argparse import Namespace
from contextlib import nullcontext, suppress
from dataclasses import fields, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from core_cy.processor import chosen_vector_bits
from outcrop import phrases
from outcrop.cli.qt_failures import explaining_an_abort
from outcrop.cli.terminal import (
    print_error,
    print_notices,
    progress_bar,
    quoted_for_shell,
    report_failure_to_start,
    settle_on_interrupt,
)
from outcrop.errors import OutcropError, Refusal, explain
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import resolved, study_of
from outcrop.report.output import OutputFolder, refuse_to_overwrite
from outcrop.report.saving import save_report
from outcrop.results.result import Result
from outcrop.results.tables import table_of_records
from outcrop.runtime.files import readable
from outcrop.runtime.progress import Progress
from outcrop.sampling.detection import sampling_of
from outcrop.sampling.wording import status_of
from outcrop.table.table import distinct_names

if TYPE_CHECKING:
    from outcrop.project.document import Document
    from outcrop.project.entry import Entry
    from outcrop.project.project import Project

_FINDINGS_SHOWN = 5
_PROJECT = "project.outcrop"
_SUMMARY = "summary.csv"


def open_window(options: Namespace) -> int:
    """Open the window, or raise an error if there is no display."""
    variables = ["DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"]
    if sys.platform == "linux" and not any(map(os.environ.get, variables)):
        raise OutcropError("There is no display for the window. Use outcrop run instead.")
    if platform.machine().lower() in ("x86_64", "amd64") and not chosen_vector_bits():
        import_module("polars")  # it may refuse a processor without AVX2, and the window needs it
    gc.disable()  # until the window has started, which makes many objects and no garbage
    from outcrop.gui.shell.application import create_application, run_application

    with explaining_an_abort(report_failure_to_start):
        application = create_application()
    return run_application(application, options.file)


def convert(options: Namespace) -> int:
    """Read a table, and write it in the format of the output's ending."""
    from outcrop.writers.saving import save_table

    refuse_to_overwrite(_with_their_files([options.file]), options.out)
    with progress_bar() as progress:
        table = _read(Source.of(options.file), options, progress).table
        remarks = save_table(table, options.out, progress)
    print_notices([*table.notices, *remarks])
    print(f"Wrote {table.size_in_words} to {options.out}")
    return 0


def run(options: Namespace) -> int:
    """Run an analysis on each file or, with --stack, on all as one table.

    With several files, each gets a folder, and one that fails does not stop the rest.
    """
    _check_template(options.template, options)
    inputs = _with_their_files([*options.files, *filter(None, [options.apply])])
    if options.stack or len(options.files) == 1:
        source = study_of(options.files) if options.stack else Source.of(options.files[0])
        _run_one(source, OutputFolder(options.out, inputs), options)
        return 0
    return _run_each(inputs, options)


def _run_each(inputs: list[Path], options: Namespace) -> int:
    """Run the analysis on each file, into a folder of its own, and write a summary of all."""
    from outcrop.report.batch import summary_record
    from outcrop.writers.delimited import write_csv

    out = OutputFolder(options.out, inputs)
    out.check([_SUMMARY])
    records = []
    folders = _folder_names(options.files)
    for number, (path, folder) in enumerate(zip(options.files, folders, strict=True), 1):
        print(f"[{number} of {len(folders)}] {readable(str(path))}", flush=True)
        file_out = OutputFolder(options.out / folder, inputs)
        try:
            result = _run_one(Source.of(path), file_out, options)
            records.append(summary_record(str(path), folder, result))
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in polars is no Exception
            records.append(summary_record(str(path), folder, explain(error)))
            print_error(error, prefix=f"{path}: ")
            if not isinstance(error, Refusal):
                file_out.clear()  # or an earlier run's answers would pass for this one's
    with out.writing() as draft:
        write_csv(table_of_records(records), draft / _SUMMARY, Progress())
    print_notices(out.notices)
    n_failed = sum(record["Error"] is not None for record in records)
    print(f"Wrote {options.out.absolute() / _SUMMARY}. {n_failed} of {len(records)} files failed.")
    return int(n_failed > 0)


def rerun(options: Namespace) -> int:
    """Do a project's steps and analyses again on another file, and write all the results."""
    from outcrop.project.rerun import on_another_file
    from outcrop.project.storage.file import load_project
    from outcrop.report.formats.folder import write_folder

    out = OutputFolder(options.out, _with_their_files([options.project, options.file]))
    reports = _report_names(options)
    out.check([_PROJECT, *reports])
    with progress_bar() as progress:
        before = load_project(options.project, progress)
        _check_template(options.template or before.outline.template, options)
        reading = _reading_options(options, before.document.options_for_another_file)
        project, problems, notices = on_another_file(
            before, Source.of(options.file), reading, progress
        )
        renewed = {
            number: entry
            for number, entry in enumerate(project.entries, 1)
            if entry.result not in before.results
        }
        with out.writing() as draft:
            _write_project_and_reports(project, draft, options, progress)
            for number, entry in renewed.items():
                folder = draft / f"{number}-{entry.analysis.name}"
                write_folder(project, entry.result, folder, progress)
    for number, entry in renewed.items():
        _print_result(f"{number}. {entry.name}", entry.result)
        print_notices(entry.result.notices)
    _print_design(project.document, has_flags=False)
    table_notices = [text for text in project.document.notices if text not in problems]
    print_notices([*table_notices, *notices, *out.notices])
    written = ", ".join([*reports, _PROJECT])
    print(f"Wrote {written} and a folder for each result in {options.out.absolute()}")
    for problem in problems:
        print_error(OutcropError(problem))
    return 1 if problems else 0


def apply(options: Namespace) -> int:
    """Apply a saved result's model to another file, and write its rows with the new columns."""
    from outcrop.project.applying import placed, prepared_for
    from outcrop.project.storage.file import load_project
    from outcrop.writers.saving import save_table

    refuse_to_overwrite(_with_their_files([options.file, options.project]), options.out)
    with progress_bar() as progress:
        project = load_project(options.project, progress)
        entry = _chosen_entry(project, options.result)
        reading = _reading_options(options, entry.found_in.options_for_another_file)
        new = entry.found_in.read_alike(Source.of(options.file), reading, progress)
        applied = placed(entry, prepared_for(entry, new.table, progress, new.rows))
        remarks = save_table(applied, options.out, progress)
    print_notices([*applied.notices, *remarks])
    print(f"Wrote {applied.size_in_words} to {options.out}")
    return 0


def _chosen_entry(project: "Project", number: int | None) -> "Entry":
    """Return the result with this number, counted from 1. A project's only result needs none."""
    entries = dict(enumerate(project.entries, 1))
    if number is None and len(entries) == 1:
        return entries[1]
    if number is None or number not in entries:
        listing = "; ".join(f"{own} is {entry.name}" for own, entry in entries.items())
        raise OutcropError(f"Choose a result with --result: {listing or 'the project has none'}.")
    return entries[number]


def _with_their_files(paths: list[Path]) -> list[Path]:
    """List some inputs, and the tables in any that is a folder, so that none is overwritten."""
    inputs = list(paths)
    for path in paths:
        with suppress(OutcropError):  # reading it will say why
            inputs += [part.path for part in resolved(Source.of(path)).parts if part.path]
    return inputs


def _folder_names(files: list[Path]) -> list[str]:
    """Name a folder for each file, distinct on any disk.

    Windows and macOS ignore case, macOS also how an accent is encoded, and Windows a final space
    or dot.
    """
    stems = [readable(path.stem).lstrip(".").rstrip(". ") or "table" for path in files]
    keys = [unicodedata.normalize("NFD", stem.upper()).casefold() for stem in stems]
    _, *distinct = distinct_names([_SUMMARY, *keys])
    return [
        stem + name.removeprefix(key) for stem, key, name in zip(stems, keys, distinct, strict=True)
    ]


def _run_one(source: Source, out: OutputFolder, options: Namespace) -> Result:
    """Run the analysis on one file or study, write its folder, and print what was found."""
    from outcrop.project.entry import Request
    from outcrop.project.project import Project
    from outcrop.project.view_state import ViewState
    from outcrop.report.formats.folder import write_folder
    from outcrop.writers.delimited import write_csv

    analysis = options.analysis
    settings = {name: getattr(options, name) for name in analysis.parameters.declarations()}
    reports = _report_names(options)
    out.check(["result.json", "rows.csv", *reports, _PROJECT])
    with progress_bar(warns=True) as progress:
        document = _with_design(_read(source, options, progress), options, progress)
        new_rows = None
        if options.apply:
            other = Source.of(options.apply)
            new_rows = document.read_alike(other, document.options, progress).table
        request = Request(analysis, options.columns, settings, options.seed)
        with settle_on_interrupt(progress) if analysis.effort else nullcontext():
            entry = request.run(document, progress)
        result = entry.result
        project = Project(
            document, (entry,), view_state=ViewState(entry.key, ticked=options.columns or [])
        )
        notices = [*document.table.notices, *result.notices]
        with out.writing() as draft:
            names = [*write_folder(project, result, draft, progress), *reports, _PROJECT]
            _write_project_and_reports(project, draft, options, progress)
            if new_rows is not None:
                applied = result.beside(new_rows)
                write_csv(applied, draft / "applied.csv", progress)
                names.append("applied.csv")
                notices += [f"In {new_rows.source}: {notice}" for notice in applied.notices]
    _print_result(document.source.name, result)
    _print_design(document)
    print_notices([*notices, *out.notices])
    print(f"Wrote {phrases.listed(names, most=20)} in {out.path.absolute()}")
    return result


def _report_names(options: Namespace) -> list[str]:
    return [f"report.{ending}" for ending in dict.fromkeys(options.report)]


def _check_template(template: Path | None, options: Namespace) -> None:
    """Refuse a template that is of no use, before any long work is done."""
    if "pptx" not in options.report:
        if options.template:
            raise OutcropError("A template is for slides. Add --report pptx.")
    elif template:
        from outcrop.report.formats.slide_templates import open_template

        open_template(template)
        refuse_to_overwrite([template], options.out / "report.pptx")


def _write_project_and_reports(
    project: "Project", folder: Path, options: Namespace, progress: Progress
) -> None:
    from outcrop.plots.render.export import start_qt_without_a_screen
    from outcrop.project.storage.file import save_project

    if options.template:
        outline = replace(project.outline, template=options.template.absolute())
        project = replace(project, outline=outline)
    save_project(project, folder / _PROJECT, progress)
    start_qt_without_a_screen()
    save_report(project, [folder / name for name in _report_names(options)], progress)


def _print_result(name: str, result: Result) -> None:
    print(f"{name}: {result.summary}")
    for finding in result.overview:
        print(f"  {finding.letter or '-'} {finding.text}")
    n_shown = None if result.is_shown_as_cards else _FINDINGS_SHOWN
    for number, finding in enumerate(result.findings[:n_shown], 1):
        print(f"  {number}. {finding.headline} · {finding.at_a_glance}")
        print(f"     {finding.details}".rstrip())


def _print_design(document: "Document", has_flags: bool = True) -> None:
    """Say what a row was taken to be, and which of the command's flags, if any, change that."""
    sampling = sampling_of(document.table)
    declared = document.table.design
    if not sampling.is_simple or declared.says_how_rows_depend:
        print(f"What a row is: {status_of(sampling)}.")
    if not has_flags:
        return
    if added := sampling.design.added_parts:
        parts = phrases.listed([sampling.design.describe_part(part) for part in added])
        print(f"  Also detected: {parts}. --no-detect takes only what is given.")
    elif not (sampling.is_independent or declared.says_how_rows_depend):
        print("  That was detected. --subject, --time, --place or --independent overrules it.")
    if weights := document.offered_weights:
        print(f"To weight the rows, add --case-weights {quoted_for_shell(weights)}")


def _with_design(document: "Document", options: Namespace, progress: Progress) -> "Document":
    """Add the step that sets the design, if any of its flags was given."""
    from outcrop.project.edits import SetDesign

    edit = SetDesign(**{field.name: getattr(options, field.name) for field in fields(SetDesign)})
    return document if edit == SetDesign() else document.edited([edit], progress)


def _read(source: Source, options: Namespace, progress: Progress) -> "Document":
    from outcrop.project.document import Document

    return Document.read(source, _reading_options(options, Options()), progress)


def _reading_options(options: Namespace, defaults: Options) -> Options:
    """Return the default options for reading, overridden by any flags that were given."""
    flags = {field.name: getattr(options, field.name, None) for field in fields(Options)}
    flags["missing"] = None if options.missing is None else tuple(options.missing)
    return defaults.overridden({name: value for name, value in flags.items() if value is not None})
