"""INMET, CEMADEN, plain tables and inventories."""

import datetime as dt

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from regional import InputError, InputWarning
from regional._language import speaking
from regional.readers.places._points import Position, read_inventory
from regional.readers.series._batch import read_gauges

NAN = np.nan
DAYS = pd.date_range("2020-01-10", periods=5)
RAIN = [0, 12.5, NAN, 3, 101.2]


@pytest.fixture(autouse=True)
def english():
    with speaking("en"):
        yield


@pytest.fixture
def read(tmp_path):
    """Reads these texts, saved as posto.csv, posto1.csv and so on."""

    def run(*texts, **options):
        paths = [tmp_path / f"posto{n or ''}.csv" for n in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="cp1252")
        return read_gauges(paths, **options)

    return run


def one(batch):
    assert batch.skipped == []
    (series,) = batch.series
    return series


def holds(series, step_min, start, values):
    assert (series.step_min, series.start) == (step_min, np.datetime64(start, "m"))
    np.testing.assert_array_equal(series.values, values)
    return True


def table(header, times, values, style="%Y-%m-%d"):
    cells = [str(value).replace(".", ",").replace("nan", "") for value in values]
    rows = (f"{time.strftime(style)};{cell}" for time, cell in zip(times, cells, strict=True))
    return "\n".join([header, *rows, ""])


def hourly(name, latitude, *rows):
    return "\n".join(
        [
            f"REGIÃO:;S\nUF:;RS\nESTAC?O:;{name}\nCODIGO (WMO):;A999\nLATITUDE:;{latitude}",
            "LONGITUDE:;-51,5\nALTITUDE:;46,97\nDATA DE FUNDAÇÃO (YYYY-MM-DD):;2000-09-22",
            "DATA (YYYY-MM-DD);HORA (UTC);PRECIPITAÇÃO TOTAL, HORÁRIO (mm);PRESSAO (mB);",
            *(f"{row};1009,4;" for row in rows),
        ]
    )


def daily(column="PRECIPITACAO TOTAL, DIARIO (AUT)(mm)", period="Diaria"):
    return (
        "Nome: VILA\nCodigo Estacao: 83999\nLatitude: -30.05\nLongitude: -51.17\nAltitude: 41.18\n"
        f"Data Inicial: 2000-01-01\nPeriodicidade da Medicao: {period}\n\n"
        f"Data Medicao;TEMPERATURA MINIMA, DIARIA(°C);{column};\n"
        "2000-01-01;20;,2;\n2000-01-02;21;null;\n2000-01-03;22;31,4;\n"
    )


def test_inmet_hourly(read):
    old = hourly("VILA", "-30,05", "2018-12-31;22:00;,2", "2018-12-31;23:00;-9999")
    new = hourly("VILA NOVA", "-30,25", "2019/01/01;0000 UTC;4", "2019/01/01;0200 UTC;1,6")
    for texts in ((old, new), (new, old)):
        series = one(read(*texts))
        assert holds(series, 60, "2018-12-31T21:00", [0.2, NAN, 4, NAN, 1.6])
        assert (series.code, series.name, series.altitude_m) == ("A999", "VILA NOVA", 46.97)
        assert (series.longitude, series.latitude) == (-51.5, -30.25)
        assert "The later was kept, -30.2500" in series.notes[0]


def test_inmet_after_excel(read):
    text = hourly("VILA", "-30", "31/12/2018;2300;1", "01/01/2019;0;2", "01/01/2019;100;3")
    assert holds(one(read(text)), 60, "2018-12-31T22:00", [1, 2, 3])


def test_inmet_daily(read):
    series = one(read(daily()))
    assert holds(series, 1440, "2000-01-01", [0.2, NAN, 31.4])
    assert (series.code, series.name, series.latitude) == ("83999", "VILA", -30.05)
    assert "has no rain column" in read(daily("VENTO(m/s)")).skipped[0]
    assert "monthly" in read(daily(period="Mensal")).skipped[0]
    assert "no flows" in read(daily(), variable="flow").skipped[0]


def test_cemaden(read):
    rows = {"01:00": 0, "01:10": 2, "01:30": 3, "02:00": 0, "03:20": 4, "05:00": 0}
    text = "municipio;codEstacao;uf;nomeEstacao;latitude;longitude;datahora;valorMedida\n"
    for time, depth in rows.items():
        text += f"VILA;439999901A;RS;Centro;-29,5;-51,25;2023-06-01 {time}:00.0;{depth},00\n"
    for time in ("01:03", "01:07", "01:07"):
        text += f"VILA;439999902A;RS;Ponte;-29,6;-51,35;2023-06-01 {time}:00.0;0,25\n"
    centre, bridge = read(text).series
    values = [0] * 6 + [2, 0, 3, 0, 0, 0] + [NAN] * 7 + [4] + [NAN] * 4 + [0] * 6
    assert holds(centre, 10, "2023-06-01T00:00", values)
    assert (centre.code, centre.name, centre.latitude) == ("439999901A", "Centro", -29.5)
    assert holds(bridge, 10, "2023-06-01T01:00", [0.5])
    assert "holds rain, not stages" in read(text, variable="stage").skipped[0]


