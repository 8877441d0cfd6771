"""Write docs/reference/commands.md from the help, and python.md from the docstrings.

    python scripts/write_reference.py

tests/test_docs.py fails while either page differs from what this script would write.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import regional
import regional.spatial
from regional._language import on_command_line, speaking
from regional.cli._click import DECIMALS, Command
from regional.cli._main import _regional
from regional.spatial._idw import IdwSurface
from regional.spatial.kriging._kriging import KrigingSurface

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
NOTICE = "<!-- Written by scripts/write_reference.py. Edit the {}, and run that script. -->"

COMMANDS_OPENING = f"""\
This page is the commands' own help, which `regional COMMAND --help` prints. Add `--lang pt` to read
it in Portuguese. Options come after the command's name. [Outputs](outputs.md) describes the keys,
columns and files of the results.

{DECIMALS.en}"""

PYTHON_OPENING = """\
This page holds the docstrings of the public names, which `help()` also shows. Modules and
attributes that start with an underscore may change. If you are new to the package, start with
[Work in Python](../how-to/python.md)."""

# In the order of the page. `python_page` refuses to leave a public name out.
PYTHON_GROUPS = {
    "The atlas": "Atlas write_atlas load_basins map_column ColumnMap write_qgis_plugin",
    "Design at a place": (
        "Site IdfEquation IdfResult ReturnPeriod Storm write_swmm Hydrograph DesignFlows"
    ),
    "Rain gauges": "load_stations fit_stations fit_gauges GaugeStudy",
    "Rivers": (
        "river_floods RiverFloods load_river_gauges flood_frequency FloodStudy uncertainty "
        "UncertaintyStudy"
    ),
    "Studies of the method": "homogeneity HomogeneityStudy validate ValidationStudy "
    "compare ComparisonStudy",
    "Errors and warnings": "InputError InputWarning",
    "Interpolation alone": "Kriging KrigingSurface Variogram Idw IdwSurface",
}


def prose(text: str) -> str:
    """Plain text as Markdown: options are set as code, and a product's stars stay stars."""
    parts = re.split(r"(`[^`]*`)", " ".join(text.split()))
    parts[::2] = [
        re.sub(r"(?<![\w-])--[a-z][\w-]*", r"`\g<0>`", part).replace("*", r"\*")
        for part in parts[::2]
    ]
    return "".join(parts)


def link(heading: str) -> str:
    anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
    return f"[`{heading}`](#{anchor})"


