"""`regional fit` on 500 and 5,000 gauges of 60 years, against pandas reading the same files."""

import tempfile
from pathlib import Path

from benchmarks._measure import python
from benchmarks.readers import write_hidroweb_files

_BARE = """
import sys, pathlib, pandas
for path in pathlib.Path(sys.argv[1]).iterdir():
    pandas.read_csv(path, sep=";", decimal=",", encoding="latin-1", skiprows=SKIP, index_col=False)
"""


def main() -> None:
    for count in (500, 5000):
        with tempfile.TemporaryDirectory() as name:
            files, inventory = Path(name, "files"), Path(name, "inventory.csv")
            files.mkdir()
            paths = write_hidroweb_files(files, gauges=count, years=60)
            rows = [
                f"{path.stem[-8:]},{-28.5 - n % 70 / 30},{-55 + n // 70 / 25}\n"
                for n, path in enumerate(paths)
            ]
            inventory.write_text("code,latitude,longitude\n" + "".join(rows))
            lines = paths[0].read_text("latin-1").splitlines()
            header = next(n for n, line in enumerate(lines) if line.startswith("EstacaoCodigo"))
            bare, _ = python("-c", _BARE.replace("SKIP", str(header)), str(files))
            options = ("--inventory", str(inventory), "--out", f"{name}/stations.gpkg")
            seconds, megabytes = python("-m", "regional", "fit", str(files), *options)
            print(
                f"{count:5} gauges {seconds:6.1f} s {megabytes:5.0f} MB "
                f"{seconds / bare:5.1f} x read_csv"
            )


if __name__ == "__main__":
    main()
