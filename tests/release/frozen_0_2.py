"""What release 0.2.0 gave, and the script that froze it.

    python -m tests.release.frozen_0_2

Run it with that release's package on the path. What it wrote is never rewritten by a later one.
"""

import contextlib
import inspect
import io
import json
import os
import shlex
import tempfile
from pathlib import Path

import click
import openpyxl
import pandas as pd
import pyogrio

import regional
from regional.cli._main import _regional, main
from tests.release.frozen import STORED as INPUTS

STORED = INPUTS.parent / "release_0_2"
_PLACE = "--lat -30.03 --lon -51.22"
_SHORT = "--duration 10 --duration 1440 --return-period 2 --return-period 100"
_FLOOD = "--area-km2 25 --curve-number 78 --return-period 50"

# Each command, and the files that are asked of it beside its JSON.
COMMANDS = {
    "idf": ('idf --city "Santa Maria"', "csv xlsx gpkg"),
    "idf_days": ("idf --city Lajeado --duration 3d --duration 10d", ""),
    "idf_rare": (f"idf {_PLACE} --duration 60 --return-period 100 --return-period 1000", ""),
    "idf_idw": (f"idf {_PLACE} {_SHORT} --method idw --disaggregation cetesb", ""),
    "idf_points": ("idf --points points.csv", "csv xlsx gpkg"),
    "idf_area": ("idf --area area.geojson --areal-reduction --climate-factor 1.2", "csv gpkg"),
    "idf_peak_flow": (
        f"idf {_PLACE} {_SHORT} --runoff-coefficient 0.6 --area-km2 0.4 --length-km 0.9 "
        "--drop-m 20",
        "csv xlsx",
    ),
    "idf_observed": (f"idf {_PLACE} --observed-mm 120 --duration 360", "csv"),
    "idf_added": (f"idf --lat -29.5 --lon -53 {_SHORT} --add-stations stations.csv", ""),
    "idf_sampaio": (f"idf {_PLACE} --return-period 10000 --edition sampaio", ""),
    "storm": ("storm --city Canoas --duration 120 --return-period 25", "csv xlsx dat txt"),
    "storm_huff": (
        "storm --area area.geojson --duration 6h --return-period 10 --pattern huff1",
        "",
    ),
    "hydrograph": (f"hydrograph --city Lajeado {_FLOOD} --concentration-min 150", "csv xlsx"),
    "hydrograph_stream": (f"hydrograph {_PLACE} {_FLOOD} --length-km 9 --drop-m 120", ""),
    "atlas": ("atlas --resolution 20 --no-maps", ""),
    "map": ("map --column altitude_m --resolution 20 --no-maps", ""),
    "fit": ("fit maxima.csv", "csv xlsx gpkg"),
    "flood": ("flood uruguaiana --stage 1358 --threshold alert=750", "csv xlsx"),
    "uncertainty": ("uncertainty --cv 0.22 --record-years 10 --record-years 30", "csv xlsx"),
    "homogeneity": ("homogeneity maxima.csv", "csv xlsx"),
    "validate": ("validate --edition 2024 --method idw", "csv xlsx"),
    "compare": ("compare", "csv xlsx"),
    "basins": ("basins", "csv xlsx"),
}


def given_by(name, folder):
    """A command's JSON, and what each of its files holds."""
    command, suffixes = COMMANDS[name]
    words = [str(INPUTS / w) if (INPUTS / w).is_file() else w for w in shlex.split(command)]
    if name in ("atlas", "map"):
        _run(*words, "--out", folder / name)
        return {
            "json": json.loads((folder / name / f"{name}.json").read_bytes()),
            "tables": {
                path.name: _contents(path)
                for path in sorted((folder / name).iterdir())
                if path.suffix in (".gpkg", ".xlsx")
            },
        }
    given = {}
    for suffix in ["json", *suffixes.split()]:
        _run(*words, "--out", folder / f"{name}.{suffix}")
        given[suffix] = _contents(folder / f"{name}.{suffix}")
    return given


def _run(*words):
    with contextlib.redirect_stderr(io.StringIO()) as said, contextlib.suppress(SystemExit):
        main([*map(str, words), "--lang", "en"])
    assert Path(words[-1]).exists(), said.getvalue()


def _contents(path):
    if path.suffix == ".json":
        return json.loads(path.read_text().replace(json.dumps(f"{INPUTS}{os.sep}")[1:-1], ""))
    if path.suffix == ".csv":
        return _first_rows(pd.read_csv(path))
    if path.suffix == ".gpkg":
        layers = [name for name, shape in pyogrio.list_layers(path) if shape]
        return {
            name: _first_rows(pyogrio.read_dataframe(path, name, read_geometry=False))
            for name in layers
        }
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        return {sheet.title: {str(cell.value): None for cell in sheet[1]} for sheet in book}
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line[:1] != ";"]


def _first_rows(frame):
    """Every column's name, with its first numbers."""
    numbers = json.loads(frame.select_dtypes("number").head(3).to_json(double_precision=12))
    return {name: numbers.get(name) for name in frame.columns}


def public_names():
    """Each command's flags, and each public function's and class's members and arguments."""

    def arguments(function):
        parameters = inspect.signature(function).parameters.values()
        named = [p for p in parameters if not p.name.startswith("_")]
        return {
            p.name: [None if p.kind is p.KEYWORD_ONLY else place, repr(p.default)]
            for place, p in enumerate(named)
        }

    def members(kind):
        fields = getattr(kind, "__dataclass_fields__", {})
        names = {*dir(kind), *fields} - {*dir(dict), *dir(ValueError)}
        found = {name: getattr(kind, name, None) for name in sorted(names) if name[0] != "_"}
        return {n: arguments(v) if callable(v) else None for n, v in found.items()}

    things = {name: getattr(regional, name) for name in regional.__all__ if name[0] != "_"}
    context = click.Context(_regional)
    commands = {n: _regional.get_command(context, n) for n in _regional.list_commands(context)}
    return {
        "python": {n: (members if inspect.isclass(t) else arguments)(t) for n, t in things.items()},
        "commands": {
            name: {flag: None for option in command.params for flag in option.opts if "-" in flag}
            for name, command in commands.items()
        },
    }


def freeze():
    assert regional.__version__ == "0.2.0"
    STORED.mkdir()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["REGIONAL_HOME"] = folder
        frozen = {name: given_by(name, Path(folder)) for name in COMMANDS}
    for name, data in (frozen | {"public_names": public_names()}).items():
        text = json.dumps(data, separators=(",", ":"))
        (STORED / f"{name}.json").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    freeze()
