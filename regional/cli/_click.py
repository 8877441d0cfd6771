"""Click in two languages, with numbers as Brazilians type them and everyday options first."""

import os
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import click

from regional._language import Text, say
from regional._messages import caution


@dataclass(frozen=True)
class Section:
    """A heading, and the options or commands under it, separated by spaces."""

    heading: Text
    names: str


def section(names: str, *, en: str, pt: str) -> Section:
    return Section(Text(en, pt), names)


def everyday(names: str) -> Section:
    return section(names, en="Everyday options", pt="Opções do dia a dia")


def other_places(names: str) -> Section:
    return section(names, en="Other ways to name the place", pt="Outras formas de indicar o local")


def reading(names: str) -> Section:
    return section(names, en="Reading the files", pt="Leitura dos arquivos")


def year_choice(names: str) -> Section:
    return section(names, en="Which years count", pt="Quais anos contam")


def gauge_choice(names: str) -> Section:
    return section(names, en="Which gauges are used", pt="Quais postos são usados")


def method(names: str) -> Section:
    return section(names, en="Method", pt="Método")


def map_layout(names: str) -> Section:
    return section(names, en="Maps and layers", pt="Mapas e camadas")


def rain_adjustments(further: str = "") -> Section:
    names = f"--equation --series --climate-factor --warming {further}"
    return section(names, en="Adjustments to the rain", pt="Ajustes da chuva")


INTERPOLATION = section(
    "--method --power --neighbours --variogram --drift", en="Interpolation", pt="Interpolação"
)
# The options that choose the atlas from which idf, storm and hydrograph answer.
ATLAS_SECTIONS = (
    gauge_choice("--edition --add-stations --stations --column --atlas"),
    method("--distribution --disaggregation --route --basins"),
    INTERPOLATION,
)
# The heading of whatever no section names.
OTHER_OPTIONS = Text("Other options", "Outras opções")

DECIMALS = Text(
    "Write decimals with a point, as 1.05. A decimal comma works too, but put the number in "
    'quotes, as "1,05": without them PowerShell turns it into 1,5.',
    "Escreva os decimais com ponto, como 1.05. A vírgula também serve, mas ponha o número entre "
    'aspas, como "1,05": sem elas, o PowerShell o transforma em 1,5.',
)

# The words that stand for an option's value, where Portuguese has another.
PLACEHOLDERS_PT = {
    "BASIN": "BACIA",
    "CODE": "CÓDIGO",
    "CRS": "SRC",
    "DEG": "GRAUS",
    "DEGREES": "GRAUS",
    "DIR": "PASTA",
    "FILE": "ARQUIVO",
    "FIRST:LAST": "INÍCIO:FIM",
    "FORMULA": "FÓRMULA",
    "KEY=HEADER": "CHAVE=NOME",
    "MONTH": "MÊS",
    "NAME": "NOME",
    "NAME=CM": "NOME=CM",
    "SHARE": "FRAÇÃO",
    "TEXT": "TEXTO",
    "YEAR": "ANO",
    "YEARS": "ANOS",
    "YYYY-MM-DD": "AAAA-MM-DD",
}


Decorator = Callable[[Any], Any]
Rows = list[tuple[str, str]]  # a name, and what it does

_NAME_WIDTH = 23  # one for all sections, so that their texts line up
_UNBROKEN_HYPHEN = "\N{NON-BREAKING HYPHEN}"


class Option(click.Option):
    """An option whose help is chosen when it is shown."""

    def __init__(self, *declarations: Any, text: Text, **settings: Any) -> None:
        super().__init__(*declarations, **settings)
        self.text = text

    def help_row(self) -> tuple[str, str]:
        words = [", ".join(self.opts)]
        if self.metavar:
            words.append(say(self.metavar, PLACEHOLDERS_PT.get(self.metavar, self.metavar)))
        elif isinstance(self.type, Choice):
            words.append("|".join(self.type.choices))
        return " ".join(words), str(self.text)


