"""The calculation report, as PDF and as Word."""

import re
import subprocess

import docx
import geopandas as gpd
import pandas as pd
import pypdf
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import regional
from regional.cli._output import quoted
from regional.export._blocks import Block
from regional.export._docx import write_docx
from regional.export._pdf import write_pdf

QUICK = ("--city", "Santa Maria", "--method", "idw")


def pdf_text(path):
    pages = pypdf.PdfReader(path).pages
    assert all(round(page.mediabox.height) == 842 for page in pages)
    texts = [" ".join(page.extract_text().split()) for page in pages]
    # A paragraph may run on to the next page, so the footers are put after all else.
    parts = [
        re.split(r"(?=(?:Memorial de cálculo|Calculation report):[^:]* \d+/\d+$)", t) for t in texts
    ]
    bodies, footers = [part[0].strip() for part in parts], [part[-1] for part in parts if part[1:]]
    return " ".join([*bodies, *footers]), len(pages)


def docx_parts(path):
    document = docx.Document(path)
    tables = [[[cell.text for cell in row.cells] for row in t.rows] for t in document.tables]
    return document, tables


def docx_text(path):
    document, tables = docx_parts(path)
    cells = (cell for table in tables for row in table for cell in row)
    return " ".join(" ".join([*(p.text for p in document.paragraphs), *cells]).split())


def windows_words(line):
    """As Microsoft's C runtime splits a line whose words are bare or wholly in quotes."""

    def unquoted(word):
        inner = re.sub(r'(\\*)\1("")|(\\+)\3$', lambda m: m[3] or m[1] + '"', word[1:-1])
        return inner if word[0] == '"' else word

    return [unquoted(word) for word in re.findall(r'"(?:[^"]|"")*"|\S+', line)]


def test_the_pdf_and_the_docx_say_the_same_and_have_the_answer(cli, tmp_path):
    asked = ("idf", "--city", "Santa Maria", "--edition", "sampaio", "--lang", "pt")
    answer = cli(*asked, "--format", "json", "--report", "memorial.pdf").json
    assert "Gravado: memorial.docx" in cli(*asked, "--report", "memorial.docx").err
    text, pages = pdf_text(tmp_path / "memorial.pdf")
    document, tables = docx_parts(tmp_path / "memorial.docx")
    assert pages in (2, 3) and f"2/{pages}" in text
    assert sum(len(page.images) for page in pypdf.PdfReader(tmp_path / "memorial.pdf").pages) == 2
    assert len(document.inline_shapes) == 2
    assert round(document.sections[0].page_height.mm) == 297

    for row in (row for table in tables for row in table):
        assert " ".join(" ".join(row).split()) in text
    for paragraph in document.paragraphs:
        if paragraph.style.name not in ("Formula", "Command"):
            assert " ".join(paragraph.text.split()) in text
    headings = [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert headings[0] == "1. Localização" and headings[-1] == "8. Reprodução"

    depths, intensities = (table for table in tables if table[0][0] == "Duração")
    shown = [re.findall(r"[\d,]+", cell) for row in depths[1:] for cell in row[1:]]
    for row, cells in zip(answer["design"], shown, strict=True):
        value, lower, upper = (float(cell.replace(",", ".")) for cell in cells)
        assert value == pytest.approx(row["depth_mm"], abs=0.05)
        assert (lower, upper) == pytest.approx((row["lower_mm"], row["upper_mm"]), abs=0.5)
    assert intensities[1][1].startswith(
        f"{answer['design'][0]['intensity_mm_h']:.1f}".replace(".", ",")
    )
    (gauges,) = (table for table in tables if table[0][0] == "Código")
    nearest = [answer["nearest_gauge"], f"{answer['nearest_gauge_km']:.1f}".replace(".", ",")]
    assert gauges[1][0:3:2] == nearest and len(gauges) == 6
    for words in (*answer["warnings"], f"{answer['equation']['a']:.2f}".replace(".", ",")):
        assert words in text
    assert regional.__version__ in text and "SAMPAIO" in text


def test_the_fullest_storm_fits_three_pages_and_its_command_runs_again(cli, tmp_path):
    name = "Arroio <b>Cadena</b> & $x^$\x07"
    area = gpd.GeoDataFrame(
        {"name": [name]}, geometry=[shapely.box(-53.9, -29.8, -53.8, -29.7)], crs=4674
    )
    area.to_file(tmp_path / "bacia & cia.geojson")
    asked = (
        *("storm", "--area", "bacia & cia.geojson", "--duration", 360, "--step", 5),
        *("--return-period", "1,1250", "--areal-reduction", "--climate-factor", "1,2"),
        *("--pattern", "huff2", "--edition", "sampaio", "--format", "json", "--lang", "pt"),
    )
    storm = cli(*asked, "--report", "m.pdf").json
    text, pages = pdf_text(tmp_path / "m.pdf")
    assert pages == 3
    for words in (name[:-1], "Fator climático 1,2", "FRA", "HUFF", *storm["warnings"]):
        assert words in text
    for step in storm["steps"]:
        assert f"–{step['end_min']} {step['depth_mm']:.2f}".replace(".", ",") in text

    cli(*asked, "--report", "m.docx")
    document, _ = docx_parts(tmp_path / "m.docx")
    (command,) = (p.text for p in document.paragraphs if p.style.name == "Command")
    assert '--area "bacia & cia.geojson"' in command
    before, (program, *again) = docx_text(tmp_path / "m.docx"), windows_words(command)
    (tmp_path / "m.docx").unlink()
    assert program == "regional" and cli(*again).json == storm
    assert docx_text(tmp_path / "m.docx") == before


@given(st.text("ab \\&|<>^(),;'ç-", min_size=1))
def test_quoting_is_python_s_own_for_windows(word):
    forced = subprocess.list2cmdline([f" {word}"]).replace('" ', '"', 1)
    assert quoted(word) == (word if re.fullmatch(r"[abç][abç-]*", word) else forced)
    assert windows_words(f"x {quoted(word + chr(34) + word)} y") == ["x", f'{word}"{word}', "y"]


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        (("--method", "pykrige"), ("PyKrige", "90% limits"), "sampling error"),
        (("--method", "idw", "--disaggregation", "bell"), ("Bell", "no limits"), "90%"),
        (("--method", "idw", "--route", "coefficients"), ("tables come from the equation",), "90%"),
        (("--stations", "gev.gpkg", "--distribution", "gev"), ("GEV's", "the shape"), "Gumbel"),
        (("--stations", "bare.csv", "--route", "intensities"), ("least squares",), "Gumbel"),
    ],
)
def test_the_method_is_the_one_used(cli, tmp_path, options, said, unsaid):
    stations = regional.load_stations()
    stations.assign(l_cv=0.52 * stations["cv"], l_skewness=0.25).to_file(tmp_path / "gev.gpkg")
    bare = pd.DataFrame(stations.filter(regex="code|idf_"))
    bare = bare.assign(latitude=stations.geometry.y, longitude=stations.geometry.x)
    bare.to_csv(tmp_path / "bare.csv", index=False)
    assert cli("idf", "--city", "Bagé", *options, "--report", "m.pdf").status == 0
    text, pages = pdf_text(tmp_path / "m.pdf")
    assert pages in (2, 3) and all(words in text for words in said)
    assert unsaid not in text and not re.search(r"\b(nan|None)\b", text)


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        (
            (),
            ("UNIPLU-BR", "One cv, pooled", "INMET-RS", "one daily reading", "10 days"),
            "SAMPAIO",
        ),
        (("--disaggregation", "cetesb"), ("UNIPLU-BR", "SAMPAIO"), "10 days"),
        (("--route", "coefficients"), ("stated in the climate of 2024",), "One cv"),
    ],
)
def test_the_2024_edition_credits_what_it_used(cli, tmp_path, options, said, unsaid):
    assert cli("idf", *QUICK, "--edition", 2024, *options, "--report", "m.docx").status == 0
    text = docx_text(tmp_path / "m.docx")
    assert all(words in text for words in said) and unsaid not in text


