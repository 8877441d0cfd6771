"""Results to standard output or a file; warnings and progress to standard error."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from regional._language import language, say
from regional._messages import listening, refusal
from regional._paths import require_output
from regional.cli._click import option

if TYPE_CHECKING:
    from regional.export._result import Result
if TYPE_CHECKING:
    from regional.api._reported import Reported
if TYPE_CHECKING:
    from regional.export._result import StudyResult


def command_line(edition: str | None) -> str:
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
                words += [parameter.opts[0], quoted(text)]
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


TABLE_SUFFIXES = (".csv", ".xlsx", ".json")
warned: dict[str, None] = {}  # what this run has said, in order


def warn(message: str, *, note: bool = False) -> None:
    """Once for each message. A `note` holds for every answer, and calls for no action."""
    if message not in warned:
        warned[message] = None
        label = (
            say("Note", "Nota")
            if note or getattr(message, "standing", False)
            else say("Warning", "Aviso")
        )
        if getattr(message, "kind", "") == "old_records":  # files carry it too, with no flag in it
            message += say(" Ask for it with --edition 2024.", " Peça-a com --edition 2024.")
        print(f"{label}: {message}", file=sys.stderr)


@dataclass(frozen=True)
class Destination:
    """`form` is what is printed, if anything; `path` is the file written, if any."""

    form: str | None
    path: Path | None
    brazilian: bool

    @classmethod
    def chosen(
        cls,
        form: str | None,
        out: str | None,
        csv_br: bool,
        *,
        suffixes: Sequence[str],
        inputs: Iterable[str | None] = (),
    ) -> "Destination":
        """Checked before any work is done."""
        path = None if out is None else require_output(out, suffixes, inputs, flag="--out")
        if path is None and form is None:
            form = "csv" if csv_br else "table"
        if csv_br and form != "csv" and (path is None or path.suffix.lower() != ".csv"):
            raise refusal(
                "--csv-br applies to CSV only. Add --format csv, or --out with a .csv name.",
                "--csv-br só vale para CSV. Use --format csv, ou --out com um nome .csv.",
            )
        return cls(form, path, csv_br)

    def send(self, result: "Result", *, beside: AbstractContextManager[None] | None = None) -> None:
        """`beside` can stage another file, which then stands or falls with this one."""
        with beside or nullcontext():
            if self.path is not None:
                result.write(
                    self.path, csv_br=self.brazilian and self.path.suffix.lower() == ".csv"
                )
                print(say(f"Wrote {self.path}", f"Gravado: {self.path}"), file=sys.stderr)
        if self.form == "table":
            print(
                result._text(shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000)
            )
        elif self.form is not None:
            sys.stdout.buffer.writelines(result._encoded(self.form, brazilian=self.brazilian))
        sys.stdout.flush()


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Shown from the first report on, so that an early error comes alone."""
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
            yield report
        if bar.live.is_started:
            report(say("Done", "Concluído"), 1)
    finally:
        if bar.live.is_started:
            bar.stop()


report_option = option(
    "--report",
    metavar="FILE",
    en="Write the calculation report of one place, as .pdf or .docx.",
    pt="Grava o memorial de cálculo de um local, em .pdf ou .docx.",
)


def report_path(
    name: str | None, destination: Destination, inputs: Iterable[str | None]
) -> Path | None:
    """Checked before any work is done."""
    if name is None:
        return None
    path, out = require_output(name, (".pdf", ".docx"), inputs, flag="--report"), destination.path
    if out is not None and os.path.realpath(out).lower() == os.path.realpath(path).lower():
        raise refusal(
            "--out and --report name the same file. Change one.",
            "--out e --report indicam o mesmo arquivo. Mude um deles.",
            where=name,
        )
    return path


@contextmanager
def staged_report(path: Path | None, result: "Reported", edition: str | None) -> Iterator[None]:
    """Written before the block, and put in place only if the block ends well."""
    if path is None:
        yield
        return
    from regional.export._staging import staged_file

    with staged_file(path) as staged:
        if path.is_file():  # on Windows a viewer locks it: find that out before --out is written
            path.open("r+b").close()
        result._write_report(staged, command_line(edition))
        yield
    print(say(f"Wrote {path}", f"Gravado: {path}"), file=sys.stderr)


def send_study(
    destination: Destination, make: Callable[[], "StudyResult"], *, bar: bool = True
) -> None:
    """The warnings come last, so that a long table does not push them off the screen."""
    from regional._messages import gathered_notes

    with gathered_notes(), progress_bar() if bar else nullcontext():
        study = make()
    destination.send(study)
    for message in study.warnings:
        warn(message)
