"""From users' files to fitted gauges."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from regional._errors import InputError
from regional._language import listing, number, say
from regional.gauges._gauge import Gauge
from regional.gauges._loading import load_stations, slipped
from regional.gauges._maxima import years_of
from regional.gauges._screening import neighbours_wetness, screen
from regional.gauges._settings import Settings, require_to_apply
from regional.readers._basins import current_basins
from regional.readers._batch import read_gauges
from regional.readers._inventory import Position, read_inventory
from regional.readers._series import ANNUAL, Series
from regional.spatial import _boundaries
from regional.spatial._crs import distance_km

_MOVED_KM = 5
_LISTED = 8


@dataclass(frozen=True, eq=False)
class Study:
    """Every gauge that the files hold, fitted or not, and the files that were passed over."""

    settings: Settings
    gauges: list[Gauge]
    skipped: list[str]
    files: list[Path]

    @classmethod
    def of(
        cls,
        paths: Sequence[str | os.PathLike[str]],
        settings: Settings,
        *,
        inventory: str | os.PathLike[str] | None = None,
        columns: Mapping[str, str] | None = None,
        progress: Callable[[str, float], None] = lambda _task, _share: None,
    ) -> "Study":
        """It fails only if no gauge can be fitted."""
        listed = {} if inventory is None else read_inventory(inventory)
        batch = read_gauges(
            paths, columns=columns or {}, progress=lambda task, share: progress(task, 0.6 * share)
        )
        bundled = _bundled_positions()
        gauges: list[Gauge] = []
        for series in batch.series:
            progress(series.code, 0.6 + 0.15 * len(gauges) / len(batch.series))
            gauges.append(
                _gauge(series, listed.get(series.code), bundled.get(series.code), settings)
            )
        if gauges:
            require_to_apply(
                settings.keep,
                settings.exclude,
                lambda: (
                    (g.code, y) for g in gauges for y in g.years.year[~np.isnan(g.years.max_mm)]
                ),
            )
        lonlat = np.array([[g.longitude, g.latitude] for g in gauges]).reshape(-1, 2)
        gauges = _located(gauges, lonlat)
        around = neighbours_wetness([gauge.years for gauge in gauges], lonlat)
        for index, (gauge, neighbours) in enumerate(zip(gauges, around, strict=True)):
            progress(gauge.code, 0.75 + 0.25 * index / len(gauges))
            gauges[index] = gauge.fitted(
                screen(gauge.code, gauge.years, neighbours, settings), settings
            )
        ordered = sorted(gauges, key=lambda gauge: gauge.code)
        best = [_best(list(group)) for _, group in groupby(ordered, lambda gauge: gauge.code)]
        study = cls(settings, best, batch.skipped, batch.files)
        if not study.fitted:
            reasons = [*study.refusals(), *study.skipped]
            more = [f"(+{len(reasons) - _LISTED})"] * (len(reasons) > _LISTED)
            nothing = say("No gauge could be fitted.", "Nenhum posto pôde ser ajustado.")
            raise InputError("\n".join([nothing, *reasons[:_LISTED], *more]))
        return study

    @property
    def fitted(self) -> list[Gauge]:
        return [gauge for gauge in self.gauges if gauge.fit is not None]

    def used_files(self) -> list[Path]:
        """Those that gave a gauge, whole or through a sheet or a member."""
        sources = {source.split(" [")[0] for gauge in self.gauges for source in gauge.sources}
        return [path for path in self.files if str(path) in sources or path.suffix == ".zip"]

    def refusals(self) -> list[str]:
        return [f"{gauge.label}: {gauge.refusal}" for gauge in self.gauges if gauge.refusal]

    def assumptions(self) -> list[str]:
        """How each kind of record was turned into 24-hour depths."""
        kinds, factor = {gauge.record for gauge in self.fitted}, number(self.settings.daily_factor)
        said = {
            "daily": say(
                f"Daily readings were multiplied by {factor} to give 24-hour depths.",
                f"As leituras diárias foram multiplicadas por {factor} para dar alturas de 24 h.",
            ),
            "maxima": say(
                f"Annual maxima were taken as daily readings, and multiplied by {factor}. "
                "If they are true 24-hour depths, add --maxima 24h.",
                "As máximas anuais foram tomadas como leituras diárias, e multiplicadas "
                f"por {factor}. "
                "Se já são alturas de 24 h, acrescente --maxima 24h.",
            )
            if self.settings.maxima == "daily"
            else say(
                "Annual maxima were taken as true 24-hour depths, with no factor.",
                "As máximas anuais foram tomadas como alturas de 24 h, sem fator.",
            ),
            "recording": say(
                "Recording gauges were fitted from their own maxima by duration, with Weiss's "
                "factor. Their equations do not hold below the record's step.",
                "Os pluviógrafos foram ajustados pelas próprias máximas de cada duração, com o "
                "fator de Weiss. As equações não valem abaixo do passo do registro.",
            ),
        }
        return [text for kind, text in said.items() if kind in kinds]

    def warnings(self) -> list[str]:
        """What was passed over, and what the user should look at: a line for each kind."""
        not_fitted = say("Not fitted: ", "Sem ajuste: ")
        passed = say("Passed over: ", "Ignorado: ")
        lines = [passed + text for text in self.skipped] + [
            not_fitted + text for text in self.refusals()
        ]
        if unplaced := [gauge.code for gauge in self.fitted if not gauge.placed]:
            codes = ", ".join(unplaced)
            lines.append(
                say(
                    f"No position, so no place in a basin or an atlas; add --inventory: {codes}",
                    f"Sem posição, ficam fora de bacias e atlas; acrescente --inventory: {codes}",
                )
            )
        headings = {
            "short_record": say("Fewer than 30 years", "Menos de 30 anos"),
            "suspect": say("An unusual mean or cv", "Média ou cv incomum"),
            "gappy": say(
                "Many incomplete years kept, so the fit runs high",
                "Muitos anos incompletos mantidos, o que eleva o ajuste",
            ),
            "outlier": say("Outliers, which were kept", "Valores atípicos, que foram mantidos"),
            "trend": say("A trend in the maxima", "Tendência nas máximas"),
        }
        for flag, heading in headings.items():
            if codes_found := [g.code for g in self.fitted if flag in dict(g.findings)]:
                lines.append(f"{heading}: {listing(codes_found, most=_LISTED)}")
        remarked = [
            f"{g.code} ({year_list})"
            for g in self.fitted
            if (
                year_list := listing(
                    (y for y in g.years.year[g.used] if g.years.remarks[y]), most=3
                )
            )
        ]
        if remarked:
            heading = say(
                "Impossible, accumulated, doubtful or estimated values",
                "Valores impossíveis, acumulados, duvidosos ou estimados",
            )
            lines.append(f"{heading}: {listing(remarked, most=_LISTED)}")
        noted = [gauge for gauge in self.fitted if gauge.notes]
        lines += [f"{gauge.code}: {note}" for gauge in noted[:_LISTED] for note in gauge.notes]
        if others := ", ".join(gauge.code for gauge in noted[_LISTED:]):
            heading = say(
                "More notes from reading; see the report", "Mais notas de leitura; veja o relatório"
            )
            lines.append(f"{heading}: {others}")
        if self.settings.maxima == "24h" and all(g.record != "maxima" for g in self.gauges):
            lines.append(
                say(
                    "--maxima is for tables of annual maxima, and there is none. See "
                    "--daily-factor.",
                    "--maxima vale para tabelas de máximas anuais, e não há nenhuma. Veja "
                    "--daily-factor.",
                )
            )
        return lines


def _bundled_positions() -> dict[str, Position]:
    return {
        row.code: Position(
            longitude=row.geometry.x,
            latitude=row.geometry.y,
            name=row.name,
            municipality=row.municipality,
            altitude_m=row.altitude_m,
        )
        for row in load_stations().itertuples()
    }


def _gauge(
    series: Series, listed: Position | None, bundled: Position | None, settings: Settings
) -> Gauge:
    """The file's own position comes first, then the inventory's, then the bundled gauge's."""
    known: list[Series | Position] = [place for place in (series, listed, bundled) if place]
    placed = [
        [p.longitude, p.latitude] for p in known if np.isfinite([p.longitude, p.latitude]).all()
    ]
    notes = list(series.notes)
    while placed and (slipped(np.array(placed[:1]))[0] or not any(placed[0])):
        lon, lat = map(number, placed.pop(0))
        notes.append(
            say(
                f"latitude {lat}, longitude {lon} seem swapped, unsigned or empty, and are "
                "not used",
                f"latitude {lat}, longitude {lon} parecem trocadas, sem sinal ou vazias; "
                "não são usadas",
            )
        )
    if listed and len(placed) > 1 and np.isfinite(series.latitude):
        apart = distance_km(np.array(placed[:1]), np.array(placed[1:2]))[0]
        if apart > _MOVED_KM:
            notes.append(
                say(
                    f"the inventory puts it {apart:.0f} km from the file's position, which is used",
                    f"o inventário o põe a {apart:.0f} km da posição do arquivo, que é a usada",
                )
            )
    if series.step_min == ANNUAL and settings.water_year_start != 1:
        notes.append(
            say(
                "its maxima are already annual, so --water-year-start does not apply",
                "as máximas já são anuais, e --water-year-start não se aplica",
            )
        )
    longitude, latitude = placed[0] if placed else (np.nan, np.nan)
    return Gauge(
        code=series.code,
        name=next((place.name for place in known if place.name), ""),
        municipality=next((p.municipality for p in (listed, bundled) if p and p.municipality), ""),
        basin="",
        longitude=longitude,
        latitude=latitude,
        altitude_m=next((p.altitude_m for p in known if -500 <= p.altitude_m <= 9000), np.nan),
        step_min=series.step_min,
        sources=series.sources,
        notes=tuple(notes),
        years=years_of(series, settings),
    )


