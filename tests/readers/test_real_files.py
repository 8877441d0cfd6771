"""Files as people hold them, against what they say of themselves and against published figures."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from regional._language import speaking
from regional.readers.places._points import read_inventory
from regional.readers.series._batch import read_gauges

HIDROWEB = {
    "rain": "rain/chuvas_C_02755001.csv rain/chuvas_C_02854003.csv rain/chuvas_C_02951010.csv "
    "rain/chuvas_C_03152011.csv rain/chuvas_C_03252006.csv rain/CHUVAS_03054002.TXT "
    "rain/Chu02851021CPRM.txt dialects/CHUVAS.TXT dialects/2243159_Chuvas.csv "
    "dialects/chuvas_C_02345186.zip",
    "stage": "dialects/86440000.txt dialects/14215000_Cotas.csv river/60650000_Cotas.csv "
    "river/cotas_C_86720000.csv",
    "flow": "dialects/VAZOES.TXT river/60650000_Vazoes.csv river/vazoes_C_75230000.csv "
    "river/vazoes_C_86720000.csv",
}
FILES = [(name, variable) for variable, names in HIDROWEB.items() for name in names.split()]


@pytest.fixture(autouse=True)
def english():
    with speaking("en"):
        yield


def only(path, **options):
    batch = read_gauges([path], **options)
    assert batch.skipped == []
    (series,) = batch.series
    return series


def dated(series):
    return pd.Series(series.values, pd.DatetimeIndex(series.times))


def texts(data):
    if not data.startswith(b"PK"):
        return [data.decode("latin-1")]
    archive = zipfile.ZipFile(io.BytesIO(data))
    return [text for name in archive.namelist() for text in texts(archive.read(name))]


def by_pandas(text):
    text = text[text.index("EstacaoCodigo") :].replace(",", ".")
    width = text[: text.index("31Status")].count(";") + 1
    return pd.read_csv(io.StringIO(text), sep=";", usecols=range(width), index_col=False)


def agrees_with_its_rows(series, text):
    """Each month's best row gives its days, by a reading that shares no code with ours."""
    rows = by_pandas(text)
    rows = rows[rows.get("MediaDiaria", rows["Data"].notna()) == 1]
    rows = rows.sort_values("NivelConsistencia").drop_duplicates("Data", keep="last")
    rows.index = pd.to_datetime(rows["Data"], format="%d/%m/%Y")
    ours = dated(series)
    for day, column in enumerate(rows.filter(regex=r"\d\d$"), 1):
        given = rows.loc[rows.index.days_in_month >= day, column].dropna()
        np.testing.assert_allclose(
            ours[given.index + pd.Timedelta(days=day - 1)], given, rtol=1e-12
        )
    return rows


@pytest.mark.parametrize(("name", "variable"), FILES)
def test_hidroweb(real, name, variable):
    series = only(real / name, variable=variable)
    rows = agrees_with_its_rows(series, texts((real / name).read_bytes())[0])
    assert series.code == f"{rows['EstacaoCodigo'].iloc[0]:08}"
    if variable == "rain":
        # ANA's own summaries of whole months. A few contradict the days in their own row.
        months = dated(series).resample("MS").agg(["max", "sum"])
        rows = rows[rows.filter(regex=r"\d\d$").count(axis=1) == rows.index.days_in_month]
        for ours, theirs in (("max", "Maxima"), ("sum", "Total")):
            stated = rows[theirs].dropna()
            own = rows.filter(regex=r"\d\d$").agg(ours, axis=1)[stated.index]
            coherent = (own - stated).abs() <= 0.11
            assert coherent.mean() > 0.95
            stated = stated[coherent]
            np.testing.assert_allclose(months[ours][stated.index], stated, atol=0.11)


@pytest.mark.parametrize(("name", "variable"), [FILES[1], FILES[13], FILES[15]])
def test_hidroweb_saved_as_a_workbook(real, tmp_path, name, variable):
    rows = by_pandas((real / name).read_text("latin-1"))
    rows["Data"] = pd.to_datetime(rows["Data"], format="%d/%m/%Y")
    rows.to_excel(tmp_path / "a.xlsx", index=False)
    ours, original = (only(path, variable=variable) for path in (tmp_path, real / name))
    for field in ("code", "start", "values", "status", "readings", "notes"):
        np.testing.assert_equal(getattr(ours, field), getattr(original, field))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("02755001", (58, 121.4, 33.1)),
        ("03252006", (43, 104.0, 30.7)),
        ("02951010", (64, 85.8, 24.7)),
        ("02854003", (64, 91.7, 49.0)),
    ],
)
def test_sampaio_statistics(real, code, expected):
    rain = dated(only(real / f"rain/chuvas_C_{code}.csv"))
    maxima = 1.13 * rain[:"2006"].resample("YS").max().dropna()
    assert (len(maxima), maxima.mean(), maxima.std(ddof=0)) == pytest.approx(expected, abs=0.1)


def test_nested_zips(real):
    path = real / "dialects/Medicoes_convencionais.zip"
    batch = read_gauges([path])
    assert ["climate file" in message for message in batch.skipped] == [True] * 3
    rain = {
        f"{by_pandas(text)['EstacaoCodigo'][0]:08}": text
        for text in texts(path.read_bytes())
        if "Chuva01" in text
    }
    assert [series.code for series in batch.series] == sorted(rain)
    assert all(len(agrees_with_its_rows(series, rain[series.code])) for series in batch.series)


