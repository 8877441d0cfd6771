"""index.html, in a real browser, against `regional idf`."""

import io
import os
import re
import shutil

import geopandas as gpd
import numpy as np
import pandas as pd
import pypdf
import pytest
import rasterio
import shapely
from PIL import Image
from playwright.sync_api import expect, sync_playwright
from pyproj import Geod
from scipy.spatial import KDTree
from threadpoolctl import threadpool_limits

from regional import Atlas, InputWarning, write_atlas
from regional._language import speaking
from regional.atlas._estimates import SiteEstimates
from regional.atlas._largest import LargestRain, largest_rain
from regional.export.page import _page
from regional.export.page import _shapes as _page_shapes
from regional.export.page._numbers import table_durations
from regional.readers.files._cells import as_degrees
from regional.spatial._boundaries import layer
from regional.spatial._crs import to_lonlat, to_xy

IDF = ["idf_a", "idf_b", "idf_c", "idf_d"]
PERIODS = (2, 5, 10, 25, 50, 100)
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
ANSWERS = """async (places) => {
  const { atlas } = await started;
  return JSON.stringify(places.map(([lon, lat]) => {
    const { refusal, design, basin, ...found } = atlas.answer({ lon, lat });
    if (refusal) return { warnings: [refusal] };
    const table = design.table.flat().map((cell) => [cell.depth, cell.lower, cell.upper]);
    return { ...design.fields, ...found, table, basin: basin?.code };
  }));
}"""


@pytest.fixture(scope="module", autouse=True)
def one_thread():
    """PyKrige's many small inversions crawl when their threads share cores with a browser."""
    import scipy.linalg  # noqa: F401 (only a library that is loaded can be limited)

    with threadpool_limits(1):
        yield


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if chromium is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Opens a folder's page. Any message, dialog or request for another file fails the test."""
    pages, troubles = [], []

    def opened(folder, address="lang=en", **device):
        page, uri = browser.new_page(**device), (folder / "index.html").as_uri()
        pages.append(page)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, troubles.append)
        page.on("request", lambda request: request.url.startswith(uri) or troubles.append(request))
        page.goto(f"{uri}#{address}")
        page.wait_for_selector("[data-ready]")
        return page

    yield opened
    for page in pages:
        page.context.close()
    assert not troubles


@pytest.fixture(scope="module")
def state(atlas, tmp_path_factory):
    """Sampaio's atlas, in coarse cells."""
    return built(atlas, tmp_path_factory.mktemp("page"), resolution_km=8)


@pytest.fixture(scope="module")
def current(tmp_path_factory):
    """The default atlas, and its folder."""
    atlas = Atlas.fit()
    return atlas, built(atlas, tmp_path_factory.mktemp("current"), duration_min=[60, 4320])


def built(atlas, folder, resolution_km=10, **options):
    write_atlas(atlas, folder, resolution_km=resolution_km, maps=False, lang="en", **options)
    assert (folder / "index.html").stat().st_size <= _page.MOST_BYTES
    return folder


def search(page, text):
    page.get_by_role("combobox").first.fill(text)
    page.keyboard.press("Enter")


def address(page):
    return dict(re.findall(r"(\w+)=([^&]*)", page.evaluate("location.hash")))


def view(page):
    return page.evaluate("started.then((page) => page.map.view)")


def pixel(page, xy):
    box, at = page.locator("#map").bounding_box(), view(page)
    return (
        box["x"] + box["width"] / 2 + (xy[0] - at["x"]) * at["scale"],
        box["y"] + box["height"] / 2 - (xy[1] - at["y"]) * at["scale"],
    )


def downloaded(page):
    with page.expect_download() as download:
        page.click("#csv")
    return download.value.path().read_bytes()