@pytest.mark.parametrize(
    ("header", "style"),
    [
        ("data;chuva", "%d/%m/%Y"),
        ("Posto da vila\n\nDATE;Precipitação (mm)", "%m/%d/%Y"),
        ("Data;Valor", "%Y%m%d"),
        ("Dia;P", "%d.%m.%Y"),
        ("data;chuva", "%d-jan-%Y"),
        ("data;chuva", "%Y-%m-%d 07:00"),
        ("data;hora;chuva", "%Y-%m-%d;07:00"),
        ("ano;mês;dia;chuva", "%Y;%m;%d"),
        ("ano;data;temperatura;chuva_mm", "%Y;%Y-%m-%d;25"),
    ],
)
def test_a_date_and_a_value(read, header, style):
    series = one(read(table(header, DAYS, RAIN, style)))
    assert series.code == "posto"
    assert holds(series, 1440, "2020-01-10", RAIN)


def test_sub_daily_intervals_end_at_their_stamps(read):
    text = "data;hora;chuva\n2020-01-01;23:30;1\n2020-01-01;24:00;2\n2020-01-02;01:00;3\n"
    series = one(read(text))
    assert holds(series, 30, "2020-01-01T23:00", [1, 2, NAN, 3])
    assert "end of an interval of 30 min" in series.notes[0]


def test_long_table_with_codes_and_levels(read):
    first, second = read(
        "codigo;nome;data;nivel consistencia;status;chuva\n"
        "2999002;B;2020-01-01;1;1;5\n2999001;A;2020-01-01;1;1;70\n"
        "02999001;A;2020-01-01;2;3;7\n2999001;A;2020-01-02;1;;8\n"
    ).series
    assert (first.code, first.name, first.status.tolist()) == ("02999001", "A", [3, 1])
    assert holds(first, 1440, "2020-01-01", [7, 8])
    assert holds(second, 1440, "2020-01-01", [5])


@pytest.mark.parametrize(
    ("headers", "codes"),
    [("2999001;a999", ["02999001", "A999"]), ("Bagé (mm);Minas (mm)", ["Bagé", "Minas"])],
)
def test_one_column_for_each_gauge(read, headers, codes):
    batch = read(f"Data;{headers}\n2020-01-01;1;\n2020-01-02;2;20\n2020-01-03;3;30\n")
    assert [series.code for series in batch.series] == codes
    assert holds(batch.series[0], 1440, "2020-01-01", [1, 2, 3])
    assert holds(batch.series[1], 1440, "2020-01-02", [20, 30])


def test_annual_maxima(read):
    text = (
        "posto_id;ano;total;pico do dia;lat;long;altitude\n"
        "83999;1992;1800;90,5;-30,5;-52;12\n83999;1990;1500;80;-30;-52;10\n"
    )
    series = one(read(text, columns={"code": "posto_id", "value": "Pico do dia"}))
    assert holds(series, 0, "1990-01-01", [80, NAN, 90.5])
    assert (series.code, series.latitude, series.altitude_m) == ("83999", -30.5, 12)
    assert any("more than one position" in note for note in series.notes)
    assert "fits no single column" in read(text, columns={"value": "peak"}).skipped[0]


@pytest.mark.parametrize(
    "text",
    [
        "ano;máxima\n1990;80\n1991;95\nMédia;87,5\n",
        "ano hidrológico;chuva\n1990/91;80\n1991/1992;95\n",
        "ano;data;chuva\n1990;03/04/1990;80\n1991;05/06/1991;95\n",
        "year;2999001\n1990;80\n1991;95\n",
    ],
)
def test_forms_of_annual_maxima(read, text):
    assert holds(one(read(text)), 0, "1990-01-01", [80, 95])


