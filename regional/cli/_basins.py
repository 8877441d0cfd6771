"""regional basins"""

import sys

from regional._language import Text, say
from regional.cli._click import command, everyday, option
from regional.cli._options import format_options, lang_option, table_out_option
from regional.cli._output import TABLE_SUFFIXES, Destination, warn


@command(
    "basins",
    en="List the 25 basins, or install their official outlines.\n\n"
    "The bundled outlines are approximate. SEMA/RS publishes the official layer at "
    "https://iede.rs.gov.br",
    pt="Lista as 25 bacias, ou instala os seus limites oficiais.\n\n"
    "Os limites incluídos são aproximados. A SEMA/RS publica a camada oficial em "
    "https://iede.rs.gov.br",
    examples=Text(
        "regional basins\nregional basins --install bacias.zip",
        "regional basins\nregional basins --install bacias.zip",
    ),
    sections=[
        everyday("--install --reset --out"),
    ],
)
@option(
    "--install",
    metavar="FILE",
    en="Use the outlines of this layer from now on. It may be a file or an http(s) address.",
    pt="Passa a usar os limites desta camada. Pode ser um arquivo ou um endereço http(s).",
)
@option(
    "--reset",
    is_flag=True,
    en="Go back to the approximate outlines.",
    pt="Volta aos limites aproximados.",
)
@table_out_option
@format_options
@lang_option
def basins(
    install: str | None, reset: bool, out: str | None, form: str | None, csv_br: bool
) -> None:
    destination = Destination.chosen(form, out, csv_br, suffixes=TABLE_SUFFIXES)

    from regional import load_basins
    from regional.api._basins import BasinList
    from regional.readers.places._basins import current_basins, installed_path

    table = load_basins(install=install, reset=reset)
    destination.send(BasinList(table))
    for note in current_basins().notes():
        warn(note, note=True)
    if not table["approximate"].any():
        path = installed_path()
        print(say(f"Installed in {path}", f"Instaladas em {path}"), file=sys.stderr)
