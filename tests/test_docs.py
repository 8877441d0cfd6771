"""The manual's examples run, and its links lead somewhere."""

import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

import regional
from regional.cli._main import _regional
from scripts import write_reference

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("data/*/README.md")]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def read(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    """As GitHub and the site make them from the headings."""
    headings = re.findall(r"(?m)^#+ (.+)", re.sub(r"(?s)```.*?```", "", read(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links(page):
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', read(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_index_leads_to_every_page():
    docs = ROOT / "docs"
    linked = set(re.findall(r"\]\(([^)#]+)", read(docs / "index.md")))
    assert {page.relative_to(docs).as_posix() for page in docs.glob("*/*.md")} <= linked


def test_the_reference_is_what_the_help_and_the_docstrings_say():
    stale = [path.name for path, text in write_reference.pages().items() if read(path) != text]
    assert not stale, "Run: python scripts/write_reference.py"


def test_the_citation_is_of_this_version():
    assert f"\nversion: {regional.__version__}\n" in read(ROOT / "CITATION.cff")


def test_commands_parse_and_have_decimal_points():
    text = "\n".join(map(read, PAGES))
    names = "|".join(_regional.commands)
    lines = re.findall(rf"(?m)^ *(?:regional|python run.py) ((?:{names}) [^`#\n]*)", text)
    assert len(lines) > 50
    for name, *arguments in (shlex.split(line) for line in lines if "--help" not in line):
        assert _regional.commands[name].make_context(name, arguments).args == []
        assert not [word for word in arguments if re.fullmatch(r"-?\d+,\d+", word)]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python\n" in read(page)], ids=lambda page: page.name
)
@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?s)```python\n(.*?)```", read(page))
    exec("\n".join(blocks), {})


def test_outputs_lists_the_keys_and_columns_of_an_answer():
    keys, columns, *_ = re.findall(
        r"(?s)```text\n(.*?)```", read(ROOT / "docs/reference/outputs.md")
    )
    atlas, request = regional.Atlas.fit(), {"duration_min": 60, "return_period_yr": 10}
    answer = json.dumps(atlas.idf(city="Canoas", **request).to_dict())
    assert set(re.findall(r"\w+", keys)) - set(re.findall(r'"(\w+)":', answer)) == {"shape"}
    assert set(re.findall(r'"(\w+)":', answer)) <= set(re.findall(r"\w+", keys))
    points = pd.DataFrame({"latitude": [-30.0], "longitude": [-52.0]})
    assert re.findall(r"\w+", columns) == list(atlas.idf(points=points, **request).table)
