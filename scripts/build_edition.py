"""Build an edition of the bundled gauges from a folder of records.

    python scripts/build_edition.py FOLDER --year 2024

The folder holds rs_gauge_years.csv and rs_gauges.csv, at any depth: see data/stations/README.md.
The work is done by `regional fit`. Only figures of whole gauges and of whole years are kept.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

TARGET = Path(__file__).parents[1] / "data" / "stations"
RECORDS, INVENTORY = "rs_gauge_years.csv", "rs_gauges.csv"
OPTIONS = ("--disaggregation", "inmet-rs", "--lang", "en")


def found(folder: Path, name: str) -> Path:
    paths = sorted(folder.rglob(name))
    if len(paths) != 1:
        sys.exit(f"{folder} must hold one {name}, but holds {len(paths)}.")
    return paths[0]


def build(folder: Path, target: Path, year: str = "2024") -> None:
    inputs = [
        found(folder, RECORDS),
        "--inventory",
        found(folder, INVENTORY),
        "--climate-year",
        year,
    ]
    with tempfile.TemporaryDirectory() as scratch:
        table = Path(scratch) / "stations.csv"
        command = ["regional", "fit", *inputs, *OPTIONS, "--out", table, "--format", "json"]
        done = subprocess.run([sys.executable, "-m", *map(str, command)], stdout=subprocess.PIPE)
        if done.returncode:
            sys.exit(done.returncode)
        stations = pd.read_csv(table, dtype=str, keep_default_na=False)  # every digit as written
    placed = stations[stations["latitude"] != ""]
    placed.to_csv(target / f"edition{year}.csv", index=False, lineterminator="\n")
    climate = json.dumps(json.loads(done.stdout)["climate"], indent=1)
    (target / f"edition{year}_climate.json").write_text(
        climate + "\n", encoding="utf-8", newline="\n"
    )
    print(f"{len(placed)} gauges and {placed['n_years'].astype(int).sum()} years, in {target}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Build an edition of the bundled gauges.")
    parser.add_argument("folder", type=Path, help=f"where {RECORDS} and {INVENTORY} are")
    parser.add_argument("--out", type=Path, default=TARGET, help="the folder to write to")
    parser.add_argument("--year", default="2024", help="its name, and the year of its climate")
    arguments = parser.parse_args()
    build(arguments.folder, arguments.out, arguments.year)
    if arguments.out == TARGET:
        models = [sys.executable, "-m", "scripts.fit_edition_models"]
        subprocess.run(models, cwd=TARGET.parents[1], check=True)
        tail = [sys.executable, "-m", "scripts.rare_rain", arguments.folder.resolve()]
        subprocess.run(tail, cwd=TARGET.parents[1], check=True)