def test_workbook_with_a_sheet_for_each_gauge(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx", engine="openpyxl") as book:
        pd.DataFrame({"Data": DAYS, "Chuva": RAIN}).to_excel(
            book, sheet_name="2999001", index=False
        )
        serials = pd.DataFrame({"Data": range(43840, 43845), "Chuva": RAIN})
        serials.to_excel(book, sheet_name="Vila", index=False, startrow=2, startcol=1)
    batch = read_gauges([tmp_path])
    assert [series.code for series in batch.series] == ["02999001", "a Vila"]
    assert all(holds(series, 1440, "2020-01-10", RAIN) for series in batch.series)


def test_dates_that_excel_half_converted(tmp_path):
    dates = [dt.date(2020, 11, 1), dt.date(2020, 12, 1), "13/01/2020", "14/01/2020"]
    pd.DataFrame({"data": dates, "chuva": 1}).to_excel(tmp_path / "a.xlsx", index=False)
    assert "has swapped their day and month" in read_gauges([tmp_path]).skipped[0]


def test_missing_codes_and_missing_days(read):
    series = one(
        read("data;chuva\n27/02/2021;-5\n28/02/2021;-999\n29/02/2021;8\n01/03/2021;9999\n")
    )
    assert holds(series, 1440, "2021-02-27", [-5, NAN, 9999])
    assert "such as -999" in series.notes[0]
    assert "days that do not exist" in series.notes[1]


def test_units(read):
    series = one(read(table("data;Cota (m)", DAYS[:2], [1.234, 10.5]), variable="stage"))
    assert series.values.tolist() == [123.4, 1050]
    assert "multiplied by 100" in series.notes[0]


def test_intervals_out_of_phase_are_not_mixed(read):
    texts = [
        table("codigo;data;chuva", pd.date_range(start, periods=n, freq="h"), [n] * n, "X;%F %R")
        for start, n in (("2020-01-01 01:00", 3), ("2020-01-01 01:30", 2))
    ]
    series = one(read(*texts))
    assert holds(series, 60, "2020-01-01", [3, 3, 3])
    assert "posto1.csv" in series.notes[0]


MONTHS = pd.date_range("2000-01-01", periods=36, freq="MS")
HOURS = pd.date_range("2000-01-01", periods=72, freq="h")
MIXED = HOURS[:20].append(pd.date_range("2000-01-05", periods=52, freq="10min"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("data;chuva\n01/02/2020;1\n02/02/2020;1\n", "day or the month first"),
        ("data;chuva\n13/02/2020;1\n02/14/2020;1\n", "different orders"),
        ("data;chuva\n13/02/20;1\n14/02/20;1\n", "four-digit year"),
        ("data;chuva\n1990;80\n1991;95\n", "'1990' is not a date"),
        (table("data;chuva", MONTHS, range(36), "%d/%m/%Y"), "day or the month first"),
        (table("data;chuva", MONTHS, range(36)), "monthly"),
        (table("ano;mes;chuva", MONTHS, range(36), "%Y;%m"), "a row for each month"),
        (table("ano;chuva", MONTHS, range(36), "%Y"), "each year has several values"),
        (table("data;chuva", MONTHS[::2], range(18)), "days apart"),
        (table("data;chuva", HOURS, range(72)), "many dates have several values"),
        (table("data;chuva", MIXED, range(72), "%F %R"), "a longer one from 2000-01-01"),
        (table("data;chuva", HOURS[:5], RAIN, "%F %R") + "2000-01-01 05:07;1", "regular step"),
        ("ano;jan;fev;mar\n1990;1;2;3\n", "no single column"),
        ("ano;15 min;1 h\n1990;20;40\n", "too few for a recording gauge"),
        ("ano;chuva total\n1990;1800\n", "it has totals"),
        ("data;temperatura\n2020-01-01;25\n", "no single column"),
        ("data;chuva 1;chuva 2\n2020-01-01;1;2\n", "no single column"),
        ("data;vazão\n2020-01-01;25\n", "holds flows, not rain"),
        ("data;E86999000;E86999100\n2020-01-01;1;2\n", "river gauge"),
        ("data;chuva (pol)\n2020-01-01;1\n", "unit of 'chuva (pol)'"),
        ("data;chuva\n2020-01-01;muita\n", "row 2: chuva is 'muita'"),
        ("codigo;data;chuva\n2,85E+06;2020-01-01;1\n", "code, in full"),
        ("codigo;latitude;longitude\n1;-30;-52\n", "no column of dates"),
        ("2020-01-01;1;5\n2020-01-02;2;6\n", "no header"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_doubtful_is_refused(read, text, words):
    batch = read(text)
    assert batch.series == []
    (message,) = batch.skipped
    assert "posto.csv" in message
    assert words in message


def test_inventory(tmp_path):
    path = tmp_path / "inventory.csv"
    path.write_text(
        "Código;Estação;Município;Latitude;Longitude;Altitude\n"
        "2999001;Velha;Vila;-29;-51;\n2999001;Ponte;Vila;-29,5;51°15'W;12\n"
        "2999002;A;;-;-;\n2999003;B;;0;0;\n2999004;C;;?;-51;\n2999005;D;;6700000;480000;\n",
        encoding="cp1252",
    )
    with pytest.warns(InputWarning, match="later one: 02999001"):
        assert read_inventory(path) == {"02999001": Position(-51.25, -29.5, "Ponte", "Vila", 12)}
    for text, words in (("lat;lon\n-30;-52", "column code"), ("code;lat;lon\n1;;", "no row")):
        path.write_text(text)
        with pytest.raises(InputError, match=words):
            read_inventory(path)


def test_inventory_from_a_layer(tmp_path):
    points = gpd.GeoSeries.from_xy([-51], [-30], crs=4674).to_crs(31982)
    gpd.GeoDataFrame({"codigo": [2999001]}, geometry=points).to_file(tmp_path / "a.gpkg")
    position = read_inventory(tmp_path / "a.gpkg")["02999001"]
    assert (position.longitude, position.latitude) == pytest.approx((-51, -30))