def test_aneel_and_web_service(real):
    path = real / "dialects/CHUVAS_636045.TXT"
    rows = [line.split(";") for line in path.read_text("latin-1").splitlines() if line[:2] == "00"]
    expected = {
        pd.Timestamp(int(row[1]), int(row[2]), day): float(cell.replace(",", "."))
        for row in rows
        for day, cell in enumerate(row[3:34], 1)
        if cell != "-"
    }
    assert dated(only(path)).dropna().to_dict() == expected
    rain = dated(only(real / "dialects/HidroSerieHistorica_02851044_chuva.xml"))
    # Its own Maxima, Total and DiaMaxima.
    assert (rain.max(), rain.sum(), rain.idxmax().day) == pytest.approx((103.4, 448.3, 4))


@pytest.mark.parametrize(
    ("pattern", "words"),
    [
        ("dialects/*sem_dados.xml", "the web service found no data"),
        ("dialects/86440000.txt", "holds stages, not rain"),
        ("*/*[Vv][Aa][Zz]*", "holds flows, not rain"),
        ("river/*urva*", "rating curves"),
        ("river/Pelotas-R.csv", "flows or stages, not rain"),
        ("inmet/dados_83967*", "has no rain column"),
        ("inventory/*", "no column of dates"),
    ],
)
def test_true_reasons(real, pattern, words):
    paths = list(real.glob(pattern))
    batch = read_gauges(paths)
    assert batch.series == []
    assert len(batch.skipped) == len(paths) > 0
    assert all(words in message for message in batch.skipped)


def test_inmet(real):
    files = [*real.glob("inmet/*A801*"), *real.glob("inmet/*B807*"), *real.glob("inmet/*83967*")]
    hours, days, other = read_gauges(files).series
    assert [(s.code, s.step_min) for s in (hours, days)] == [("A801", 60), ("A801", 1440)]
    assert (hours.name, len(hours.sources)) == ("PORTO ALEGRE - JARDIM BOTANICO", 26)
    rain = dated(hours)
    whole = rain.resample("YS").count() >= 0.9 * 8760
    means = [rain.fillna(0).rolling(n).sum().resample("YS").max()[whole].mean() for n in (1, 6, 24)]
    assert means == pytest.approx([32.6, 59.0, 99.6], abs=0.05)
    # INMET's own daily totals end at 12:00 UTC, which checks where each hour is put.
    totals = rain.shift(12, freq="h").resample("D").sum(min_count=24)
    assert ((totals - dated(days)).dropna().abs() < 0.05).mean() > 0.99
    (path,) = real.glob("inmet/*B807*")
    given = pd.read_csv(path, sep=";", decimal=",", skiprows=8, encoding="latin-1", usecols=[2])
    np.testing.assert_allclose(other.values, given.iloc[:, 0])


def test_cemaden(real):
    path = real / "cemaden/jun2023.csv"
    rows = pd.read_csv(path, sep=";", decimal=",", parse_dates=["datahora"])
    series = read_gauges([path]).series
    for ours, (code, given) in zip(series, rows.groupby("codEstacao"), strict=True):
        assert (ours.code, ours.latitude) == (code, given["latitude"].iloc[0])
        ends = dated(ours).shift(10, freq="min")
        np.testing.assert_allclose(ends[given["datahora"]], given["valorMedida"])
        assert ends.sum() == pytest.approx(given["valorMedida"].sum())


def test_one_column_for_each_river_gauge(real):
    path = real / "river/Pelotas-R.csv"
    given = pd.read_csv(path, sep=";", decimal=",", index_col=0)
    given.index = pd.to_datetime(given.index, format="%d/%m/%Y")
    series = read_gauges([path], variable="flow").series
    assert [f"E{ours.code}" for ours in series] == sorted(given)
    for ours in series:
        assert dated(ours).dropna().to_dict() == given[f"E{ours.code}"].dropna().to_dict()


def test_annual_maxima(real):
    columns = {"code": "gauge_code", "value": "peak_24h"}
    batch = read_gauges([real / "maxima/*.xlsx"], columns=columns)
    assert (len(batch.series), batch.skipped) == (185, [])
    rows = pd.read_excel(batch.files[0], engine="calamine", dtype={"gauge_code": str})
    for ours, (code, given) in zip(batch.series, rows.groupby("gauge_code"), strict=True):
        given, maxima = given.sort_values("year"), dated(ours).dropna()
        assert (ours.code, ours.latitude) == (code, given["lat"].iloc[-1])
        assert maxima.index.year.tolist() == given["year"].tolist()
        assert maxima.tolist() == given["peak_24h"].tolist()
    assert read_gauges(batch.files, variable="flow").series == []


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("inventory_rs.csv", ["Code", "Name", "City"]),
        ("estacoes_pluvi_pe.csv", ["Código", "Estação", "Município"]),
    ],
)
def test_inventories(real, name, headers):
    rows = pd.read_csv(real / "inventory" / name, keep_default_na=False)
    expected = {
        f"{code:08}": pytest.approx((gauge.strip(), town.strip(), lon, lat))
        for code, gauge, town, lon, lat in rows[[*headers, "Longitude", "Latitude"]].to_numpy()
    }
    inventory = read_inventory(real / "inventory" / name)
    assert {
        code: (at.name, at.municipality, at.longitude, at.latitude)
        for code, at in inventory.items()
    } == expected
