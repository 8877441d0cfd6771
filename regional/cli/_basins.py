"""regional basins"""

import sys
from typing import Any

import regional
from regional._language import Text, say
from regional.cli._click import command, everyday, option
from regional.cli._options import format_options, lang_option, table_out_option
from regional.cli._output import deliver


@command(
    "basins",
    listed=240,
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
def basins(**options: Any) -> None:
    from regional.export._result import TableResult

    def listed(**given: Any) -> TableResult:
        table = regional.load_basins(**given)
        if path := table.attrs["installed"]:
            print(say(f"Installed in {path}", f"Instaladas em {path}"), file=sys.stderr)
        return TableResult("basins", table.drop(columns="geometry"), ["code", "name", "area_km2"])

    deliver(TableResult, listed, options)
