"""River records as people keep them: what is fitted, what is flagged, and what is refused."""

import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional.rivers._records import absent_years

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")

JSON = ("--format", "json")
RNG = np.random.default_rng(7)
MAXIMA = pd.Series(RNG.gumbel(700, 150, 60).round(), pd.RangeIndex(1961, 2021, name="ano"))
FLOODS = MAXIMA[MAXIMA.quantile(0.62) < MAXIMA]


def kinds(study):
    return [text.kind for text in study.warnings]


def daily(years=16):
    days = pd.date_range("2001", f"{2000 + years}-12-31", name="Data")
    crests = MAXIMA.to_numpy()[days.year - 2001]
    shape = np.exp(-(((days.day_of_year.to_numpy() - 200) / 9) ** 2))
    return pd.Series(100 + (crests - 100) * shape, days).round()


def saved(table, path, **options):
    if path.suffix == ".xlsx":
        table.to_excel(path, index=options.get("index", True))
    else:
        table.to_csv(path, sep=";", decimal=",", date_format="%d/%m/%Y", **options)
    return path.name


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("a.csv", (FLOODS / 100).rename("cota_m")),
        ("blank.csv", FLOODS.reindex(MAXIMA.index).rename("Cota (cm)")),
        ("a.xlsx", FLOODS.rename("Flow").rename_axis("Year")),
        ("few.csv", MAXIMA.nlargest(9).sort_index().rename("Vazão")),
        (
            "dated.csv",
            pd.Series(FLOODS.to_numpy(), pd.to_datetime(FLOODS.index.astype(str) + "-07-19"))
            .rename("Cota (cm)")
            .rename_axis("Data"),
        ),
    ],
)
def test_flood_years_alone_are_refused_and_force_overrules(cli, tmp_path, name, table):
    saved(table, tmp_path / name)
    assert cli("flood", name).refuses("list of flood years", "more frequent", "--force only if")
    assert "RESULTS ARE WRONG" in cli("flood", name, "--force", *JSON).json["warnings"][0]


def test_a_record_with_long_gaps_is_fitted():
    years = [*range(1961, 1971), 1980, *range(1990, 1996), *range(2012, 2021)]
    study = regional.flood_frequency(MAXIMA[years])
    assert study["n_years"] == 26 and "absent_years" not in kinds(study)


def test_many_scattered_gaps_are_warned_of_in_every_study():
    most = MAXIMA[MAXIMA.quantile(0.4) < MAXIMA].rename("flow")
    assert kinds(regional.flood_frequency(most))[0] == "absent_years"
    assert "absent_years" in kinds(regional.uncertainty(most, return_period_yr=10))
    region = regional.homogeneity(pd.DataFrame({"A": most, "B": MAXIMA}), return_period_yr=10)
    assert kinds(region)[0] == "absent_years"


def test_years_absent_from_a_daily_record_went_unobserved():
    flows = daily(48)
    assert regional.flood_frequency(flows[flows.index.year % 3 == 0])["n_years"] == 16


@given(st.integers(0, 10_000), st.integers(15, 24))
def test_the_largest_years_of_sixty_are_always_noticed(seed, count):
    values = pd.Series(np.random.default_rng(seed).gumbel(size=60), range(1961, 2021))
    table = pd.DataFrame({"value": values.nlargest(count), "stage": np.nan}).sort_index()
    assert absent_years(table, []).share > 0.4


def events():
    days = [f"{year}-07-19" for year in FLOODS.index]
    days += [f"{year}-{month:02}-03" for year in FLOODS.index[::4] for month in (2, 9)]
    stages = np.random.default_rng(1).uniform(800, 1200, len(days)).round()
    return pd.Series(stages, pd.to_datetime(days)).sort_index()


@pytest.mark.parametrize("force", [(), ("--force",)])
@pytest.mark.parametrize("layout", ["date", "parts", "months", "years", "named", "workbook"])
def test_a_list_of_floods_is_named_for_what_it_is(cli, tmp_path, layout, force):
    stages = events()
    when, options = stages.index, ()
    table = pd.DataFrame({"Data": when, "Cota (cm)": stages.to_numpy()})
    if count := {"parts": 3, "months": 2, "years": 1}.get(layout):
        parts = dict([("ano", when.year), ("mes", when.month), ("dia", when.day)][:count])
        table = pd.DataFrame(parts | {"cota_m": stages.to_numpy() / 100})
    if layout == "named":
        table.columns, options = ["Data", "pico"], ("--column", "value=pico")
    name = saved(table, tmp_path / ("l.xlsx" if layout == "workbook" else "l.csv"), index=False)
    run = cli("flood", name, *options, *force)
    assert run.refuses("list of", "floods, not of annual maxima") and "--" not in run.err


@pytest.mark.parametrize("header", ["Qmed", "Qmin (m3/s)", "Q7"])
def test_mean_and_low_flows_are_no_floods(cli, tmp_path, header):
    assert cli("flood", saved(MAXIMA.rename(header), tmp_path / "q.csv")).refuses("means")


