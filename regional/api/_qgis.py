"""The QGIS plugin, as a zip that also carries this package."""

import json
import re
import sys
import zipfile
from importlib import metadata
from pathlib import Path, PurePosixPath

from regional._arguments import PathLike, one_path
from regional._paths import bundled, require_output
from regional._version import __version__
from regional.export._staging import staged_file

_FOLDER = "regional_qgis"


def write_qgis_plugin(path: PathLike = "regional_qgis.zip") -> Path:
    """Write the plugin, for Install from ZIP in QGIS's plugin manager, as `regional qgis` does.

    On this computer it runs this very installation. On another, it offers to build one of its own.

    Parameters
    ----------
    path : str or path
        A name that ends in `.zip`.

    Returns
    -------
    pathlib.Path
        The file that was written.

    Examples
    --------
    >>> import regional
    >>> regional.write_qgis_plugin().name
    'regional_qgis.zip'
    """
    target, package = (
        require_output(str(one_path("path", path)), (".zip",), ()),
        Path(__file__).resolve().parents[1],
    )
    plugin = (
        package / "_qgis_plugin"
        if (package / "_qgis_plugin").is_dir()
        else package.parent / "qgis_plugin"
    )
    needed = metadata.requires("regional") or []
    installation = {
        "format_version": 1,
        "version": __version__,
        "python": sys.executable,
        "folder": str(package.parent),
        "requirements": [each for each in needed if "extra ==" not in each],
        "terrain": [
            each.partition(";")[0] for each in needed if re.search("extra == .terrain.", each)
        ],
    }
    parts = {"": plugin, "package/regional": package, "package/regional/_bundled": bundled("")}
    files = {
        PurePosixPath(_FOLDER, inside, *file.relative_to(folder).parts): file
        for inside, folder in parts.items()
        for file in sorted(folder.rglob("*"))
        if file.is_file()
        and not {"__pycache__", "_qgis_plugin"} & {*file.relative_to(folder).parts}
    }
    with (
        staged_file(target) as staged,
        zipfile.ZipFile(staged, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        for name, file in files.items():
            content = file.read_bytes()
            archive.writestr(
                str(name),
                content.replace(b"{version}", __version__.encode())
                if file.name == "metadata.txt"
                else content,
            )
        archive.writestr(f"{_FOLDER}/installation.json", json.dumps(installation, indent=1))
    return target
