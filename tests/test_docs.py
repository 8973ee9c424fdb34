"""The manual's examples run, its links lead somewhere, and it lists every setting."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.runtime.bundled import resource

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(language):
    fenced = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [(name, code) for name, page in PAGES.items() for code in fenced.findall(text_of(page))]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("penguins.csv", "march.csv"):
        shutil.copy(resource("samples", "penguins.csv"), name)
    return tmp_path


@pytest.mark.parametrize(("page", "code"), examples("python"), ids=lambda text: text[:15])
def test_python_examples_run(page, code, folder):
    exec(compile(code, page, "exec"), {"__name__": __name__})


def test_commands_run(folder, qapp):
    lines = [line for _, code in examples("sh") for line in code.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines]
    assert main(["run", "clusters", "penguins.csv", "--out", "."]) == 0
    shutil.move("project.outcrop", "work.outcrop")
    for program, *arguments in commands:
        assert main(arguments) == 0 if program == "outcrop" else (ROOT / arguments[0]).exists()
    assert (folder / "placed.csv").exists()


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(PAGES[name])):
        target = PAGES[name].parent / file if file else PAGES[name]
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*\]\(docs/(.*)\)", text_of(PAGES["README.md"]), re.MULTILINE)
    assert {"README.md", *listed} == set(PAGES)


@pytest.mark.parametrize("name", ANALYSES)
def test_every_setting_is_on_its_page(name):
    page = text_of(PAGES[f"{name}.md"])
    assert [own for own in ANALYSES[name].parameters.declarations() if f"`{own}`" not in page] == []


def test_what_is_public_is_what_is_promised():
    promised = re.findall(r"`outcrop\.(\w+)", text_of(PAGES["python.md"]))
    assert set(promised) == set(outcrop.__all__)
