"""`--equation`: a town's own equation governs, with the atlas's depths beside it."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regional
from tests.pdf_text import page_texts

pytestmark = pytest.mark.filterwarnings("ignore::regional.InputWarning")
TYPED = "826.8*T^0.143/(t+13.3)^0.79"
ASKED = ("--city", "Porto Alegre", "--duration", 60, "--return-period", 10)
HOUR_MM = 826.8 * 10**0.143 / 73.3**0.79


@pytest.mark.parametrize(
    "text",
    [
        TYPED,
        "i = 826,8 · Tr^0,143 / (td + 13,3)^0,79",
        "I=(826,8 x TR^0,143)/[(t+13,3)^0,79] mm/h",
        "826.8 T**0.143 (t + 13.3)**-0.79",
        "60*13.78*T^0.143/(t+13.3)^0.79",
    ],
)
def test_it_is_read_as_it_is_printed(cli, text):
    (row,) = cli("idf", *ASKED, "--equation", text, "--format", "json").json["design"]
    (ours,) = cli("idf", *ASKED, "--format", "json").json["design"]
    assert (row["depth_mm"], row["atlas_depth_mm"]) == pytest.approx((HOUR_MM, ours["depth_mm"]))
    assert row["difference_pct"] == pytest.approx(100 * (HOUR_MM / ours["depth_mm"] - 1))
    assert row["lower_mm"] is row["upper_mm"] is None


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("13.78*T^0.143/(t+13.3)^0.79", "mm/min"),
        ("2296.7*T^0.143/(t+13.3)^0.79", "L/(s·ha)"),
        ("32.56*T^0.143/(t+0.222)^0.79", "hours"),
        ("826.8*T 0.143/(t+13.3) 0.79", "cannot be read"),
        ("826.8/(t+13.3)^0.79", "cannot be read"),
        ("open('x','w') or T*t", "cannot be read"),
        ("9^9^9^9*T*t", "far from"),
    ],
)
def test_a_slip_is_refused_with_its_likely_cause(cli, tmp_path, text, words):
    assert cli("idf", *ASKED, "--equation", text).refuses(words)
    assert not list(tmp_path.iterdir())


@given(st.text("Tt0123456789.,+-*/^() xeln", max_size=30))
def test_any_text_is_an_answer_or_a_refusal(current, text):
    try:
        depth = current.idf(
            city="Canoas", duration_min=60, return_period_yr=10, equation=text
        ).table["depth_mm"][0]
    except regional.InputError as error:
        assert "equation" in str(error)
    else:
        assert 10 < depth < 200


def test_a_table_of_pieces(cli, tmp_path):
    pieces = "De (min);Até (min);a;b;c;d\n5;120;826,8;0,143;13,3;0,79\n120;1440;600,5;0,15;0;0,72\n"
    (tmp_path / "idf.csv").write_text(pieces, encoding="cp1252")
    design = cli(
        "idf", *ASKED, "--duration", "6h", "--equation", "idf.csv", "--format", "json"
    ).json["design"]
    assert [row["depth_mm"] for row in design] == pytest.approx(
        [HOUR_MM, 6 * 600.5 * 10**0.15 / 360**0.72]
    )
    assert cli("idf", *ASKED, "--duration", "2d", "--equation", "idf.csv").refuses("1440")
    (tmp_path / "idf.csv").write_text(pieces.replace("120;1440", "180;1440"), encoding="cp1252")
    assert cli("idf", *ASKED, "--equation", "idf.csv").refuses("must meet")


def test_it_governs_the_storm_the_flood_and_the_peak_flow(cli, current):
    storm = cli("storm", *ASKED, "--equation", TYPED, "--format", "json").json
    assert storm["total_mm"] == pytest.approx(HOUR_MM)
    assert max(step["intensity_mm_h"] for step in storm["steps"]) == pytest.approx(
        826.8 * 10**0.143 / 18.3**0.79
    )
    site, equation = current.at(city="Porto Alegre"), regional.IdfEquation(826.8, 0.143, 13.3, 0.79)
    flood = site.hydrograph(
        area_km2=3,
        curve_number=100,
        concentration_min=40,
        duration_min=60,
        return_period_yr=10,
        equation=equation,
    )
    assert flood.volume_m3 == pytest.approx(HOUR_MM * 3000)
    peak = cli(
        "idf",
        *ASKED,
        "--equation",
        TYPED,
        "--runoff-coefficient",
        0.5,
        "--area-ha",
        72,
        "--concentration-min",
        60,
        "--format",
        "json",
    )
    assert peak.json["rational"]["flows"][0]["flow_m3s"] == pytest.approx(0.1 * HOUR_MM)


@pytest.mark.parametrize(
    "command",
    [
        ("idf",),
        ("storm",),
        ("hydrograph", "--area-km2", 3, "--curve-number", 85, "--concentration-min", 40),
    ],
    ids=lambda command: command[0],
)
def test_every_output_has_the_atlas_beside_it(cli, current, command):
    ours = f"{current.at(city='Porto Alegre').depth_mm(duration_min=60, return_period_yr=10):.1f}"
    screen = cli(*command, *ASKED, "--equation", TYPED).out
    assert (
        cli(*command, *ASKED, "--equation", TYPED, "--out", "a.xlsx", "--report", "a.pdf").status
        == 0
    )
    sheets = " ".join(
        each.round(1).to_csv()
        for each in pd.read_excel("a.xlsx", sheet_name=None, engine="openpyxl").values()
    )
    for text in (screen, " ".join(page_texts("a.pdf")), sheets):
        assert ours in text and "826.8" in text
    assert "no confidence limits" in " ".join(page_texts("a.pdf"))
