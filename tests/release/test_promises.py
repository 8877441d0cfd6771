"""What releases 0.1 and 0.2.0 answered and stored is still answered and opened."""

import json
import re

import pytest

import regional
from tests.release import frozen_0_2
from tests.release.frozen import OF_BUNDLED_GAUGES, OTHERS, STORED, answer

_FREE = {"warnings", "notes", "regional_version"}  # sentences may be reworded
# What 0.2.0 gave beyond 100 years was too low. tests/studies/test_rare_and_frequent_rain.py has the
# right values.
_CORRECTED = re.compile(
    r"idf_rare\.json\.design\[1\]\.\w+_mm(_h)?|idf_observed\.(json|csv)\..*upper_yr.*"
)
_FOLDERS = {"atlas", "map", "atlas.json", "map.json"}


def assert_kept(old, new, where):
    """Every key that there was, with its value. Further keys are allowed."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{where}.{key}"
            if key == "files" and where in _FOLDERS:  # a folder may gain files, as keys
                assert [name for name in new[key] if name in value] == value, where
            elif key not in _FREE:
                assert_kept(value, new[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{where}[{index}]")
    elif _CORRECTED.fullmatch(where):
        assert new != old and new == pytest.approx(old, rel=0.1), where
    elif isinstance(old, float):
        # Variograms are fitted by a search, whose last digits follow the processor.
        assert new == pytest.approx(old, rel=1e-6, abs=1e-9), where
    else:
        assert new == old, where


@pytest.mark.parametrize("name", OF_BUNDLED_GAUGES | OTHERS)
def test_a_command_gives_what_it_gave(name, cli, tmp_path):
    def run(*words):
        result = cli(*words)
        assert result.status == 0, result.err
        return result.out

    old = json.loads((STORED / f"{name}.json").read_bytes())
    command = OTHERS.get(name) or f"{OF_BUNDLED_GAUGES[name]} --edition sampaio"
    assert_kept(old, answer(run, command, tmp_path), name)


@pytest.mark.parametrize("name", frozen_0_2.COMMANDS)
def test_a_command_gives_what_it_gave_in_0_2(name, tmp_path):
    old = json.loads((frozen_0_2.STORED / f"{name}.json").read_bytes())
    assert_kept(old, frozen_0_2.given_by(name, tmp_path), name)


def test_every_flag_name_and_argument_of_0_2_is_kept():
    old = json.loads((frozen_0_2.STORED / "public_names.json").read_bytes())
    assert_kept(old, frozen_0_2.public_names(), "public")


def test_no_key_that_had_a_number_is_null_in_the_new_edition(cli, tmp_path):
    def kinds(data, where=""):
        if isinstance(data, dict):
            return {k for key, value in data.items() for k in kinds(value, f"{where}.{key}")}
        if isinstance(data, list):
            return {k for value in data for k in kinds(value, where)}
        return set() if data is None else {where}

    for name in ("idf", "idf_idw", "idf_points", "idf_area", "idf_peak_flow", "storm"):
        new = answer(lambda *words: cli(*words).out, OF_BUNDLED_GAUGES[name], tmp_path)
        assert kinds(json.loads((STORED / f"{name}.json").read_bytes())) <= kinds(new), name


@pytest.mark.filterwarnings("ignore::regional.InputWarning")
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg"])
def test_a_stored_station_table_opens_whole(suffix):
    stored = regional.load_stations(STORED / f"stations.{suffix}")
    fitted = regional.fit_stations(STORED / "maxima.csv")
    header = (STORED / "stations.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")
    assert set(header) - {"latitude", "longitude"} <= set(stored.columns) & set(fitted.columns)
    assert list(stored["code"]) == list(fitted["code"])
    for column in ("n_years", "mean_p24_mm", "sd_p24_mm", "idf_a", "l_cv", "last_year"):
        assert list(stored[column].astype(float)) == pytest.approx(list(fitted[column]), rel=1e-6)