def test_peak_flow_and_an_observed_depth(cli, tmp_path):
    run = cli(
        *("idf", *QUICK, "--runoff-coefficient", 0.5, "--area-km2", 3, "--length-km", 2),
        *("--drop-m", 15, "--observed-mm", 120, "--duration", 360, "--report", "m.docx"),
    )
    text = docx_text(tmp_path / "m.docx")
    for line in run.out[run.out.index("Rational method") :].splitlines():
        assert line.startswith("--") or " ".join(line.split()) in text
    assert "meant for up to 2 km²" in text and "KOBIYAMA" in text


def test_refusals_leave_no_file(cli, tmp_path):
    (tmp_path / "two.csv").write_text("lat,lon\n-30,-52\n-29,-53\n")
    assert cli("idf", *QUICK, "--report", "m.doc").refuses(".pdf, .docx")
    assert cli("idf", *QUICK, "--report", "m.pdf", "--out", "./M.pdf").refuses("same file")
    assert cli("idf", "--points", "two.csv", "--report", "m.pdf").refuses("2 places", "--report")
    storm = ("storm", *QUICK, "--duration", 90, "--step", 45, "--return-period", 10)
    assert cli(*storm, "--report", "m.pdf", "--out", "hms.txt").refuses("HEC-HMS")
    assert [path.name for path in tmp_path.iterdir()] == ["two.csv"]


def test_a_long_table_repeats_its_header_and_text_stays_text(tmp_path):
    odd = "<para>&amp; σ\x00" + "x" * 300
    blocks = [
        Block("text", odd),
        Block("table", rows=[["Year", "<i>"], *([str(n), "1"] for n in range(90))]),
    ]
    write_pdf(tmp_path / "t.pdf", "<title>", [blocks])
    write_docx(tmp_path / "t.docx", "<title>", [blocks])
    text, pages = pdf_text(tmp_path / "t.pdf")
    assert (
        text.count("Year <i>") == pages == 2 and "<para>&amp; σ" in text and text.count("x") == 300
    )
    document, (table,) = docx_parts(tmp_path / "t.docx")
    assert document.paragraphs[1].text == odd.replace("\x00", " ") and len(table) == 91
    assert document.tables[0].rows[0]._tr.xpath("w:trPr/w:tblHeader")


def test_it_names_the_catchment_and_the_factors_and_credits_no_altered_gauge(cli, least, tmp_path):
    parts = shapely.box(-53.9, -29.7, -53.8, -29.6) | shapely.box(-52.1, -29.7, -52, -29.6)
    layer = gpd.GeoDataFrame({"id": ["0A1B"], "Nome": ["Cadena 水"]}, geometry=[parts], crs=4674)
    layer.to_file(tmp_path / "a.gpkg")
    least.assign(sd_p24_mm=1.3 * least["sd_p24_mm"]).to_csv(tmp_path / "s.csv", index=False)
    run = cli(
        *("idf", "--area", "a.gpkg", "--stations", "s.csv", "--method", "idw", "--areal-reduction"),
        *("--climate-factor", 1.2, "--observed-mm", 120, "--duration", 300, "--report", "m.pdf"),
    )
    assert "in parts far from one another" in run.err
    text, _ = pdf_text(tmp_path / "m.pdf")
    assert "Nome: Cadena ?" in text and "P = 1.2 · ARF · M" in text
    assert "Gauges: the user's table." in text
    assert "4 h" in text and "5 h" in text
