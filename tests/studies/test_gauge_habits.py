"""The habits of those who keep records: each gives the right fit, or a refusal by its cause."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest

from tests.readers.layouts import MESES, rain, write

RECORD = rain(years=16, first=1991)
MAXIMA = RECORD.groupby(RECORD.index.year).max()
STAGES = (100 + 20 * RECORD.ewm(alpha=0.2).mean()).round()
CRESTS = STAGES.groupby(STAGES.index.year).max()


@pytest.fixture
def run(cli, tmp_path):
    def command(name, rows, *options):
        return cli(name, write(tmp_path / "a.csv", rows).name, *options, "--format", "json")

    return command


def mean_24h(result):
    (gauge,) = result.json["gauges"]
    return gauge["mean_p24_mm"]


def daily(header, record):
    return [["Data", header], *([f"{day:%d/%m/%Y}", value] for day, value in record.items())]


def excel_months(record):
    return [
        [f"{MESES[month - 1][:3].lower()}/{year % 100:02}", *days]
        for (year, month), days in record.groupby([record.index.year, record.index.month])
    ]


@pytest.mark.parametrize(
    ("shares", "options", "factor"),
    [
        ({"1 h": 0.42, "6 h": 0.72, "24 h": 1}, (), 1),
        ({"P720": 0.85, "P1440": 1}, (), 1),
        ({"P6": 0.72, "P24": 1}, (), 1),
        ({"P10": 0.2, "P60": 0.4, "P360": 0.7, "P1440": 1}, ("--column", "value=P1440"), 1),
        ({"P1dia": 1 / 1.13, "P24h": 1}, ("--column", "value=P24h"), 1),
        ({"P1dia": 1, "P24h": 1.13}, ("--column", "value=P1dia"), 1.13),
        ({"24 h": 1, "48 h": 1.3}, (), 1.13),
        ({"P24h": 1}, (), 1.13),
        ({"Máxima diária": 1, "Dias de chuva": 1}, (), 1.13),
    ],
)
def test_only_daily_readings_get_the_daily_factor(run, shares, options, factor):
    rows = [[year, *(round(day * s, 1) for s in shares.values())] for year, day in MAXIMA.items()]
    result = run("fit", [["Ano", *shares], *rows], *options)
    assert mean_24h(result) == pytest.approx(MAXIMA.mean() * factor)
    assert ("with no factor" in result.err) == (factor == 1)


def test_months_as_excel_saves_them(run):
    header, rows = ["Mês/Ano", *range(1, 32)], excel_months(RECORD)
    result = run("fit", [header, *rows])
    assert mean_24h(result) == pytest.approx(MAXIMA.mean() * 1.13)
    assert "taken as 1991 to 2006" in result.err
    assert run("fit", [header, *excel_months(rain(years=100, first=1901))]).refuses("century")
    turned = list(zip_longest(header, *rows, fillvalue=""))
    assert mean_24h(run("fit", turned)) == pytest.approx(MAXIMA.mean() * 1.13)
    days = [f"Chuva{day:02}" for day in range(1, 32)]
    hidroweb = [[2953001, 1, *row, *[""] * (32 - len(row))] for row in rows]
    result = run("fit", [["EstacaoCodigo", "NivelConsistencia", "Data", *days], *hidroweb])
    assert mean_24h(result) == pytest.approx(MAXIMA.mean() * 1.13)
    assert "taken as 1991 to 2006" in result.err
    totals = [[month, round(sum(days), 1)] for month, *days in rows]
    for dating in ("Mês", "Data"):
        assert run("fit", [[dating, "Chuva"], *totals]).refuses("a row for each month")


def test_traces_are_dry_days_and_dashes_are_not(run):
    result = run("fit", daily("Chuva", RECORD.astype(object).mask(RECORD < 1, "T")))
    assert mean_24h(result) == pytest.approx(MAXIMA.mean() * 1.13) and "'T' = 0" in result.err
    for mark, words in (
        ("-", "the days without rain have a dash"),
        ("Falha", "only days with rain"),
    ):
        rows = daily("Chuva", RECORD.astype(object).mask(RECORD == 0, mark))
        assert run("fit", rows).refuses(words)


def test_the_wettest_hour_of_each_day_is_no_day(run):
    assert run("fit", daily("Chuva máxima em 1 h", RECORD)).refuses("not the rain of one day")
    rows = [[day, round(depth * 0.6, 1), depth] for day, depth in daily("", RECORD)[1:]]
    assert run("fit", [["Data", "P60", "P1440"], *rows]).refuses("not the rain of one day")


@pytest.mark.parametrize("datum_m", [0, 412])
def test_stages_in_metres_need_their_unit(run, datum_m):
    metres = (STAGES / 100 + datum_m).round(2)
    assert run("flood", daily("Cota", metres)).refuses("looks like metres")
    mean = run("flood", daily("Cota (m)", metres)).json["l_moments"]["l1"]
    assert mean == pytest.approx(CRESTS.mean() + 100 * datum_m)


def test_nines_are_a_gap_unless_the_river_is_as_large(run):
    for scale, is_gap in ((1, True), (15, False)):
        flows = STAGES * scale
        flows["1991-01-01"] = 9999
        largest = run("flood", daily("Vazão", flows)).json["maxima"][0]["value"]
        assert largest == (CRESTS[1991] * scale if is_gap else 9999)


def test_zeros_do_not_stand_for_quiet_years(run):
    rows = [["Ano", "Cota (cm)"], *CRESTS.where(CRESTS.median() < CRESTS, 0).items()]
    assert run("flood", rows).refuses("the maximum is 0", "--force")
    assert run("flood", rows, "--force").json["n_years"] == 16
    flows = pd.Series([0, 0, *np.geomspace(2, 400, 14).round()], CRESTS.index)  # a dry river
    assert run("flood", [["Ano", "Vazão"], *flows.items()]).json["n_years"] == 16


@pytest.mark.parametrize("title", ["Vazões médias anuais", "Annual minimum flows, 1991-2006"])
def test_a_title_tells_means_and_minima(run, title):
    for dating, when in (("Ano", "{}"), ("Data", "20/05/{}")):
        rows = [[when.format(year), value] for year, value in CRESTS.items()]
        assert run("flood", [[title], [dating, "Vazão"], *rows]).refuses("by its title")
