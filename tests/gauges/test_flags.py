"""Free text in a table's flags, and dashes for its codes."""

import pandas as pd
import pytest

import regional
from regional.gauges._columns import flagged, settled
from regional.gauges._loading import checked_stations, excluded_by_user, exclusion_notes

LEFT_OUT = [
    *("excluded", "Excluído", "excluida", "excluir", "excluded suspect", "excluded: no data"),
    *(
        "no data, excluded",
        "not reliable, excluded",
        "excluído - não confiável",
        "no_position excluded",
    ),
    *("excluded in 2019", "not suspect; excluded", "falhas no registro: excluído"),
]
USED = [
    *("not excluded", "NÃO EXCLUÍDO", "nao excluida", "não foi excluído", "não excluir"),
    *("do not exclude", "don't exclude", "should not be excluded", "no longer excluded"),
    *("non-excluded", "never excluded", "excluded: no", "excluded=false", "excluído? não"),
    *("not suspect or excluded", "neither suspect nor excluded", "não suspeito nem excluído"),
    *("anos excluídos", "unexcluded", ""),
]


@pytest.mark.parametrize("text", [*LEFT_OUT, *USED])
def test_a_flag_leaves_a_gauge_out_only_if_it_says_so(text):
    table = pd.DataFrame({"flags": [settled(text)]})
    assert flagged(table, "excluded")[0] == (text in LEFT_OUT)
    assert settled(settled(text)) == settled(text)


@pytest.mark.parametrize("text", ["not suspect", "não é suspeito", "neither suspect nor excluded"])
def test_nor_is_a_gauge_suspect_that_is_said_not_to_be(text):
    assert not flagged(pd.DataFrame({"flags": [settled(text)]}), "suspect")[0]


def test_every_gauge_that_a_users_flag_leaves_out_is_named():
    stations = regional.load_stations()
    assert exclusion_notes(excluded_by_user(stations)) == []
    stations.loc[:19, "flags"] = ["excluded", "not excluded"] * 10
    (note,) = exclusion_notes(excluded_by_user(checked_stations(stations)))
    assert [code in note for code in stations["code"][:20]] == [True, False] * 10


def test_a_gauge_that_is_not_excluded_counts_in_the_atlas(least):
    least.loc[0, ["mean_p24_mm", "sd_p24_mm"]] = 160, 48
    place = {"lat": least["latitude"][0], "lon": least["longitude"][0]}

    def mean(flags):
        table = least.assign(flags=[flags] + [""] * (len(least) - 1))
        return regional.Atlas.fit(table, method="idw").at(**place).mean_p24_mm

    assert mean("não excluído") == pytest.approx(160)


def test_loading_alters_no_flag_so_that_a_stored_atlas_keeps_its_hash(least):
    assert set(regional.load_stations(least.assign(flags="not excluded"))["flags"]) == {
        "not excluded"
    }


@pytest.mark.parametrize("dash", ["-", "--", "–", "s/n"])
def test_gauges_with_a_dash_for_a_code_are_told_apart_by_their_rows(least, tmp_path, dash):
    least.loc[[0, 2], "code"] = dash
    least[:4].to_csv(tmp_path / "s.csv", index=False)
    codes = regional.load_stations(tmp_path / "s.csv")["code"]
    assert list(codes) == ["#2", least["code"][1], "#4", least["code"][3]]
