"""Reading records against a bare pandas.read_csv, and how time grows with the batch."""

import calendar
import os
import tempfile
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks._measure import best_times, python
from regional.readers.series._batch import read_gauges
from regional.readers.series._series import Variable

_DAYS = [f"Chuva{day:02}" for day in range(1, 32)]
_HEADER = (
    "EstacaoCodigo;NivelConsistencia;Data;TipoMedicaoChuvas;Maxima;Total;DiaMaxima;NumDiasDeChuva;"
    "MaximaStatus;TotalStatus;NumDiasDeChuvaStatus;TotalAnual;TotalAnualStatus;"
) + ";".join([*_DAYS, *(f"{day}Status" for day in _DAYS)])
_PREAMBLE = "Sistema de Informações Hidrológicas\n\nNivelConsistencia: 1 = Bruto, 2 = Consistido\n"
_TENTHS = [f"{tenths // 10},{tenths % 10}" for tenths in range(4001)]
_ISO = "%Y-%m-%d %H:%M:%S"
_LAST_YEAR, _LAST_CONSISTED_YEAR = 2024, 2005
_READ = (
    "import sys; from regional.readers.series._batch import read_gauges; assert not "
    "read_gauges(sys.argv[1:]).skipped"
)


def write_hidroweb_files(
    folder: Path, gauges: int, years: int = 60, *, seed: int = 0
) -> list[Path]:
    """Made-up daily rain, a file for each gauge, whose codes count up from 02800000.

    As in real exports, the months up to 2005 are there twice: raw and consisted.
    """
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(seed)
    months = [(_LAST_YEAR - back, month) for back in range(years) for month in range(12, 0, -1)]
    paths = []
    for code in range(2_800_000, 2_800_000 + gauges):
        shape = (len(months), 31)
        tenths = np.minimum(rng.gamma(0.75, 200, shape), 4000) * (rng.random(shape) < 0.3)
        rows: dict[int, list[str]] = {1: [], 2: []}
        for (year, month), days in zip(months, tenths.astype(int).tolist(), strict=True):
            row = _month(year, month, days[: calendar.monthrange(year, month)[1]])
            for level in (1, 2) if year <= _LAST_CONSISTED_YEAR else (1,):
                rows[level].append(f"{code};{level};{row}")
        paths.append(folder / f"chuvas_C_{code:08}.csv")
        text = "\n".join([_PREAMBLE, _HEADER, *rows[1], *rows[2], ""])
        paths[-1].write_text(text, encoding="latin-1", newline="\r\n")
    return paths


def _month(year: int, month: int, tenths: list[int]) -> str:
    most, total, spare = max(tenths), sum(tenths), 31 - len(tenths)
    summary = f"{_TENTHS[most]};{total // 10},{total % 10};{tenths.index(most) + 1}"
    values = ";".join([_TENTHS[day] for day in tenths]) + ";" * spare
    status = "1;" * len(tenths) + "0;" * spare
    wet = len(tenths) - tenths.count(0)
    return f"01/{month:02}/{year};1;{summary};{wet};1;1;1;;0;{values};{status}"


def _bare(files: Sequence[tuple[Path, int, str]]) -> None:
    for path, preamble, mark in files:
        pd.read_csv(path, sep=";", decimal=mark, skiprows=preamble, encoding="latin-1")


def _compare(name: str, paths: Sequence[Path], variable: Variable = "rain") -> None:
    files = []
    for path in paths:  # pandas is told where the header is, and the decimal mark
        lines = path.read_bytes().splitlines()
        header = next(n for n, line in enumerate(lines) if line.count(b";") > 60)
        files.append((path, header, "," if b"," in b"".join(lines[header:]) else "."))
    batch = read_gauges(paths, variable=variable)
    assert batch.series and not batch.skipped, batch.skipped
    ours, bare = best_times(
        {"ours": partial(read_gauges, paths, variable=variable), "bare": partial(_bare, files)}, 7
    ).values()
    print(
        f"{name:28} {len(paths):3} files {ours:6.3f} s, read_csv {bare:6.3f} s {ours / bare:5.2f} x"
    )


def write_logger_file(path: Path, years: int, stamp: str, delimiter: str) -> None:
    """Made-up rain at 5 minutes, in tips of 0.2 mm."""
    times = pd.date_range("1985-01-01 00:05", periods=years * 105_192, freq="5min")
    rng = np.random.default_rng(0)
    tips = rng.geometric(0.3, len(times)) * (rng.random(len(times)) < 0.03)
    record = pd.DataFrame({"data": times.strftime(stamp), "chuva": (0.2 * tips).round(1)})
    record.to_csv(path, sep=delimiter, decimal="," if delimiter == ";" else ".", index=False)


def _long_record(path: Path, years: int, stamp: str, delimiter: str) -> None:
    """Each in a fresh interpreter, with its imports. pandas is told the dates' format."""
    write_logger_file(path, years, stamp, delimiter)
    options = f"sep={delimiter!r}, parse_dates=['data'], date_format={stamp!r}"
    options += ", decimal=','" * (delimiter == ";")
    ours = python("-c", _READ, str(path))
    bare = python("-c", f"import sys, pandas; pandas.read_csv(sys.argv[1], {options})", str(path))
    print(
        f"{years} years at 5 min, {stamp:18} {ours.seconds:5.1f} s {ours.megabytes:5.0f} MB; over "
        f"read_csv: time {ours.seconds / bare.seconds:.1f} x, memory "
        f"{ours.megabytes / bare.megabytes:.1f} x"
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for case in ((12, _ISO, ","), (12, "%d/%m/%Y %H:%M", ";"), (40, _ISO, ",")):
            _long_record(Path(scratch, "logger.csv"), *case)
    with tempfile.TemporaryDirectory() as scratch:
        paths = write_hidroweb_files(Path(scratch), 500)
        _compare("synthetic, 60 years", paths[:50])
        if data := os.environ.get("REGIONAL_TEST_DATA"):
            real = Path(data)
            _compare("real rain", sorted(real.glob("rain/*")))
            dialects = [*real.glob("dialects/CHUVAS*"), *real.glob("dialects/*_Chuvas.csv")]
            _compare("real rain, other dialects", dialects)
            _compare("real stages", sorted(real.glob("*/*[Cc]otas*.csv")), "stage")
            _compare("real flows", sorted(real.glob("*/*[Vv]azoes*.csv")), "flow")
        tasks = {str(count): partial(read_gauges, paths[:count]) for count in (50, 500)}
        for count, seconds in best_times(tasks, 2).items():
            print(f"{count:>4} gauges {seconds:6.2f} s {1000 * seconds / int(count):5.1f} ms each")
        seconds, megabytes = python("-c", _READ, scratch)
        print(f" 500 gauges in a fresh interpreter {seconds:5.1f} s {megabytes:4.0f} MB")


if __name__ == "__main__":
    main()
