"""The help reads well in both languages, and its examples are right."""

import re
import shlex

import pytest

from regional.cli._click import Choice
from regional.cli._main import _regional

each_command = pytest.mark.parametrize("name", _regional.commands)
each_language = pytest.mark.parametrize("lang", ["en", "pt"])


@pytest.fixture(autouse=True)
def _narrow_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")


def headings(text):
    """What stands under each heading."""
    return dict(re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", text))


@each_language
def test_every_command_has_a_group_and_one_line(cli, lang):
    _, everyday, *others, options = headings(cli("--help", "--lang", lang).out).values()
    assert everyday.split()[0] == "idf"
    lines = "".join([everyday, *others]).splitlines()
    assert sorted(line.split()[0] for line in lines) == sorted(_regional.commands)
    assert "--version" in options


@each_command
@each_language
def test_everyday_options_come_first_and_few_are_left_over(cli, name, lang):
    text = cli(name, "--help", "--lang", lang).out
    assert text.startswith({"en": "Usage", "pt": "Uso"}[lang] + f": regional {name}")
    _, (heading, everyday), *_, (_, others) = headings(text).items()
    assert heading == {"en": "Everyday options", "pt": "Opções do dia a dia"}[lang]
    assert len(re.findall(r"(?m)^  --", everyday)) <= 8
    assert set(re.findall(r"(?m)^  (--\S+)", others)) <= {
        "--format",
        "--csv-br",
        "--labels",
        "--lang",
    }


@each_command
@each_language
def test_every_option_and_choice_is_shown_within_80_columns(cli, name, lang):
    text = cli(name, "--help", "--lang", lang).out
    text.encode("cp850")  # a Brazilian Command Prompt can show it
    prose = [line for line in text.splitlines() if not line.startswith(f"  regional {name} ")]
    assert max(map(len, prose)) < 80
    assert not [line for line in prose if line.endswith("-")]
    rows = dict(re.findall(r"(?m)^  (--[\w-]+)(.*\n(?:   .*\n)*)", text))
    for option in _regional.commands[name].params:
        if option.opts[0].startswith("--"):
            choices = option.type.choices if isinstance(option.type, Choice) else ()
            row = rows[option.opts[0]]
            assert {each for each in choices if each not in row} <= {
                "huff2",
                "huff3",
                "huff-rs2",
                "huff-rs3",
            }


@each_command
@each_language
def test_examples_parse_and_have_decimal_points(cli, name, lang):
    text = cli(name, "--help", "--lang", lang).out
    examples, *sections = headings(text).values()
    assert not re.search(r"\d,\d", "".join([examples, *sections]))
    for _, command, *arguments in map(shlex.split, examples.splitlines()):
        assert command == name
        assert _regional.commands[name].make_context(name, arguments).args == []
    assert ("PowerShell" in text) == (name not in ("basins", "qgis"))  # which take no number
