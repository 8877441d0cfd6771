"""regional qgis"""

import regional
from regional._language import Text, say
from regional.cli._click import command, everyday, option
from regional.cli._options import lang_option


@command(
    "qgis",
    listed=170,
    en=(
        "The plugin for QGIS, as a zip.\n\nIn QGIS, choose Plugins > Manage and Install Plugins > "
        "Install from ZIP. Its tools are then in the Processing toolbox."
    ),
    pt=(
        "O complemento para o QGIS, em um zip.\n\nNo QGIS, escolha Complementos > Gerenciar e "
        "instalar complementos > Instalar a partir do ZIP. As ferramentas ficam na caixa de "
        "Processamento."
    ),
    examples=Text("regional qgis", "regional qgis"),
    sections=[everyday("--out")],
)
@option(
    "--out",
    default="regional_qgis.zip",
    metavar="FILE",
    en="The file to write. Default: regional_qgis.zip.",
    pt="O arquivo a gravar. Padrão: regional_qgis.zip.",
)
@lang_option
def qgis(out: str) -> None:
    path = regional.write_qgis_plugin(out)
    print(
        say(
            f"Wrote {path}. In QGIS: Plugins > Manage and Install Plugins > Install from ZIP.",
            f"Gravado: {path}. No QGIS: Complementos > Gerenciar e instalar complementos > "
            "Instalar a partir do ZIP.",
        )
    )