def table(headers: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    lines = [f"| {name} | {text} |" for name, text in [headers, *rows]]
    return "\n".join([lines[0], "|---|---|", *lines[1:]])


def fenced(code: str, language: str) -> str:
    return f"```{language}\n{code}\n```"


def commands_page() -> Iterator[str]:
    yield from (NOTICE.format("help"), "# Commands", COMMANDS_OPENING)
    described: dict[tuple[str, str], str] = {}
    *groups, (_, own_options) = _regional.help_sections().items()
    for heading, rows in groups:
        yield table((heading, ""), [(link(f"regional {name}"), text) for name, text in rows])
    yield table(("Without a command", ""), [option_row(*row) for row in own_options])
    for name, command in _regional.commands.items():
        assert isinstance(command, Command)
        yield from command_part(f"regional {name}", command, described)


def command_part(
    title: str, command: Command, described: dict[tuple[str, str], str]
) -> Iterator[str]:
    """`described` tells under which command an option already stands, so that it stands once."""
    yield f"## {title}"
    yield from map(prose, str(command.text).split("\n\n"))
    yield fenced(str(command.examples), "sh")
    shared: dict[str, list[str]] = {}
    for position, (heading, rows) in enumerate(command.help_sections().items()):
        shown = [row for row in rows if position == 0 or row not in described]
        for row in rows:
            if row not in shown:
                flag = next(word for word in row[0].split() if word.startswith("--"))
                shared.setdefault(described[row], []).append(f"`{flag}`")
            described.setdefault(row, title)
        if shown:
            yield table((heading, ""), [option_row(*row) for row in shown])
    for earlier, flags in shared.items():
        yield f"These options work as in {link(earlier)}: {', '.join(flags)}."


def option_row(name: str, text: str) -> tuple[str, str]:
    # No way of writing a bar inside code suits both GitHub's tables and MkDocs's.
    return " or ".join(f"`{choice}`" for choice in name.split("|")), prose(text)


def python_page() -> Iterator[str]:
    titles = {name: f"regional.{name}" for name in regional.__all__ if name != "__version__"}
    things = {name: getattr(regional, name) for name in titles}
    for name in regional.spatial.__all__:
        titles[name], things[name] = f"regional.spatial.{name}", getattr(regional.spatial, name)
    things |= {"KrigingSurface": KrigingSurface, "IdwSurface": IdwSurface}  # what `fit` returns
    groups = {heading: names.split() for heading, names in PYTHON_GROUPS.items()}
    if unplaced := set(things).difference(*groups.values()):
        raise SystemExit(f"Add these names to PYTHON_GROUPS: {', '.join(sorted(unplaced))}")

    yield from (NOTICE.format("docstrings"), "# Python", PYTHON_OPENING)
    rows = [(heading, ", ".join(map(link, names))) for heading, names in groups.items()]
    yield table(("Subject", "Names"), rows)
    described: dict[Any, str] = {}
    for heading, names in groups.items():
        yield f"## {heading}"
        for name in names:
            yield f"### {name}"
            thing = things[name]
            if not inspect.isclass(thing) or "\nParameters\n" in (inspect.getdoc(thing) or ""):
                yield signature(titles[name], thing)
            yield from docstring(thing)
            if inspect.isclass(thing):
                yield from members(thing, described)


def members(kind: type, described: dict[Any, str]) -> Iterator[str]:
    """Properties, then methods. `described` tells where an inherited method already stands."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("regional")]
    names = dict.fromkeys(name for base in ours for name in vars(base) if name[0] != "_")
    found = {name: getattr(kind, name) for name in names}
    properties = [
        (f"`{name}`", prose(member.__doc__))
        for name, member in found.items()
        if isinstance(member, property) and member.__doc__
    ]
    if properties:
        yield table(("Property", ""), properties)
    methods = {
        f"{kind.__name__}.{name}": member
        for name, member in found.items()
        if inspect.isfunction(member) or inspect.ismethod(member)
    }
    if inherited := [link(described[each]) for each in methods.values() if each in described]:
        yield f"It also has these methods, which work alike: {', '.join(inherited)}."
    for title, method in methods.items():
        if method not in described:
            described[method] = title
            yield from (f"#### {title}", signature(title, method), *docstring(method))


def signature(title: str, function: Any) -> str:
    """With the defaults, but with no annotations: the docstring gives the types."""
    whole = inspect.signature(function)
    bare = [
        each.replace(annotation=each.empty)
        for name, each in whole.parameters.items()
        if name != "self"
    ]
    text = title + str(inspect.Signature(bare))
    return fenced(textwrap.fill(text, 88, subsequent_indent="    ", break_on_hyphens=False), "text")


def docstring(thing: Any) -> Iterator[str]:
    """A NumPy-style docstring, as Markdown."""
    opening, *rest = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "")
    yield from paragraphs(opening)
    for heading, body in zip(rest[::2], rest[1::2], strict=True):
        if heading == "Examples":
            yield fenced(body.strip(), "pycon")
        elif heading in ("Parameters", "Attributes"):
            yield f"**{heading}**"
            yield "\n".join(f"- {entry}" for entry in entries(body))
        elif heading in ("Returns", "Raises"):
            yield f"**{heading}** {' '.join(entries(body))}"
        else:
            yield from paragraphs(body)


def entries(body: str) -> Iterator[str]:
    """Each `name : type`, with the indented lines that describe it."""
    for head, text in re.findall(r"(?m)^(\S.*)\n?((?: .*\n?)*)", body):
        names, _, kind = head.partition(" : ")
        label = ", ".join(f"`{name}`" for name in names.split(", "))
        yield label + (f" ({prose(kind)})" if kind else "") + (f": {prose(text)}" if text else "")


def paragraphs(text: str) -> Iterator[str]:
    for block in filter(str.strip, text.split("\n\n")):
        if block.startswith(" "):
            yield fenced(textwrap.dedent(block).rstrip(), "text")
        else:
            yield re.sub(r"::$", ":", prose(block))


def pages() -> dict[Path, str]:
    """The text that each page should have."""
    with speaking("en"):
        python = list(python_page())
        with on_command_line():
            commands = list(commands_page())
    return {
        FOLDER / "commands.md": "\n\n".join(commands) + "\n",
        FOLDER / "python.md": "\n\n".join(python) + "\n",
    }


if __name__ == "__main__":
    for path, page in pages().items():
        path.write_text(page, encoding="utf-8", newline="\n")