def _located(gauges: list[Gauge], lonlat: np.ndarray) -> list[Gauge]:
    """With the basin and the municipality of their position, where that is in the state."""
    lonlat = np.nan_to_num(lonlat)
    basins = _boundaries.containing(current_basins().frame, "code", lonlat)
    towns = _boundaries.containing(_boundaries.layer("municipalities"), "name", lonlat)
    return [
        replace(gauge, basin=basin or "", municipality=town or gauge.municipality)
        for gauge, basin, town in zip(gauges, basins, towns, strict=True)
    ]


def _best(records: list[Gauge]) -> Gauge:
    """Of one gauge's records at different steps, the finest that could be fitted."""
    best, *others = sorted(records, key=lambda g: (g.fit is None, g.step_min == ANNUAL, g.step_min))
    if not others:
        return best
    files = listing(source for gauge in others for source in gauge.sources)
    ours, theirs = best.used.sum(), max(gauge.used.sum() for gauge in others)
    note = say(
        f"its {ours} years at the finest step are used, and not {theirs} at another: {files}",
        f"usam-se os {ours} anos do passo mais fino, e não os {theirs} de outro passo: {files}",
    )
    place = next((gauge for gauge in (best, *others) if gauge.placed), best)
    where = {key: getattr(place, key) for key in ("longitude", "latitude", "basin", "municipality")}
    return replace(best, notes=(*best.notes, note), **where)
