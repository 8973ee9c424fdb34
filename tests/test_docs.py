"""The manual's examples run, its links lead somewhere, and its guides agree with the product."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import outcrop
from draw_examples import EXAMPLES
from draw_papers import PAPERS, page_text
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.runtime.bundled import resource

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = {"README.md": ROOT / "README.md"} | {
    page.relative_to(DOCS).as_posix(): page for page in sorted(DOCS.rglob("*.md"))
}


def text_of(page):
    return page.read_text(encoding="utf-8")


def examples(language):
    fenced = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [(name, code) for name, page in PAGES.items() for code in fenced.findall(text_of(page))]


def quotes_in(page):
    """Return each block quotation as one line."""
    blocks = re.findall(r"(?:^> .*\n)+", text_of(page), re.MULTILINE)
    return [" ".join(line.removeprefix("> ") for line in block.splitlines()) for block in blocks]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("penguins.csv", "march.csv"):
        shutil.copy(resource("samples", "penguins.csv"), name)
    return tmp_path


@pytest.mark.parametrize(("page", "code"), examples("python"), ids=lambda text: text[:15])
def test_python_examples_run(page, code, folder, qapp):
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
    rows = re.findall(r"^\|.*", text_of(PAGES["README.md"]), re.MULTILINE)
    listed = re.findall(r"\]\(docs/([^)]*)\)", "\n".join(rows))
    assert {"README.md", *listed} == set(PAGES)


@pytest.mark.parametrize("name", ANALYSES)
def test_an_analysis_has_its_pages_and_its_function(name):
    files = [f"docs/{name}.md", f"docs/methods/{name}.md", f"resources/help/{name}.md"]
    missing = [file for file in files if not (ROOT / file).exists()]
    if name not in [example.analysis for example in EXAMPLES]:
        missing.append("an Example in scripts/draw_examples.py")
    if not (DOCS / "pictures" / "examples" / f"{name}.png").exists():
        missing.append(f"the picture that `scripts/draw_examples.py {name}` draws")
    if not re.search(rf"^\| `outcrop\.\w+` \| .*\({name}\.md\)", text_of(DOCS / "python.md"), re.M):
        missing.append("a function in api.py and __init__.py, with its row in docs/python.md")
    assert not missing, f"add {'; '.join(missing)}"


@pytest.mark.parametrize("name", ANALYSES)
def test_a_guide_lists_every_setting_with_its_label(name):
    listed = re.findall(r"^\| (.*?) \| `(\w+)` \|", text_of(PAGES[f"{name}.md"]), re.MULTILINE)
    declarations = ANALYSES[name].parameters.declarations()
    declared = {(declaration.label, setting) for setting, declaration in declarations.items()}
    assert set(listed) == {("The ticked columns", "columns"), *declared}


@pytest.mark.parametrize("name", ANALYSES)
def test_a_guide_links_to_its_picture_help_and_method(name):
    guide = text_of(PAGES[f"{name}.md"])
    assert f"](pictures/examples/{name}.png)" in guide
    assert f"](../resources/help/{name}.md)" in guide
    assert f"](methods/{name}.md)" in guide
    assert f"](../{name}.md)" in text_of(PAGES[f"methods/{name}.md"])


@pytest.mark.parametrize("name", ANALYSES)
def test_a_guide_quotes_what_its_example_prints(name):
    [example] = [example for example in EXAMPLES if example.analysis == name]
    result = example.run()
    printed = "\n".join([result.summary, *(finding.text for finding in result.findings)])
    quotes = quotes_in(PAGES[f"{name}.md"])
    assert quotes
    assert [quote for quote in quotes if quote not in printed] == []
    assert example.figure in [figure.name for figure in result.figures]


def test_the_page_of_the_papers_has_todays_clicks():
    assert text_of(PAGES["papers.md"]) == page_text(), "run scripts/draw_papers.py"


@pytest.mark.slow
@pytest.mark.parametrize("paper", PAPERS, ids=lambda title: title.split()[0])
def test_the_clicks_on_the_page_of_the_papers_lead_to_their_figures(paper):
    for example in (figure.example for figure in PAPERS[paper]):
        assert example.figure in [figure.name for figure in example.run().figures]


def test_every_picture_is_shown_with_alt_text():
    shown = {
        (page.parent / file).resolve()
        for page in PAGES.values()
        for file in re.findall(r"!\[[^\]]+\]\(([^)]*)\)", text_of(page))
    }
    assert shown == {picture.resolve() for picture in DOCS.rglob("*.png")}


def test_what_is_public_is_what_is_promised():
    promised = re.findall(r"`outcrop\.(\w+)", text_of(PAGES["python.md"]))
    assert set(promised) == set(outcrop.__all__)