def test_the_month_that_is_suggested_gives_every_maximum(cli, tmp_path):
    days = [f"{year}-11-20" if year % 3 else f"{year + 1}-03-20" for year in MAXIMA.index]
    table = pd.DataFrame({"Data": pd.to_datetime(days), "Vazão": MAXIMA.to_numpy()})
    name = saved(table, tmp_path / "rio.csv", index=False)
    hint = re.search(r"--water-year-start \d+", cli("flood", name).err)[0]
    maxima = cli("flood", name, *hint.split(), *JSON).json["maxima"]
    assert {row["year"]: row["value"] for row in maxima} == MAXIMA.to_dict()


@pytest.mark.parametrize("lang", ["en", "pt"])
@pytest.mark.parametrize("header", ["Cota (cm)", "Vazão (m3/s)"])
@pytest.mark.parametrize("command", ["flood", "uncertainty", "homogeneity"])
def test_a_refused_file_gives_its_own_cause(cli, tmp_path, command, header, lang):
    table = MAXIMA.astype(int).astype(str).rename(header)
    table[1965] = "477*"
    run = cli(command, saved(table, tmp_path / "rio.csv"), "--lang", lang)
    assert run.refuses("477*", " 6") and "holds" not in run.err and "contém" not in run.err


def test_a_file_that_is_passed_over_gives_its_own_cause(cli, tmp_path):
    saved(MAXIMA.rename("Vazão"), tmp_path / "good.csv")
    saved(
        MAXIMA.astype(str).mask(MAXIMA.index == 1965, "x").rename("Cota (cm)"), tmp_path / "b.csv"
    )
    run = cli("flood", "good.csv", "b.csv")
    assert run.status == 0 and "row 6" in run.err and "not flows" not in run.err


def hidroweb(path, values, status, word):
    days = range(1, 32)
    header = ["EstacaoCodigo", "NivelConsistencia", "Data", "Hora", "MediaDiaria"]
    header += [f"{word}{day:02}" for day in days] + [f"{word}{day:02}Status" for day in days]
    lines = [";".join(header)]
    for month, own in values.groupby(values.index.to_period("M")):
        cells = ["" if np.isnan(value) else f"{value:.0f}" for value in own]
        marks = list(map(str, status[own.index]))
        rest = [""] * (31 - len(own))
        head = ["86720000", "2", f"01/{month.month:02}/{month.year}", "", "1"]
        lines.append(";".join([*head, *cells, *rest, *marks, *rest]))
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("word", ["Vazao", "Cota"])
def test_a_dry_river_is_observed_and_a_submerged_staff_flags_its_year(tmp_path, word):
    values = daily()
    status = pd.Series(1, values.index)
    for months, code in (([1, 2], 6), ([12], 7)):
        dry = values.index.month.isin(months)
        values[dry], status[dry] = np.nan, code
    status["2003-07-19"] = 5
    values["2007-07-17":"2007-07-21"], status["2007-07-17":"2007-07-21"] = np.nan, 5
    study = regional.flood_frequency(hidroweb(tmp_path / "rio.csv", values, status, word))
    assert study.maxima["value"].tolist() == values.groupby(values.index.year).max().tolist()
    assert study.flags.query("check == 'submerged'")["year"].tolist() == [2003, 2007]
    assert kinds(study).count("submerged") == 2


@pytest.mark.parametrize(("early", "late"), [("Cota 7h", "Cota 17h"), ("Stage AM", "Stage PM")])
def test_the_higher_of_two_readings_is_the_maximum(cli, tmp_path, early, late):
    morning = daily()
    table = pd.DataFrame({early: morning, late: morning + 4})
    table.loc["2005", late] -= 10
    study = cli("flood", saved(table, tmp_path / "rio.csv"), *JSON).json
    expected = table.max(axis=1).groupby(table.index.year).max()
    assert [row["value"] for row in study["maxima"]] == expected.tolist()
    assert study["variable"] == "stage" and study["flags"] == []


@pytest.mark.parametrize("annual", [False, True])
def test_h_in_metres_beside_q(cli, tmp_path, annual):
    table = pd.DataFrame({"H (m)": daily() / 100, "Q": (daily() / 10) ** 2})
    maxima = table.groupby(table.index.year.rename("Ano")).max()
    name = saved(maxima if annual else table, tmp_path / "rio.csv")
    found = pd.DataFrame(cli("flood", name, *JSON).json["maxima"])
    assert found["value"].tolist() == pytest.approx(maxima["Q"].tolist())
    assert found["stage_cm"].tolist() == pytest.approx((100 * maxima["H (m)"]).tolist())
    stages = pd.DataFrame(cli("flood", name, "--variable", "stage", *JSON).json["maxima"])
    assert stages["value"].tolist() == found["stage_cm"].tolist()