class Command(click.Command):
    """A command whose help is chosen when it is shown. `examples` has one on each line."""

    def __init__(
        self,
        *arguments: Any,
        text: Text,
        examples: Text,
        sections: Sequence[Section],
        listed: int = 0,
        **settings: Any,
    ) -> None:
        settings["context_settings"] = {"max_content_width": 100}
        settings["add_help_option"] = False
        super().__init__(*arguments, **settings)
        self.text, self.examples, self.sections, self.listed = text, examples, sections, listed
        shows = Text("Show this help.", "Mostra esta ajuda.")
        click.help_option("-h", "--help", cls=Option, text=shows)(self)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Click keeps the last of an option given twice, and drops the others in silence."""
        if not isinstance(self, click.Group):
            for param in self.make_parser(ctx).parse_args(list(args))[2][::-1]:
                seen = ctx.meta.setdefault("seen", set())
                if param.name in seen and not param.multiple and param.name != "lang":
                    name = param.opts[0]
                    message = say(f"{name} is given twice.", f"{name} foi informado duas vezes.")
                    raise click.UsageError(message, ctx)
                seen.add(param.name)
            _doubt_commas(args)
        return super().parse_args(ctx, args)

    def usage(self) -> str:
        """What follows the command's name."""
        files = any(isinstance(param, click.Argument) for param in self.params)
        return (
            say("[FILES] [OPTIONS]", "[ARQUIVOS] [OPÇÕES]")
            if files
            else say("[OPTIONS]", "[OPÇÕES]")
        )

    def help_rows(self) -> dict[str, tuple[str, str]]:
        """By the names that the sections use."""
        return {each.opts[0]: each.help_row() for each in self.params if isinstance(each, Option)}

    def help_sections(self) -> dict[str, Rows]:
        """By heading. The options that no section names come last."""
        rows = self.help_rows()
        sections = {
            str(section.heading): [rows.pop(name) for name in section.names.split()]
            for section in self.sections
        }
        return sections | {str(OTHER_OPTIONS): list(rows.values())}

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write_usage(ctx.command_path, self.usage(), prefix=say("Usage: ", "Uso: "))
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(_unbroken(str(self.text)))
        with formatter.section(say("Examples", "Exemplos")):
            for example in str(self.examples).splitlines():
                formatter.write(f"  {example}\n")  # never wrapped, so that it can be pasted
        sections = self.help_sections()
        width = min(_NAME_WIDTH, max(len(name) for rows in sections.values() for name, _ in rows))
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(
                    [(name.ljust(width), _unbroken(text)) for name, text in rows], col_max=width
                )
        if any(isinstance(param.type, Number) for param in self.params):
            formatter.write_paragraph()
            formatter.write_text(str(DECIMALS))

    def get_help(self, ctx: click.Context) -> str:
        return super().get_help(ctx).replace(_UNBROKEN_HYPHEN, "-")


def _unbroken(text: str) -> str:
    """Click would end a line at a hyphen, in the middle of --area-km2 or of inmet-rs."""
    return text.replace("-", _UNBROKEN_HYPHEN)


class Group(Command, click.Group):
    """The command that holds the others."""

    def usage(self) -> str:
        return say("COMMAND [OPTIONS]", "COMANDO [OPÇÕES]")

    def help_rows(self) -> dict[str, tuple[str, str]]:
        summaries = {
            name: (name, str(each.text).splitlines()[0])
            for name, each in self.commands.items()
            if isinstance(each, Command)
        }
        return summaries | super().help_rows()


class Number(click.ParamType):
    """A number as it is typed.

    With a decimal point or a decimal comma. A `large` one could have a thousands mark.
    """

    name = "number"

    def __init__(self, *, large: bool = False, whole: bool = False) -> None:
        self.large, self.whole = large, whole

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        from regional.readers.files._cells import AmbiguousError, as_number

        try:
            result = as_number(value, large=self.large)
        except AmbiguousError:
            self.fail(
                say(
                    f"'{value}' may have a decimal or a thousands mark. Write it without "
                    "thousands marks, or with one more decimal.",
                    f"'{value}' pode ter separador decimal ou de milhar. Escreva sem separador "
                    "de milhar, ou com mais uma casa decimal.",
                )
            )
        except ValueError:
            result = float("nan")
        if not abs(result) < float("inf"):
            self.fail(say(f"'{value}' is not a number.", f"'{value}' não é um número."))
        if param and param.multiple and self.large and re.fullmatch(r"\d+,[1-9]\d+", value):
            caution(
                f"{param.opts[0]} {value} is read as one number. For several, repeat the option.",
                f"{param.opts[0]} {value} é lido como um só número. Para vários, repita a opção.",
                kind="comma_is_decimal",
            )
        return int(result) if self.whole and result.is_integer() else result


