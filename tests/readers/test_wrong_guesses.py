"""Layouts that once gave a wrong answer in silence, the wrong cause, or a needless refusal."""

import json
import re
import shlex
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional.frequency._tests import unit_change
from regional.readers.series import _gauge_sheets

JSON, SHORT = ("--format", "json"), ("--min-years", 5)
_RANDOM = np.random.default_rng(19)
DAYS = pd.date_range("2011-01-01", "2015-12-31")
RAIN = pd.Series((_RANDOM.gamma(0.8, 18, len(DAYS)) * (_RANDOM.random(len(DAYS)) < 0.3)), DAYS)
RAIN = RAIN.round(1)
FLOW = (20 + 9 * RAIN.ewm(5).mean()).round(4)
YEARS = np.arange(1991, 2021)
FLOODS = pd.Series(_RANDOM.gumbel(1000, 300, 30).round(), YEARS)
MEAN_MM = 1.13 * RAIN.groupby(DAYS.year).max().mean()
MEAN_FLOW = FLOW.groupby(DAYS.year).max().mean()


def daily(path, sep=",", **columns):
    pd.DataFrame({"data": DAYS.strftime("%Y-%m-%d"), **columns}).to_csv(path, index=False, sep=sep)


def annual(path, **columns):
    pd.DataFrame({"ano": YEARS, **columns}).to_csv(path, index=False)


def means_mm(cli, *words):
    return [gauge["mean_p24_mm"] for gauge in cli("fit", *words, *SHORT, *JSON).json["gauges"]]


def mean_flood(cli, *words):
    return cli("flood", *words, "--force", *JSON).json["l_moments"]["l1"]


def advised(run):
    """The first remedy that an error gives, as words of a command."""
    return shlex.split(re.search(r"--(?:column|exclude) (\S*[^\s.,;])", run.err)[0])


def test_every_output_says_how_the_file_was_read(cli, tmp_path):
    daily("a.csv", chuva=RAIN, temperatura=20)
    said = "Read from a.csv: 'chuva' as rain in mm, daily; ignored: temperatura."
    assert said in cli("fit", "a.csv", *SHORT, "--report", "r.html").out
    assert "as rain in mm, daily; ignored: temperatura" in (tmp_path / "r.html").read_text("utf-8")
    annual("b.csv", **{"vazão (L/s)": 1000 * FLOODS, "obs": "x"})
    said = "'vazão (L/s)' as flows in L/s, one maximum a year; ignored: obs."
    assert said in cli("flood", "b.csv").out and said in cli("flood", "b.csv", *JSON).err
    cli("flood", "b.csv", "--out", "r.html")
    assert "as flows in L/s, one maximum a year" in (tmp_path / "r.html").read_text("utf-8")


def test_two_columns_of_one_gauge_are_not_merged(cli):
    annual("a.csv", A54321=FLOODS, D54321=FLOODS.to_numpy()[::-1] / 2)
    run = cli("flood", "a.csv")
    assert run.refuses("A54321, D54321")
    assert mean_flood(cli, "a.csv", *advised(run)) == pytest.approx(FLOODS.mean())


@pytest.mark.parametrize("text", ["annual mean daily flow", "vazão mínima", "7-day flow", "Médias"])
def test_an_ignored_column_that_says_otherwise_stops_the_fit(cli, text):
    annual("a.csv", variable=text, flow_m3s=FLOODS)
    assert cli("flood", "a.csv").refuses(text)
    dates = [f"{year}-06-01" for year in YEARS]
    pd.DataFrame({"date": dates, "kind": text, "flow_m3s": FLOODS}).to_csv("b.csv", index=False)
    assert cli("flood", "b.csv").refuses(text)


@pytest.mark.parametrize(
    "text", ["maximum of mean daily flows", "vazão média diária", "Médio Uruguai"]
)
def test_one_that_agrees_does_not(cli, text):
    annual("a.csv", variable=text, flow_m3s=FLOODS)
    assert mean_flood(cli, "a.csv") == pytest.approx(FLOODS.mean())


def test_a_files_name_that_says_otherwise_leads_the_warnings(cli):
    annual("vazoes_minimas.csv", vazao=FLOODS)
    assert "ARE WRONG" in cli("flood", "vazoes_minimas.csv", *JSON).json["warnings"][0]
    annual("chuva_5dias.csv", maxima=FLOODS / 10)
    assert "ARE WRONG" in cli("fit", "chuva_5dias.csv", *JSON).json["warnings"][0]
    annual("a.csv", max_moving_total_mm=FLOODS / 10)
    assert cli("fit", "a.csv").refuses("max_moving_total_mm")


