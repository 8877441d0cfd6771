"""The `regional` command. Nothing heavy is imported before a command runs."""

import atexit
import errno
import gc
import io
import os
import pkgutil
import stat
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import pairwise

import click

import regional.cli
from regional._language import LANGUAGES, Text, on_command_line, say, speaking
from regional._messages import InputError, hearing
from regional._version import __version__
from regional.cli._click import Command, Group, Option, section, usage_message
from regional.cli._options import lang_option
from regional.cli._output import warn, warned

_EXAMPLES = 'regional idf --city "Santa Maria"\nregional atlas\nregional idf --help'


def _commands() -> list[Command]:
    """Those of all the modules beside this one."""
    names = (
        each.name for each in pkgutil.iter_modules(regional.cli.__path__) if each.name != "_main"
    )
    members = (v for name in names for v in vars(import_module(f"regional.cli.{name}")).values())
    return sorted((each for each in members if isinstance(each, Command)), key=lambda c: c.listed)


_COMMANDS = _commands()


def _listed_under(heading: int) -> str:
    return " ".join(str(each.name) for each in _COMMANDS if each.listed // 100 == heading)


@click.group(
    "regional",
    cls=Group,
    commands=_COMMANDS,
    text=Text(
        "Design rainfall and flood frequency in Rio Grande do Sul.\n\n"
        "Each command has its own help. Em português: regional --help --lang pt",
        "Chuva de projeto e frequência de cheias no Rio Grande do Sul.\n\n"
        "Cada comando tem a sua própria ajuda. In English: regional --help --lang en",
    ),
    examples=Text(_EXAMPLES, _EXAMPLES),
    sections=[
        section(_listed_under(1), en="Everyday commands", pt="Comandos do dia a dia"),
        section(_listed_under(2), en="Your own data", pt="Os seus próprios dados"),
        section(_listed_under(3), en="Studies of the method", pt="Estudos do método"),
    ],
)
@click.version_option(
    __version__,
    message="regional %(version)s",
    cls=Option,
    text=Text("Show the version.", "Mostra a versão."),
)
@lang_option
def _regional() -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit: with 0, with 2 for bad input, or with 130 after Ctrl-C."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # The process is ours. Searching the libraries' objects for garbage is a tenth of a command.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot hold every letter
    warned.clear()
    with on_command_line(), speaking(_asked_language(given)), hearing(warn):
        sys.exit(_run(given or ["--help"]))


def _run(arguments: list[str]) -> int:
    try:
        # Windows would otherwise have click expand $, % and * in a user's names.
        _regional.main(arguments, "regional", standalone_mode=False, windows_expand_args=False)
    except (InputError, click.UsageError) as error:
        message = usage_message(error) if isinstance(error, click.UsageError) else error
        click.echo(f"{say('Error', 'Erro')}: {message}", err=True)
        return 2
    except click.Abort:
        click.echo(say("Interrupted.", "Interrompido."), err=True)
        return 130
    except MemoryError:
        message = say(
            "Error: there is not enough memory. Use fewer gauges, sites or cells.",
            "Erro: não há memória suficiente. Use menos postos, locais ou células.",
        )
        click.echo(message, err=True)
        return 1
    except OSError as error:
        if full := error.errno in (errno.ENOSPC, errno.EFBIG):
            cause = say("Error: the output cannot be written", "Erro: a saída não pode ser gravada")
            click.echo(f"{cause} ({error.strerror}).", err=True)
        elif not _is_closed_pipe(error):
            raise
        # Or Python would try to flush it again at exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2 if full else 1  # 1, as click does for EPIPE
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """As in `regional idf | head`. Windows reports it as an invalid argument, not as EPIPE."""
    if error.errno != errno.EINVAL or error.filename is not None:
        return False
    try:
        return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
    except OSError:  # standard output is no file of the system's
        return False


def _asked_language(arguments: list[str]) -> str | None:
    """Read ahead of click, so that help and usage errors are in that language too."""
    words = [part.lower() for word in arguments for part in word.split("=", 1)]
    asked = [after for word, after in pairwise(words) if word == "--lang"]
    return asked[-1] if asked and asked[-1] in LANGUAGES else None