class Duration(Number):
    """A duration as it is typed.

    In minutes, unless a unit follows: 90, 90min, 1h30, 6h or 3d.
    """

    def __init__(self) -> None:
        super().__init__(large=True)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if clock := re.fullmatch(r"(?i)\s*(\d+)\s*h\s*([0-5]\d)\s*(min|m)?\s*", str(value)):
            return 60.0 * int(clock[1]) + int(clock[2])
        found = re.fullmatch(
            r"(?i)\s*([\d.,]+)\s*(m|h|d)(in|inut\w+|ours?|oras?|ays?|ias?)?\s*", str(value)
        )
        if found is None:
            return super().convert(value, param, ctx)
        minutes = {"m": 1, "h": 60, "d": 1440}[found[2].lower()]
        return round(super().convert(found[1], None, ctx) * minutes, 9)


class Choice(click.Choice):
    """One of some names. In any case."""

    def __init__(self, choices: Sequence[str]) -> None:
        super().__init__(choices, case_sensitive=False)

    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        choices = ", ".join(self.choices)
        return say(f"'{value}' is not one of {choices}.", f"'{value}' não é um destes: {choices}.")


def _doubt_commas(arguments: list[str]) -> None:
    """PowerShell reads -30,03 as the list -30, 3, and hands it on as -30,3."""
    if sys.platform != "win32" and "PSModulePath" not in os.environ:
        return
    words = [
        part for word in arguments for part in (word.split("=", 1) if word[:2] == "--" else [word])
    ]
    typed = [
        f"{flag} {value}"
        for flag, value in pairwise(words)
        if flag.startswith("--") and re.fullmatch(r"([^=]*=)?-?\d+,[1-9]\d*\w*", value)
    ]
    if typed:
        caution(
            f"Check that you typed {'; '.join(typed)}. PowerShell drops the zeros after a decimal "
            "comma, and turns 1,05 into 1,5. Write a point, or put the number in quotes.",
            f"Confira se você digitou {'; '.join(typed)}. O PowerShell tira os zeros depois da "
            "vírgula, e transforma 1,05 em 1,5. Use ponto, ou ponha o número entre aspas.",
            kind="powershell_comma",
        )


def option(*declarations: str, en: str, pt: str, **settings: Any) -> Decorator:
    return click.option(*declarations, cls=Option, text=Text(en, pt), **settings)


def command(
    name: str, *, listed: int, en: str, pt: str, examples: Text, sections: Sequence[Section]
) -> Callable[[Any], Command]:
    """The first line of each text is the summary that `regional --help` has at the place `listed`.

    The hundreds of that place are its heading: 1 for everyday, 2 for own data, and 3 for studies.
    """
    return click.command(
        name, cls=Command, listed=listed, text=Text(en, pt), examples=examples, sections=sections
    )


# Click's own messages, which it has only in English.
_IN_PORTUGUESE = {
    r"No such option": "Não existe a opção",
    r"No such command": "Não existe o comando",
    r"Did you mean one of": "Você quis dizer uma destas",
    r"Did you mean": "Você quis dizer",
    r"Possible options": "Opções possíveis",
    r"Invalid value for": "Valor inválido para",
    r"Missing option": "Falta a opção",
    r"Missing command": "Falta o comando",
    r"Option (\S+) requires an argument": r"A opção \1 exige um valor",
    r"Option (\S+) does not take a value": r"A opção \1 não aceita valor",
    r"Got unexpected extra arguments?": "Argumento inesperado",
}


def usage_message(error: click.UsageError) -> str:
    """The cause, and where to find help."""
    message = translated = error.format_message()
    for english, portuguese in _IN_PORTUGUESE.items():
        translated = re.sub(english, portuguese, translated)
    if "unexpected extra" in message:
        message += ". Put a name with spaces in quotes."
        translated += ". Ponha entre aspas os nomes com espaços."
    path = error.ctx.command_path if error.ctx else "regional"
    if path == "regional" and isinstance(error, click.NoSuchOption):
        message += " Options come after the command's name."
        translated += " As opções vêm depois do nome do comando."
    return say(f"{message}\nSee: {path} --help", f"{translated}\nVeja: {path} --help")