def test_a_change_of_unit_is_refused_by_its_year_and_factor(cli):
    annual("a.csv", vazao=FLOODS * np.where(YEARS >= 2006, 1000, 1))
    run = cli("flood", "a.csv", "--force")
    assert run.refuses("2006 to 2020", "1000 times")
    assert mean_flood(cli, "a.csv", *advised(run)) == pytest.approx(FLOODS[:15].mean())
    assert cli("uncertainty", "a.csv").refuses("1000 times")


@given(st.integers(0, 10_000), st.integers(3, 25), st.sampled_from([0.001, 0.1, 10, 100]))
def test_only_a_true_change_of_unit_is_found(seed, start, factor):
    maxima = np.random.default_rng(seed).lognormal(5, 0.3, 30)
    assert unit_change(YEARS, maxima) is None
    maxima[start:] *= factor
    assert unit_change(YEARS, maxima) == (YEARS[start], 2020, pytest.approx(factor))


def test_a_code_tells_rain_from_flow(cli):
    daily("a.csv", **{"2999001": RAIN})
    assert cli("flood", "a.csv", "--force").refuses("code of a rain gauge")
    daily("b.csv", **{"2999001": RAIN, "86999000": FLOW})
    assert means_mm(cli, "b.csv") == pytest.approx([MEAN_MM])
    assert mean_flood(cli, "b.csv") == pytest.approx(MEAN_FLOW)
    maxima = (FLOODS / 10).where(YEARS % 4 > 0, 4.0)
    annual("02859999.csv", maxima=maxima)
    run, kept = cli("uncertainty", "02859999.csv", *JSON), maxima[maxima > 4]
    assert run.json["gauges"][0]["cv"] == pytest.approx(kept.std() / kept.mean())
    assert "1992 1996" in run.err


def test_years_of_few_days_are_not_fitted(cli):
    whole = ~FLOODS.index.isin(FLOODS.nsmallest(3).index)
    annual("a.csv", q_max_m3s=FLOODS, n=np.where(whole, 365, 30))
    assert mean_flood(cli, "a.csv", "--column", "days=n") == pytest.approx(FLOODS[whole].mean())


