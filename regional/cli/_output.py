"""Results to standard output or a file; warnings and progress to standard error."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from regional._language import language, say
from regional._messages import gathered_notes, listening, refusal
from regional._paths import current_edition, require_output
from regional.cli._options import keywords

if TYPE_CHECKING:
    from regional.export._result import Result


def deliver(
    kind: "type[Result]",
    call: Callable[..., "Result"],
    options: dict[str, Any],
    *,
    bar: bool = False,
) -> None:
    """Make one public call with the options that were typed, and send its result where they say.

    The destinations are checked before any work is done. The warnings come last, so that a long
    table does not push them off the screen.
    """
    from regional.export import _result as writer

    out, report, form = (options.pop(name, None) for name in ("out", "report", "form"))
    style = {name: options.pop(name) for name in ("csv_br", "labels")}
    inputs = _input_files()
    path = None if out is None else require_output(out, writer.suffixes(kind), inputs, flag="--out")
    if report is not None:
        report = require_output(report, writer.report_suffixes(kind), inputs, flag="--report")
        _require_apart(path, report)
    if path is None and form is None:
        form = "csv" if any(style.values()) else "table"
    ending = path.suffix.lower() if path else ""
    writer.require_table_options([ending, f".{form}"], **style)
    with gathered_notes() as notes, progress_bar() if bar else nullcontext():
        result = call(**keywords(options))
    for aside in notes:
        if aside not in result.warnings:
            warn(aside)
    with ExitStack() as staged:  # the two files stand or fall together
        if report is not None:
            with progress_bar() if bar else nullcontext():
                staged.enter_context(writer.staged_report(result, report, command_line(result)))
        if path is not None:
            tabular = ending in (".csv", ".xlsx", ".gpkg")
            result.write(
                path,
                csv_br=style["csv_br"] and ending == ".csv",
                labels=style["labels"] and tabular,
            )
    for written in filter(None, (path, report)):
        print(say(f"Wrote {written}", f"Gravado: {written}"), file=sys.stderr)
    if form == "table":
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        print(writer.shown_text(result, width))
    elif form is not None:
        sys.stdout.buffer.writelines(writer.encoded(result, form, **style))
    sys.stdout.flush()
    remarks = writer.remarks(result, shown=form == "table", path=path)
    for label, text in remarks.facts:  # since a shell may have altered what was typed
        print(f"{label}: {text}", file=sys.stderr)
    if remarks.to_paste:  # it is the result, unless something else was printed
        print(remarks.to_paste, file=sys.stderr if form else sys.stdout, flush=True)
    for text in (*remarks.warnings, *notes):
        warn(text)


def _input_files() -> list[str]:
    context = click.get_current_context()
    named = [
        context.params[each.name]
        for each in context.command.params
        if each.name
        and each.name not in ("out", "report")
        and (each.name == "files" or each.metavar in ("FILE", "FORMULA"))
    ]
    return [
        name for given in named for name in (given if isinstance(given, tuple) else [given]) if name
    ]


def _require_apart(out: Path | None, report: Path) -> None:
    if out is not None and os.path.realpath(out).lower() == os.path.realpath(report).lower():
        raise refusal(
            "--out and --report name the same file. Change one.",
            "--out e --report indicam o mesmo arquivo. Mude um deles.",
            where=str(report),
        )


def command_line(result: "Result") -> str:
    """The options that were given, in a fixed order, with the edition and the language."""
    context = click.get_current_context()
    words = ["regional", str(context.command.name)]
    for parameter in context.command.params:
        given = context.params.get(parameter.name or "")
        for value in given if isinstance(given, tuple) else [given]:
            if value is True:
                words.append(parameter.opts[0])
            elif value is not None and value is not False:
                text = _number(value) if isinstance(value, float) else str(value)
                flag = [] if isinstance(parameter, click.Argument) else [parameter.opts[0]]
                words += [*flag, quoted(text)]
    edition = getattr(result, "edition", None)
    if edition and not any(context.params.get(name) for name in ("edition", "stations", "saved")):
        words += ["--edition", edition]
    return " ".join([*words, "--lang", language()])


def _number(value: float) -> str:
    """With a further zero where three decimals could be read as a thousands mark.

    >>> _number(60.0), _number(6677870.5), _number(1.125)
    ('60', '6677870.5', '1.1250')
    """
    text = f"{value:.15g}"
    return text + "0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text


def quoted(word: str) -> str:
    r"""For the Command Prompt; PowerShell reads it alike unless it has a dollar or a quote.

    >>> print(*map(quoted, ["-30.03", "-30,03", "São Borja", "C:\\a&b\\", "30 01'48\"S"]))
    -30.03 "-30,03" "São Borja" "C:\a&b\\" "30 01'48""S"
    """
    if re.fullmatch(r"-?\d+(\.\d+)?|\w[\w.:/-]*", word):
        return word
    return '"' + re.sub(r'(\\*)("|$)', r"\1\1\2\2", word, count=word.count('"') + 1) + '"'


warned: dict[str, None] = {}  # what this run has said, in order


def warn(message: str) -> None:
    """Once for each message. A standing note holds for every answer, and calls for no action."""
    if message not in warned:
        warned[message] = None
        label = (
            say("Note", "Nota") if getattr(message, "standing", False) else say("Warning", "Aviso")
        )
        if getattr(message, "kind", "") == "old_records":  # files carry it too, with no flag in it
            message += say(" Ask for it with ", " Peça-a com ") + f"--edition {current_edition()}."
        print(f"{label}: {message}", file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Shown from the first report on, so that an early error comes alone.

    Another program, such as the QGIS plugin, can ask for a line for each report instead.
    """
    if os.environ.get("REGIONAL_PROGRESS") == "lines":
        with listening(lambda task, share: print(f"Progress: {share:.3f} {task}", file=sys.stderr)):
            yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.table import Column

    bar = Progress(
        TextColumn("{task.description}", markup=False, table_column=Column(width=24, no_wrap=True)),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        refresh_per_second=4,
    )
    task = bar.add_task("", total=1)

    def report(description: str, share: float) -> None:
        bar.update(task, description=description, completed=share)
        bar.start()

    try:
        with listening(report):
            yield
        if bar.live.is_started:
            report(say("Done", "Concluído"), 1)
    finally:
        if bar.live.is_started:
            bar.stop()