def trial_places(model, count=60):
    """Anywhere, on and beside gauges, on the border, and on both sides of the 10 km limit."""
    rng, outline = np.random.default_rng(7), model.region.outline_m
    low, high = np.reshape(outline.bounds, (2, 2))
    near = model.network.xy_m[shapely.dwithin(outline, shapely.points(model.network.xy_m), 9000)]
    gauges = rng.choice(near, count)
    rings = [outline.buffer(m, quad_segs=32).boundary for m in (0, 5000, 9980, 10_020)]
    along = [ring.interpolate(rng.random(count // 4), normalized=True) for ring in rings]
    xy = [
        rng.uniform(low, high, (count, 2)),
        gauges + rng.normal(size=(count, 2)) * 10 ** rng.uniform(0, 3.5, (count, 1)),
        *map(shapely.get_coordinates, along),
    ]
    on_gauges = model.network.lonlat[np.isin(model.network.xy_m[:, 0], gauges[:10, 0])]
    return np.vstack([to_lonlat(np.vstack(xy), model.crs), on_gauges])


def compared(page, model, lonlat):
    """At each place that has an answer: the page's answer, the command's row, and their gap."""
    shown = pd.read_json(io.StringIO(page.evaluate(ANSWERS, lonlat.tolist())), precise_float=True)
    answers = SiteEstimates.at(model, lonlat)
    assert (shown["table"].notna() == answers.answered).all()
    design = answers.design(table_durations(model.route.span), PERIODS)
    tables = np.stack([design.depth_mm, design.lower_mm, design.upper_mm], axis=-1)
    gaps = np.zeros(len(lonlat))
    for row in np.flatnonzero(answers.answered):
        ours = np.append(np.array(shown["table"][row], dtype=float), shown.loc[row, IDF].tolist())
        theirs = np.append(tables[row], [answers.fields[name][row] for name in IDF])
        assert (np.isnan(ours) == np.isnan(theirs)).all()
        gaps[row] = np.nanmax(np.abs(ours / theirs - 1))
    return shown, answers, gaps


def require_agreement(page, model, lonlat, within=0.005):
    with speaking("en"):
        shown, answers, gaps = compared(page, model, lonlat)
    assert answers.answered.sum() > len(lonlat) / 2
    assert (gaps < within).all(), gaps.max()
    for ours, theirs in zip(shown["warnings"], answers.warnings, strict=True):
        assert tuple(ours) == theirs
    shown, places = shown[answers.answered], answers.places[answers.answered]
    assert shown["max_error_pct"].to_numpy() == pytest.approx(places["max_error_pct"], abs=0.1)
    assert [gauge["code"] for gauge in shown["gauge"]] == places["nearest_gauge"].tolist()
    assert [gauge["km"] for gauge in shown["gauge"]] == pytest.approx(
        places["nearest_gauge_km"].tolist(), abs=0.002
    )
    largest = [
        rain and LargestRain(rain["code"], rain["name"], rain["km"], rain["depth"], rain["date"])
        for rain in shown["largest"].replace({np.nan: None})
    ]
    for ours, theirs in zip(
        largest, (largest_rain(row) for _, row in places.iterrows()), strict=True
    ):
        assert (ours and vars(ours)) == (theirs and pytest.approx(vars(theirs), abs=0.002))
    return shown, places


def test_the_default_page_agrees_with_idf_everywhere(visit, current):
    atlas, folder = current
    model, page = atlas._model, visit(folder)
    # Two metres to either side of where the greatest reading of all stops being nearby.
    greatest = model.network.lonlat[np.nanargmax(model.network.largest_days[0])]
    rim = [
        Geod(ellps="GRS80").fwd(*greatest, azimuth, metres)[:2]
        for azimuth in range(0, 360, 45)
        for metres in (49_998, 50_002)
    ]
    shown, places = require_agreement(page, model, np.vstack([trial_places(model, 200), rim]))
    assert places["largest_nearby_depth_mm"][-16:].eq(398.7).tolist() == [True, False] * 8
    assert places["largest_nearby_code"].isna().any()
    assert {len(table) for table in shown["table"]} == {16 * len(PERIODS)}
    page.select_option("#theme", value="depth_4320min_100yr_mm")
    expect(page.locator("body")).to_contain_text("Design rainfall in 3 days, T = 100 years")
    assert address(page)["theme"] == "depth_4320min_100yr_mm"


@pytest.mark.parametrize("lang", ["en", "pt"])
def test_the_default_page_reads_and_saves_as_the_command(visit, cli, current, lang):
    page = visit(current[1], f"town=4312609&lang={lang}")
    minutes = (5, 10, 15, 20, 30, 45, 60, 120, 240, 360, 720, 1440, 2880, 4320, 7200, 14_400)
    command = ("idf", "--city", "Muçum", "--lang", lang, *(f"--duration={t}" for t in minutes))
    printed = " ".join(cli(*command).out.split())
    cells = re.findall(r"([\d.,]+) \(([\d.,]+)-([\d.,]+)\)", printed)
    shown = [tuple(re.split(r"\s+|–", td)) for td in page.locator("td").all_text_contents()]
    assert sorted(shown) == sorted(cells)
    facts = zip(*(page.locator(tag).all_inner_texts() for tag in ("dt", "dd")), strict=True)
    assert [f"{label} {text}" in printed for label, text in facts] == [True] * 5
    assert "14400 min" in page.inner_text("#validity")
    assert page.inner_text("#validity").rstrip(".") in printed
    assert page.locator("#curves text").all_text_contents()[1] in ("10 days", "10 dias")

    options = {"sep": ";", "decimal": ","} if lang == "pt" else {}
    run = cli(*command, "--format", "csv", *["--csv-br"] * bool(options))
    ours, theirs = (pd.read_csv(io.BytesIO(raw), **options) for raw in (downloaded(page), run.data))
    same = theirs.columns.drop(["gumbel_location_mm", "gumbel_scale_mm", "warnings"])
    pd.testing.assert_frame_equal(ours[same], theirs[same], rtol=1e-4, atol=0.005)
    assert all(name in ours["credits"][0] for name in ("2024", "ANA", "INMET", "UNIPLU-BR"))


def test_a_link_to_another_edition_says_so(visit, current, state):
    page = visit(state, "town=4314902&lang=en")
    assert page.inner_text("#edition") == "Edition sampaio"
    expect(page.locator("#notes")).to_contain_text('the edition "2024" has the newer ones')
    page.click("#link")
    link = page.input_value("#address").split("#")[1]
    expect(visit(state, link).locator("#message")).to_be_empty()
    newer = visit(current[1], link)
    expect(newer.locator("#message")).to_contain_text('made with the edition "sampaio"')
    expect(newer.locator("#place")).to_have_text("Porto Alegre")
    assert newer.inner_text("#edition") == "2024 edition"


def test_sampaios_page_agrees_with_idf_everywhere(visit, atlas, state):
    far = [[-60, -30], [-48.5, -29], [10, 50], [51.22, 30.03], [-30.03, -51.22], [30.03, 51.22]]
    lonlat = np.vstack([trial_places(atlas._model, 200), far])
    shown, places = require_agreement(visit(state), atlas._model, lonlat)
    for column in ("basin", "municipality"):
        assert shown[column].fillna("").tolist() == places[column].fillna("").tolist()
    said = " ".join(shown["warnings"].sum())
    assert all(words in said for words in ("km outside", "far from any", "extrapol", "suspect"))


def tied(model, lonlat):
    """Where two gauges tie for IDW's last neighbour: the command takes one, and the page both."""
    last = model.route.method.options["neighbours"]
    metres, _ = KDTree(model.network.xy_m).query(to_xy(lonlat, model.crs), k=[last, last + 1])
    return metres[:, 0] == metres[:, 1]


def varied(least):
    """Gauges with L-moments, and with equations of very different shapes."""
    rng, cv = np.random.default_rng(3), least["sd_p24_mm"] / least["mean_p24_mm"]
    c = 8 * (least["longitude"] + 58) * rng.uniform(0.7, 1.3, len(least))
    d = 0.7 + c / 300
    equations = {"idf_a": 0.33 * least["mean_p24_mm"] * (60 + c) ** d, "idf_c": c, "idf_d": d}
    return {
        "gev": least.assign(l_cv=0.53 * cv, l_skewness=rng.normal(0.26, 0.1, len(least))),
        "equations": least[["code", "latitude", "longitude"]].assign(**equations, idf_b=cv * 0.6),
    }


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize(
    "options",
    [
        {"method": "idw", "power": 0.5, "neighbours": 3, "disaggregation": "bell"},
        {"method": "idw", "route": "coefficients", "crs": 31981},
        {"method": "idw", "route": "intensities", "stations": "equations"},
        {"method": "pykrige", "drift": "linear", "disaggregation": "cetesb"},
        {"method": "idw", "edition": "2024"},
        {"method": "idw", "route": "coefficients", "edition": "2024"},
        {"distribution": "gev", "edition": "2024"},
        {"method": "pykrige", "route": "coefficients"},
        {"method": "pykrige", "route": "intensities"},
        {"route": "coefficients", "crs": 29191},  # on another datum
        {"route": "intensities", "stations": "equations"},
        {"distribution": "gev", "stations": "gev"},
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
def test_each_method_and_route_agrees_with_idf(visit, tmp_path, least, options):
    stations = varied(least).get(options.get("stations"))
    gauges = {"edition": "sampaio"} if stations is None else {}
    atlas = Atlas.fit(**gauges | options | {"stations": stations}, region="U070")
    page, model = visit(built(atlas, tmp_path)), atlas._model
    lonlat = trial_places(model)
    exact = options.get("method") == "idw" and ~tied(model, lonlat)
    require_agreement(page, model, lonlat, within=np.where(exact, 1e-4, 0.005))
    search(page, "Dom Pedrito")
    table = atlas.at(city="Dom Pedrito").table(duration_min=table_durations(model.route.span))
    written = pd.read_csv(io.BytesIO(downloaded(page)))
    pd.testing.assert_frame_equal(written[table.columns], table, check_dtype=False, rtol=1e-4)
    assert page.is_visible("#no-limits") == table["lower_mm"].isna().all()
    assert page.inner_text("#validity").endswith(f"% from {model.route.summarised()}.")
    keys = page.eval_on_selector_all("#theme option", "(all) => all.map(({ value }) => value)")
    assert {*keys, "idf_equation"} == {path.stem for path in tmp_path.glob("rasters/*.tif")}


def elsewhere(lon, lat, across_deg, count=25):
    rng = np.random.default_rng(5)
    east, north = rng.uniform(-0.5, 0.5, (2, count))
    mean = 70 * np.exp(0.4 * east + 0.2 * np.sin(9 * north))
    position = {"longitude": lon + across_deg * east, "latitude": lat + across_deg * north}
    statistics = {"mean_p24_mm": mean, "sd_p24_mm": mean * (0.3 + 0.2 * north), "n_years": 60}
    return pd.DataFrame({"code": [f"G{n}" for n in range(count)], **position, **statistics})


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize(("lon", "lat", "crs"), [(5.7, 50.9, 28992), (15.6, 82.0, None)])
def test_a_small_region_elsewhere(visit, tmp_path, lon, lat, crs):
    atlas = Atlas.fit(elsewhere(lon, lat, 0.2), crs=crs)
    page = visit(built(atlas, tmp_path, resolution_km=0.5))
    require_agreement(page, atlas._model, trial_places(atlas._model))
    search(page, "g7")
    expect(page.locator("#facts")).to_contain_text("G7, at 0.0 km")
    search(page, "Porto Alegre")
    expect(page.locator("#message")).to_contain_text("was not found")
    assert page.locator("#layers label:visible").all_inner_texts() == ["Isolines", "Gauges"]


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_a_page_with_too_little_room_says_where_it_is_rough(visit, tmp_path, monkeypatch):
    atlas = Atlas.fit(elsewhere(5.7, 50.9, 2, count=100), method="pykrige")
    monkeypatch.setattr(_page, "MOST_BYTES", 200_000)
    monkeypatch.setattr(_page_shapes, "_THEME_BYTES", 6000)
    with pytest.warns(InputWarning, match=r"index.html: .* is up to [\d.]+% from regional idf"):
        page = visit(built(atlas, tmp_path, resolution_km=2))
    shown, _, gaps = compared(page, atlas._model, trial_places(atlas._model, 200))
    warned = np.array(["from the atlas's own" in " ".join(notes) for notes in shown["warnings"]])
    assert (gaps > 0.005).any()
    assert warned[gaps > 0.005].all()
    expect(page.locator("#theme-note")).to_contain_text("the rasters have the detail")


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_idw_says_where_gauges_that_share_a_point_leave_it_in_doubt(visit, tmp_path):
    stations = elsewhere(5.7, 50.9, 2)
    twins = stations[:8].assign(code=list("abcdefgh"), mean_p24_mm=110)
    atlas = Atlas.fit(pd.concat([stations, twins]), method="idw", neighbours=4)
    page = visit(built(atlas, tmp_path))
    shown, answers, gaps = compared(page, atlas._model, trial_places(atlas._model))
    warned = np.array(["gauges tie" in " ".join(notes) for notes in shown["warnings"]])
    assert warned.any()
    assert (warned == (gaps > 0.005)).all()
    named = [gauge["code"] for gauge in shown["gauge"].dropna()]
    assert named == answers.places["nearest_gauge"].dropna().tolist()


def test_a_town_reads_as_the_command_prints_it(visit, cli, atlas, state):
    page = visit(state, "lang=pt")
    for typed in ("SANTANA do livramento - RS", "sao jose do norte", "4314902"):
        printed = cli("idf", "--city", typed, "--lang", "pt", "--edition", "sampaio")
        search(page, typed)
        assert f"{page.inner_text('#place')} (lat" in printed.out
        assert page.get_attribute("#equation", "aria-label") in printed.out
        assert page.inner_text("#validity").rstrip(".") in printed.out
        cells = re.findall(r"([\d,]+) \(([\d,]+)-([\d,]+)\)", printed.out)
        assert len(cells) == 144
        shown = [tuple(re.split(r"\s+|–", td)) for td in page.locator("td").all_text_contents()]
        assert sorted(shown) == sorted(cells)
        notes = page.locator("#warnings li, #notes li").all_inner_texts()
        with speaking("pt"):
            reminders = atlas._model.reminders(with_basin=True)
        flagless = printed.err.replace(" Peça-a com --edition 2024.", "")
        said = [line.split(": ", 1)[1] for line in flagless.splitlines()]
        assert notes == [*(text for text in said if " (lat " not in text), *reminders]


def test_a_name_is_never_guessed(visit, state):
    page = visit(state, "town=4314902&lang=en")
    search(page, "Pelotsa")
    expect(page.locator("#result")).to_be_hidden()
    page.get_by_role("button", name="Pelotas").click()
    expect(page.locator("#place")).to_have_text("Pelotas")
    page.fill("#query", "santa mar")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#place")).to_have_text("Santa Maria")
    page.fill("#query", "ijui")
    page.get_by_role("option", name="Ijuí (town)", exact=True).click()
    expect(page.locator("#place")).to_have_text("Ijuí")


def test_coordinates_as_people_type_them(visit, state):
    page = visit(state)
    pairs = [
        ("-30,03", "-51,22"),
        ("−30.03", "−51.22"),
        ("30°01'48\"S", "51°13'12\"W"),
        ("30º 01′ 48,5″ sul", "51º 13′ 12,5″ oeste"),
        ("S 30 01 48", "O 51 13 12"),
        ("-30 01.8", "-51 13.2"),
    ]
    for lat, lon in pairs:
        meant = {"lat": as_degrees(lat, "latitude"), "lon": as_degrees(lon, "longitude")}
        texts = [f"{lat}{mark}{lon}" for mark in (" ", "; ", ", ", ",", " / ")]
        texts += [f"lat {lat}; lon {lon}", f"Longitude: {lon} Latitude: {lat}"]
        for found in page.evaluate("(texts) => texts.map(positionOf)", texts):
            assert found == pytest.approx(meant), (lat, lon)
    wrong = ["-30,03", "30°61'S 51°W", "-30N -51", "30S 51S", "30,03,51", "1 2 3"]
    wrong += ["-30,03; -51 22", "-30.03 -51 10", "-30 -51 13", "-30 5 -51"]
    pasted = ["30°01’48”S e 51°13’12”O", "Lat. -30,03 Long. -51,22.", "\u200e-30.03, -51°13'12\""]
    for found in page.evaluate("(texts) => texts.map(positionOf)", pasted):
        assert found == pytest.approx({"lat": -30.03, "lon": -51.22})
    assert page.evaluate("(texts) => texts.map(positionOf)", wrong) == [None] * len(wrong)
    metres = dict.fromkeys(
        ["478000 6677000", "22J 478000 6677000", "478.000,0; 6.677.000,0"], "UTM"
    )
    for text, words in (metres | {"-30,03": "cannot be read", "3051011": "not found"}).items():
        search(page, text)
        expect(page.locator("#message")).to_contain_text(words)
    search(page, "51,22 30,03")
    expect(page.locator("#message")).to_contain_text("Swapped and with minus signs")
    page.get_by_role("button", name="Use lat -30.0300; lon -51.2200").click()
    expect(page.locator("#place")).to_have_text("Porto Alegre")
    expect(page.locator("#place")).to_be_focused()
    expect(page.locator("#query")).to_be_empty()


def test_a_gauge_named_after_a_distant_town_is_a_choice(visit, state):
    page = visit(state)
    search(page, "Harmonia")
    expect(page.locator("#message button")).to_have_text(
        ["Harmonia (town)", "03056006 HARMONIA (gauge)"]
    )
    search(page, "Porto Alegre, RS, Brasil")
    expect(page.locator("#place")).to_have_text("Porto Alegre")


def test_coordinates_are_found_among_any_words(visit, state):
    page = visit(state)
    texts = [
        """Latitude 29°27'07,6" S e Longitude 52°07'24,2" W""",
        """29°27'07,6" Sul e 52°07'24,2" Oeste""",
        """Longitude: -52°07'24,200", Latitude: -29°27'07,600" e Altitude: 85,32 m""",
        """Inicia no vértice M-01, de coordenadas 29°27'07,6"S e 52°07'24,2"W, e segue por 120,5
        m"
        """
        "https://www.google.com/maps/@-29.452111,-52.123389,15z",
        "https://www.google.com/maps/place/X/@-29.1,-52.5,9z/data=!3m1!4b1!3d-29.452111!4d-52.123389",
    ]
    for text in texts:
        search(page, "Canoas")
        search(page, text)
        expect(page).to_have_url(re.compile(r"lat=-29\.4521\d*&lon=-52\.123[34]"))
    for text in (
        "Caxias do Sul, Rio Grande do Sul",
        "R. Sinimbu, 1000 - Centro, Caxias do Sul - RS, 95020-001",
    ):
        search(page, "Canoas")
        search(page, text)
        expect(page.locator("#place")).to_have_text("Caxias do Sul")
    page.go_back()
    expect(page.locator("#place")).to_have_text("Canoas")


def test_it_starts_in_the_browsers_language_and_offers_labelled_headings(visit, atlas, tmp_path):
    write_atlas(atlas, tmp_path, resolution_km=25, maps=False)
    page = visit(tmp_path, "town=4314902", locale="pt-BR", viewport={"width": 390, "height": 800})
    with page.expect_download() as download:
        page.click("#sheet")
    assert "Duração (min)" in download.value.path().read_text("utf-8-sig").splitlines()[0]
    page.get_by_role("button", name="Copiar link").click()
    expect(page.locator("body")).to_contain_text("computador")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    expect(visit(tmp_path, "", locale="de-DE").locator("html")).to_have_attribute("lang", "en")


def test_a_click_inside_and_outside_the_state(visit, cli, state):
    page = visit(state)
    seat = layer("seats").to_crs(5880).set_index("name").geometry["Alegrete"]
    page.mouse.click(*pixel(page, (seat.x, seat.y)))
    expect(page.locator("#place")).to_have_text("Alegrete")
    place = ("--lat", address(page)["lat"], "--lon", address(page)["lon"], "--edition=sampaio")
    assert (float(place[1]), float(place[3])) == pytest.approx((-29.78, -55.79), abs=0.02)
    for lang, options in {"en": {}, "pt": {"sep": ";", "decimal": ","}}.items():
        page.click(f"#languages [value={lang}]")
        run = cli("idf", *place, "--lang", lang, "--format", "csv", *["--csv-br"] * bool(options))
        data = downloaded(page)
        assert data.startswith(b"\xef\xbb\xbf") == bool(options)
        ours, theirs = (pd.read_csv(io.BytesIO(raw), **options) for raw in (data, run.data))
        assert len(ours.columns) == 23
        expected = theirs[ours.columns.drop(["warnings", "credits"])]
        pd.testing.assert_frame_equal(ours[expected.columns], expected, rtol=0.005)
        assert "2006" in ours["warnings"][0]

    page.mouse.click(*pixel(page, (seat.x - 100_000, seat.y + 200_000)))
    expect(page.locator("#result")).to_be_hidden()
    refused = cli(
        "idf", "--lat", address(page)["lat"], "--lon", address(page)["lon"], "--lang", "pt"
    )
    assert refused.refuses("fora da região", page.inner_text("#message"))


def test_a_link_reopens_the_place_theme_and_language(visit, state):
    page = visit(state)
    for typed in ("Bagé", "30°01'48,3\"S 51°13'12\"O"):
        search(page, typed)
        page.select_option("#theme", "cv")
        page.get_by_role("button", name="Português").click()
        page.click("#link")
        again = visit(state, page.input_value("#address").split("#")[1])
        assert again.input_value("#theme") == "cv"
        assert again.get_attribute("html", "lang") == "pt-BR"
        for part in ("#position", "#equation", "#depth"):
            assert again.inner_text(part) == page.inner_text(part)
    page.evaluate("location.hash = 'lat=x&lon=&theme=constructor&lang=fr'")
    expect(page.locator("#message")).to_contain_text("was not found")


def test_the_map_has_the_rasters_classes(visit, state):
    page = visit(state)
    for box in page.locator("#layers input").all():
        box.uncheck()
    water = layer("lagoons").to_crs(5880).union_all()
    land = (layer("state").to_crs(5880).geometry[0] - water).buffer(-6000)
    for theme in ("depth_60min_10yr_mm", "uncertainty_pct"):
        page.select_option("#theme", theme)
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        legend = page.eval_on_selector_all(
            "#legend i", "(all) => all.map((i) => [i.title, i.style.backgroundColor])"
        )
        spans = {colour: re.findall(r"[\d.]+", title) for title, colour in legend}
        with rasterio.open(state / f"rasters/{theme}.tif") as raster:
            values = raster.read(1, masked=True)
            xy = np.transpose(raster.xy(*np.nonzero(~values.mask)))
        inland = shapely.contains_xy(land, *xy.T)
        pixels = np.transpose(pixel(page, xy[inland].T)).astype(int).tolist()
        found = [spans.get(f"rgb{picture.getpixel(at)}", [np.nan] * 2) for at in pixels]
        (low, high), true = np.array(found, dtype=float).T, values.compressed()[inland]
        assert np.isnan(low).mean() < 0.15  # blends, along the edges of classes
        assert ((true < low) | (true > high)).mean() < 0.002
    page.select_option("#theme", "idf_c")
    expect(page.locator("#theme-note")).to_contain_text("8.908 min over the whole region")


def test_mouse_and_keyboard_move_the_map(visit, state):
    page = visit(state)
    whole = view(page)
    point = (whole["x"] + 90_000, whole["y"] + 50_000)
    x, y = pixel(page, point)
    page.mouse.move(x, y)
    page.mouse.wheel(0, -250)
    page.mouse.down()
    page.mouse.move(x - 40, y + 30, steps=3)
    page.mouse.up()
    assert view(page)["scale"] == pytest.approx(2 * whole["scale"])
    assert pixel(page, point) == pytest.approx((x - 40, y + 30), abs=2)
    expect(page.locator("#result")).to_be_hidden()

    page.focus("#query")
    for key in ("Tab", "Tab", "Home", "+", "ArrowUp", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#cross")).to_be_visible()
    north = [[whole["x"], whole["y"] + 50 / 1.5 / whole["scale"]]]
    chosen = [float(address(page)[axis]) for axis in ("lon", "lat")]
    expected = gpd.points_from_xy(*np.transpose(north), crs=5880).to_crs(4674)[0]
    assert chosen == pytest.approx([expected.x, expected.y], abs=1e-4)
    assert "i = " in page.text_content("#status")
    controls = page.locator("body").aria_snapshot()
    assert not re.search(r"(?m)- (button|combobox|checkbox|application|img)(:| \[|$)", controls)


def test_on_a_phone(visit, state):
    page = visit(state, "lang=pt", **PHONE)
    whole, box = view(page), page.locator("#map").bounding_box()
    x, y = box["width"] / 2, box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("Start", 30), ("Move", 60), ("Move", 90), ("End", 0)):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1) if apart]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    assert view(page)["scale"] == pytest.approx(3 * whole["scale"])
    expect(page.locator("#result")).to_be_hidden()
    page.touchscreen.tap(x, y)
    page.get_by_role("button", name="Ver o resultado").tap()
    expect(page.locator("#equation")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("edition", ["sampaio", "2024"])
def test_a_place_prints_on_one_sheet(visit, state, current, edition):
    # Out at sea, where the warnings take the most room.
    page = visit(state if edition == "sampaio" else current[1], "lat=-31.84&lon=-51.5&lang=pt")
    assert page.locator("#warnings li").count() == 3
    (sheet,) = pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages
    text = " ".join(sheet.extract_text().split())
    own = ["2006", "Sampaio"] if edition == "sampaio" else ["10 dias", "INMET", "UNIPLU"]
    for words in ("Altura de chuva", "Intensidade (mm/h)", "Curvas IDF", f"Edição {edition}", *own):
        assert words in text
    assert "Baixar" not in text
    assert len(sheet.images) == 1


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
def test_users_text_stays_text(visit, tmp_path, least):
    evil = "</script><script>alert(1)</script><img src=x onerror=alert(2)><!--{km}$&\"';"
    names = ["<script>", evil, *least["code"][2:]]
    codes = ["=1+1", "</script>", *least["code"][2:]]
    stations = least.assign(name=names, code=codes, flags="suspect")
    stations.loc[2, ["latitude", "longitude"]] = stations.loc[3, ["latitude", "longitude"]]
    stations.loc[2, "code"] = "</script><b>"
    gpd.GeoSeries(
        [shapely.MultiPoint(stations[["longitude", "latitude"]][:2].to_numpy()).buffer(0.2)],
        crs=4674,
    ).to_file(tmp_path / "near.gpkg")
    model = Atlas.fit(stations, region=tmp_path / "near.gpkg")._model
    # No file or basin can bring these names on every system, so they are put in by hand.
    object.__setattr__(model.region, "name", f"</title>{evil}"[:80])
    object.__setattr__(model.basins, "frame", model.basins.frame.assign(name=evil))
    folder = built(Atlas(model), tmp_path, resolution_km=5)
    assert "<script>alert" not in (folder / "index.html").read_text(encoding="utf-8")
    page = visit(folder)
    assert page.title() == page.inner_text("h1") == f"Design rainfall: {model.region.name}"
    for code, name in zip(codes[:2], names[:2], strict=True):
        page.fill("#query", name)
        page.get_by_role("option", name=f"{code} {name}").click()
        assert f"The nearest gauge, {code} {name}, has" in page.inner_text("#warnings")
        assert f"{evil} (approximate" in page.inner_text("#facts")
        assert "</script><b> = " in page.inner_text("#notes")
        written = pd.read_csv(io.BytesIO(downloaded(page)))
        assert set(written["nearest_gauge"]) == {code.replace("=", "'=")}
        assert name in written["warnings"][0]
    search(page, f"x{evil}")
    expect(page.locator("#message")).to_contain_text(evil)
    assert (page.locator("script").count(), page.locator("img").count()) == (4, 0)