@pytest.mark.parametrize("writer", ["openpyxl", "xlsxwriter"])
def test_formulas_with_no_value_are_named(cli, writer):
    rows = [("data", "chuva"), *zip(DAYS.strftime("%Y-%m-%d"), RAIN, strict=True)]
    rows[80] = (rows[80][0], "=46.8+46.8")
    if writer == "openpyxl":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save("a.xlsx")
    else:
        with xlsxwriter.Workbook("a.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert cli("fit", "a.xlsx", *SHORT).refuses("never calculated", "row 81")


@pytest.mark.parametrize("suffix", ["csv", "json"])
def test_anas_newer_service(cli, tmp_path, suffix):
    def month(first, days, level):
        row = {"codigoestacao": "2953030", "Data_Hora_Dado": f"{first:%Y-%m}-01 00:00:00.0"}
        for day in range(1, 32):
            value = str(days[day - 1]) if day <= len(days) else None
            row |= {f"Chuva_{day:02}": value, f"Chuva_{day:02}_Status": "1"}
        return row | {"Nivel_Consistencia": str(level)}

    items = [month(first, days.tolist(), 2) for first, days in RAIN.resample("MS")]
    items.append(month(DAYS[0], [300.0] * 31, 1))  # raw, and since consisted
    pd.DataFrame(items).to_csv("a.csv", sep=";", index=False)
    (tmp_path / "a.json").write_text(json.dumps({"status": "OK", "items": items}))
    assert means_mm(cli, f"a.{suffix}") == pytest.approx([MEAN_MM])


def test_ordinary_layouts_of_rain(cli, tmp_path):
    daily("hour.csv", chuva=RAIN, hora=np.where(RAIN > 0, "07:00", ""))
    months = RAIN.groupby(DAYS.strftime("%m/%Y"), sort=False).agg(["max", "sum"])
    months.set_axis(["Chuva máxima", "Chuva total"], axis=1).rename_axis("Mês/Ano").to_csv(
        "months.csv"
    )
    with pd.ExcelWriter("sheets.xlsx") as book:
        for year, rain in RAIN.groupby(DAYS.year):
            rain.rename("chuva").rename_axis("data").to_excel(book, sheet_name=str(year)[2:])
    for name in ("hour.csv", "months.csv", "sheets.xlsx"):
        assert means_mm(cli, name) == pytest.approx([MEAN_MM]), name
    daily("dashes.csv", chuva=RAIN.astype(str).where((RAIN > 0) | (DAYS.year == 2011), "-"))
    assert cli("fit", "dashes.csv", *SHORT).refuses("2012, 2013, 2014, 2015", "dash")
    towns = [
        pd.DataFrame(
            {"YEAR": DAYS.year, "DOY": DAYS.day_of_year, "PRECTOTCORR": k * RAIN, "Municipio": town}
        )
        for town, k in (("Alfa", 1), ("Beta", 0.8))
    ]
    pd.concat(towns).to_csv("power.csv", index=False)
    assert means_mm(cli, "power.csv", "--column", "code=Municipio") == pytest.approx(
        [MEAN_MM, 0.8 * MEAN_MM]
    )
    head = ["latitude,longitude,Chuva máxima" + "," * 29, ",," + ",".join(map(str, YEARS))]
    rows = [
        f"-5.2247,{lon}," + ",".join(map(str, k * FLOODS)) for lon, k in ((-37, 0.1), (-38, 0.08))
    ]
    (tmp_path / "across.csv").write_text("\n".join(head + rows), encoding="utf-8")
    assert means_mm(cli, "across.csv") == pytest.approx(
        1.13 * FLOODS.mean() * np.array([0.1, 0.08])
    )


def test_ordinary_layouts_of_rivers(cli, tmp_path):
    daily("qobs.csv", Qobs=FLOW, Pr=RAIN)
    assert mean_flood(cli, "qobs.csv") == pytest.approx(MEAN_FLOW)
    daily("other.csv", medido=FLOW, Pr=RAIN)
    assert mean_flood(cli, "other.csv", *advised(cli("flood", "other.csv"))) == pytest.approx(
        MEAN_FLOW
    )
    texts = (FLOW / 10).round(3).map(str).str.replace(".", ",").where(DAYS.day > 1, "0.0")
    daily("zeros.csv", ";", Vazao=texts)
    expected = (FLOW / 10).round(3)[DAYS.day > 1]
    assert mean_flood(cli, "zeros.csv") == pytest.approx(
        expected.groupby(expected.index.year).max().mean()
    )
    annual("stage.csv", cota_86999000_m=FLOODS / 100, altitude_ortometrica_m=FLOODS / 100 - 0.5)
    assert mean_flood(cli, "stage.csv") == pytest.approx(FLOODS.mean())
    lines = [f"{year}   {year + 1}   {flow}" for year, flow in FLOODS.items()]
    (tmp_path / "two.txt").write_text(
        "\n".join(["Vazoes Maximas por Ano Hidrologico - 86999000", *lines])
    )
    assert mean_flood(cli, "two.txt") == pytest.approx(FLOODS.mean())


@pytest.mark.parametrize("when", [{"data": ["2023-09-05", "2024-05-02"]}, {"ano": [2023, 2024]}])
def test_later_floods_join_the_record_of_their_gauge(cli, when):
    daily("86720000.csv", vazao=FLOW)
    pd.DataFrame({"codigo": 86720000, **when, "vazao": [700, 800]}).to_csv("later.csv", index=False)
    assert mean_flood(cli, "86720000.csv", "later.csv") == pytest.approx((5 * MEAN_FLOW + 1500) / 7)


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_a_series_has_one_column_whatever_its_name():
    assert regional.fit_stations(RAIN.rename("posto"), min_years=5)["mean_p24_mm"][
        0
    ] == pytest.approx(MEAN_MM)
    assert regional.flood_frequency(FLOODS.rename("posto"))["n_years"] == 30


def test_column_serves_every_table(cli, least, tmp_path):
    pd.DataFrame({"N": [-29.5], "W": [308.0], "ID": ["a"]}).to_csv("p.csv", index=False)
    assert cli("idf", "--points", "p.csv").refuses("--column points.latitude=HEADER")
    least.rename(columns={"latitude": "N"}).to_csv("s.csv", index=False)
    plain = ["--column", "latitude=N", "--column", "longitude=W"]
    scoped = ["--column", "points.latitude=N", "--column", "points.longitude=W"]
    for words in (plain, scoped, [*scoped, "--stations", "s.csv", "--column", "latitude=N"]):
        assert cli("idf", "--points", "p.csv", *words, *JSON).json[0]["lon"] == -52
    assert (
        cli(
            "idf",
            "--city",
            "Canoas",
            "--add-stations",
            "s.csv",
            "--column",
            "latitude=N",
            "--method",
            "idw",
        ).status
        == 0
    )
    assert (
        cli(
            "map",
            "--stations",
            "s.csv",
            "--column",
            "n_years",
            "--column",
            "latitude=N",
            "--method",
            "idw",
            "--no-maps",
            "--resolution",
            50,
        ).status
        == 0
    )
    daily("a.csv", chuva=RAIN)
    named = [
        w
        for pair in ("code=ID", "latitude=N", "longitude=W")
        for w in ("--column", f"inventory.{pair}")
    ]
    (gauge,) = cli("fit", "a.csv", *SHORT, "--inventory", "p.csv", *named, *JSON).json["gauges"]
    assert (gauge["latitude"], gauge["longitude"]) == (-29.5, -52)
    annual("h.csv", cota_cm=FLOODS)
    (tmp_path / "r.csv").write_text("stage_min_cm,stage_max_cm,K,h0_m,n\n0,5000,10,0,1\n")
    assert cli("flood", "h.csv", "--rating", "r.csv").refuses("--column rating.a=HEADER")
    assert mean_flood(cli, "h.csv", "--rating", "r.csv", "--column", "rating.a=K") == pytest.approx(
        FLOODS.mean() / 10
    )


def test_inmets_catalogue_and_a_field_of_mixed_types(cli, tmp_path):
    (tmp_path / "a.csv").write_text("DC_NOME;VL_LATITUDE;VL_LONGITUDE\nALFA;-29,69;-53,81\n")
    assert cli("idf", "--points", "a.csv", *JSON).json[0]["municipality"] == "Santa Maria"
    point = {"type": "Point", "coordinates": [-52.0, -29.5]}
    features = [
        {"type": "Feature", "properties": {"n": n}, "geometry": point} for n in (120, "s/n")
    ]
    (tmp_path / "a.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    assert cli("idf", "--points", "a.geojson").err == ""


def test_litter_in_a_folder_or_a_zip_deserves_no_warning(cli, tmp_path):
    (tmp_path / "in").mkdir()
    daily("in/a.csv", chuva=RAIN)
    with zipfile.ZipFile("in.zip", "w") as archive:
        for name in ("desktop.ini", ".DS_Store", "~$a.xlsx"):
            (tmp_path / "in" / name).write_bytes(b"\0\1")
            archive.write(f"in/{name}")
        archive.write("in/a.csv")
    for name in ("in", "in.zip"):
        assert cli("fit", name, *SHORT, *JSON).json["skipped"] == []


@pytest.mark.parametrize(
    ("stamp", "options"),
    [
        ("%Y-%m-%d %H:%M:%S", {}),
        ("%Y-%m-%dT%H:%M", {"lineterminator": "\r\n"}),
        ("%d/%m/%Y %H:%M", {"sep": ";", "decimal": ","}),
        ("%d/%m/%Y %H:%M", {"decimal": ",", "quoting": 1}),
    ],
)
def test_a_long_record_is_read_alike_by_both_parsers(cli, monkeypatch, stamp, options):
    hours = pd.date_range("2011-01-01 01:00", "2016-01-01", freq="h")
    random = np.random.default_rng(5)
    rain = (
        (random.gamma(0.5, 6, len(hours)) * (random.random(len(hours)) < 0.05))
        .round(1)
        .astype(object)
    )
    rain[[100, 5000]] = "", "?"
    pd.DataFrame({"posto": "Vila Nova", "data": hours.strftime(stamp), "chuva": rain}).to_csv(
        "a.csv", index=False, **options
    )
    parsed, quick = [], _gauge_sheets.long_cells
    monkeypatch.setattr(
        _gauge_sheets, "long_cells", lambda *a, **k: parsed.append(quick(*a, **k)) or parsed[0]
    )
    answer = cli("fit", "a.csv", *SHORT, *JSON).json
    assert len(parsed[0]) == len(hours) and "row 5002" in " ".join(answer["gauges"][0]["warnings"])
    monkeypatch.setattr(_gauge_sheets, "_LONG_CHARS", 10**9)
    assert cli("fit", "a.csv", *SHORT, *JSON).json == answer
