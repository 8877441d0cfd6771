"""One gauge of a study: its place, its years, the verdict on each, and its fit or why it has
none.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from regional._language import listing, number, option, say
from regional._messages import InputError, note, refusal
from regional._paths import SAMPAIO, current_edition
from regional.frequency._tests import require_one_unit, unit_change
from regional.gauges._climate import Trend, to_climate
from regional.gauges._fitting import (
    GaugeFit,
    day_factor,
    findings_of,
    fit_daily,
    fit_recording,
    odd_mean,
    weiss_factor,
)
from regional.gauges._loading import load_stations
from regional.gauges._maxima import AnnualMaxima, storm_years_notes, years_of
from regional.gauges._screening import LEAST_COVERAGE, Verdict
from regional.gauges._settings import Settings
from regional.gauges._station_numbers import impossible_themes, slipped
from regional.readers.places._basins import current_basins
from regional.readers.places._points import Position
from regional.readers.series._series import ANNUAL, DAILY, Reading, Series
from regional.spatial import _boundaries
from regional.spatial._crs import distance_km

_LEAST_DURATIONS = 4  # the equation has three coefficients that depend on them


@dataclass(frozen=True, eq=False)
class Gauge:
    """A rain gauge: its years, the verdicts on them, and its fit.

    `findings` are what the fit found, by flag; `notes` are what reading the files did.
    """

    code: str
    name: str
    municipality: str
    basin: str
    longitude: float
    latitude: float
    altitude_m: float
    step_min: int
    sources: tuple[str, ...]
    notes: tuple[str, ...]
    years: AnnualMaxima
    read_as: tuple[Reading, ...] = ()
    placed_by_edition: bool = False  # nothing but the current edition gave its position
    true_depths: bool = False  # its table's headers show that the maxima are no daily readings
    verdicts: tuple[Verdict, ...] = ()
    fit: GaugeFit | None = None
    refusal: str = ""
    findings: tuple[tuple[str, str], ...] = ()
    trend: Trend | None = None  # of the network, if the fit is in the climate of a year

    @property
    def label(self) -> str:
        return f"{self.code} {self.name}".strip()

    @property
    def record(self) -> str:
        if len(self.years.duration_min) > 1:
            return "recording"
        return {ANNUAL: "maxima", DAILY: "daily"}.get(self.step_min, "recording")

    @property
    def lonlat(self) -> np.ndarray:
        return np.array([self.longitude, self.latitude])

    @property
    def placed(self) -> bool:
        return bool(np.isfinite(self.lonlat).all())

    @property
    def used(self) -> np.ndarray:
        return np.array([not verdict.rule for verdict in self.verdicts], dtype=bool)

    @property
    def unbiased(self) -> np.ndarray:
        """The years used, less those kept for their large maximum alone, which lean high."""
        return np.array([not (v.rule or v.for_its_size) for v in self.verdicts], dtype=bool)

    def factor(self, settings: Settings) -> float:
        """From the maxima as recorded to true depths in 24 hours."""
        if self.record == "recording" and self.step_min == ANNUAL:
            return day_factor(self.years.duration_min[-1])
        if self.record == "recording":
            return float(weiss_factor(np.array(DAILY / self.step_min)))
        return 1.0 if self.has_true_24h(settings) else settings.daily_factor

    def has_true_24h(self, settings: Settings) -> bool:
        return self.record == "maxima" and (self.true_depths or settings.maxima == "24h")

    def remarks(self, index: int) -> str:
        """All that is to be said of one year."""
        said = [self.verdicts[index].reason, *self.years.remarks[int(self.years.year[index])]]
        return "; ".join(filter(None, said))

    def fitted(self, verdicts: list[Verdict], settings: Settings) -> "Gauge":
        """Never raises for the record's sake, so that one gauge cannot stop a batch."""
        # Cut only now: a few years are judged against the whole record, not against themselves.
        rows = np.flatnonzero(
            (self.years.year >= settings.years[0]) & (self.years.year <= settings.years[1])
        )
        gauge = replace(
            self, years=self.years.only(rows), verdicts=tuple(verdicts[i] for i in rows)
        )
        try:
            fit = gauge._fit(settings)
        except InputError as error:
            return replace(gauge, refusal=str(error))
        found = findings_of(
            fit,
            gauge.years.only(np.flatnonzero(gauge.used)),
            gauge.lonlat,
            kept_for_size=sum(verdict.for_its_size for verdict in gauge.verdicts),
        )
        whole = gauge.years.coverage >= LEAST_COVERAGE
        if change := unit_change(gauge.years.year[whole], gauge.years.max_mm[whole]):
            first, last, factor = change[0], change[1], number(change[2], ".10g")
            said = note(
                "said_otherwise",
                f"from {first} to {last} the maxima are about {factor} times those of the other "
                "years. If the unit changes, correct it: the years that were kept may be the "
                "wrong ones.",
                f"de {first} a {last} as máximas são cerca de {factor} vezes as dos outros anos. "
                "Se a unidade muda, corrija-a: os anos mantidos podem ser os errados.",
            )
            gauge = replace(gauge, notes=(said, *gauge.notes))
        return replace(gauge, fit=fit, findings=tuple(found.items()))

    def in_climate(self, trend: Trend, climate_year: int) -> "Gauge":
        """Fitted again, with its maxima brought to the climate of that year."""
        if self.fit is None:
            return self
        used = self.years.only(np.flatnonzero(self.used))
        multipliers = to_climate(
            trend, climate_year, used.year, used.max_mm, self.lonlat, self.unbiased[self.used]
        )
        try:
            fit = self._fit(self.fit.settings, multipliers[:, None])
        except InputError as error:
            return replace(self, fit=None, findings=(), refusal=str(error))
        explained = {"trend", "gappy"}
        if not odd_mean(self.fit, self.lonlat) and not any(
            verdict.doubt for verdict in self.verdicts
        ):
            explained.add("suspect")  # a wide spread, of values that the neighbours bear out
        findings = tuple(pair for pair in self.findings if pair[0] not in explained)
        return replace(self, fit=fit, findings=findings, trend=trend)

    def largest_day(self, settings: Settings) -> tuple[float, str]:
        """The largest daily reading that nothing casts doubt on, as read, and its ISO date."""
        sure = self.used & ~self.years.marked & [not verdict.doubt for verdict in self.verdicts]
        if self.record == "recording" or self.has_true_24h(settings) or not sure.any():
            return np.nan, ""
        row = np.where(sure, self.years.max_mm, 0).argmax()
        date = self.years.date[row]
        return float(self.years.max_mm[row]), "" if np.isnat(date) else str(date)

    def _fit(self, settings: Settings, multipliers: np.ndarray | float = 1.0) -> GaugeFit:
        maxima, durations = self.years.maxima_mm[self.used] * multipliers, self.years.duration_min
        if settings.screened:
            require_one_unit(self.years.year[self.used], self.years.max_mm[self.used])
        self._require_years(settings)
        enough = np.isfinite(maxima).sum(axis=0) >= settings.min_years
        maxima, durations = maxima[:, enough], durations[enough]
        if self.record != "recording":
            fit = fit_daily(maxima[:, 0], self.factor(settings), settings)
        elif not settings.screened:
            raise refusal(
                f"it is a recording gauge, and {option('--procedure', 'sampaio')} is for daily "
                "ones.",
                f"é um pluviógrafo, e {option('--procedure', 'sampaio')} é para postos diários.",
            )
        elif len(durations) < _LEAST_DURATIONS and self.step_min == ANNUAL:
            raise refusal(
                f"only {len(durations)} of its durations have {settings.min_years} years "
                f"({option('--min-years')}), and an equation needs {_LEAST_DURATIONS}.",
                f"só {len(durations)} das suas durações têm {settings.min_years} anos "
                f"({option('--min-years')}), e uma equação exige {_LEAST_DURATIONS}.",
            )
        elif len(durations) < _LEAST_DURATIONS:
            raise refusal(
                f"a step of {self.step_min} min gives too few durations. Give daily totals "
                "instead.",
                f"o passo de {self.step_min} min dá poucas durações. Informe os totais diários.",
            )
        elif np.nanmean(maxima[:, 0]) > 0.9 * maxima[:, -1].mean():
            raise refusal(
                "nearly all of each day's rain is in one interval, so these seem to be "
                "daily totals.",
                "quase toda a chuva de cada dia está em um só intervalo: parecem totais diários.",
            )
        else:
            fit = fit_recording(maxima, durations, self.step_min, settings)
        if odd := impossible_themes(fit.themes):
            values = listing(f"{name} {number(fit.themes[name], '.3g')}" for name in odd)
            raise refusal(
                f"its fit is not one of rain in mm ({values}). Check the unit and the "
                "largest values.",
                f"o ajuste não é de chuva em mm ({values}). Confira a unidade e os maiores "
                "valores.",
            )
        return fit

    def _require_years(self, settings: Settings) -> None:
        """Years kept for their large maximum alone are no fair sample, and do not count."""
        if not self.verdicts:
            raise refusal("it has no data in those years.", "não tem dados nesses anos.")
        count, least = int(self.unbiased.sum()), settings.min_years
        if count >= least:
            return
        if np.count_nonzero(self.years.impossible) > len(self.verdicts) / 2:
            raise refusal(
                "most years have values that no day's rain reaches. They may be yearly totals, or "
                "in another unit. Give the rain of one day, in mm.",
                "a maioria dos anos tem valores que a chuva de um dia não atinge. Podem ser totais "
                "anuais, ou estar em outra unidade. Informe a chuva de um dia, em mm.",
            )
        if (
            self.step_min == DAILY
            and self.years.wet_days.sum() > 360 * self.years.coverage.sum() > 360
        ):
            raise refusal(
                "only days with rain have a value, and a blank, a dash or an absent row is a gap. "
                "If the gauge was read on those days and they were dry, write 0.",
                "só os dias com chuva têm valor, e célula vazia, traço ou linha ausente é falha. "
                "Se o posto foi lido nesses dias e não choveu, escreva 0.",
            )
        dropped = [(y, v) for y, v in zip(self.years.year, self.verdicts, strict=True) if v.rule]
        rules = Counter(verdict.rule for _, verdict in dropped)
        why = ""
        if dropped:
            year, first = next(
                pair for pair in dropped if pair[1].rule == rules.most_common()[0][0]
            )
            counts = listing(f"{n} {rule}" for rule, n in rules.most_common())
            why = say(" Dropped: ", " Excluídos: ") + f"{counts} ({year}: {first.reason})."
        span = len(self.verdicts)
        raise refusal(
            f"too short: {count} usable years of {span}, where {least} are needed "
            f"({option('--min-years')}).{why}",
            f"série curta: anos utilizáveis, {count} de {span}; são precisos {least} "
            f"({option('--min-years')}).{why}",
        )


_MOVED_KM = 5


def bundled_positions() -> dict[str, Position]:
    """Of the current edition's gauges and Sampaio's. One that is in both stands where Sampaio's
    table puts it.
    """
    return edition_positions(current_edition()) | edition_positions(SAMPAIO)


@cache
def edition_positions(edition: str) -> dict[str, Position]:
    return {
        row.code: Position(
            longitude=row.geometry.x,
            latitude=row.geometry.y,
            name=row.name,
            municipality=row.municipality,
            altitude_m=row.altitude_m,
        )
        for row in load_stations(edition=edition).itertuples()
    }


def gauge_of(series: Series, listed: Position | None, settings: Settings) -> Gauge:
    """The file's own position comes first, then the inventory's, then the bundled gauge's."""
    of_sampaio = edition_positions(SAMPAIO).get(series.code)
    bundled = of_sampaio or edition_positions(current_edition()).get(series.code)
    known: list[Series | Position] = [place for place in (series, listed, bundled) if place]
    placed = [
        [p.longitude, p.latitude] for p in known if np.isfinite([p.longitude, p.latitude]).all()
    ]
    notes = list(series.notes)
    while placed and (slipped(np.array(placed[:1]))[0] or not any(placed[0])):
        lon, lat = map(number, placed.pop(0))
        notes.append(
            note(
                "position_unusable",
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
                note(
                    "positions_differ",
                    f"the inventory puts it {apart:.0f} km from the file's position, which is used",
                    f"o inventário o põe a {apart:.0f} km da posição do arquivo, que é a usada",
                )
            )
    if series.step_min == ANNUAL and settings.water_year_start != 1 and not series.years_from_dates:
        notes.append(
            note(
                "water_year_unused",
                f"its maxima are already annual, so {option('--water-year-start')} does not apply",
                f"as máximas já são anuais, e {option('--water-year-start')} não se aplica",
            )
        )
    years = years_of(series, settings)
    if series.step_min == ANNUAL:
        notes += storm_years_notes(years.year[~np.isnan(years.max_mm)])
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
        years=years,
        true_depths=series.by_duration is not None,
        read_as=series.read_as,
        placed_by_edition=len(placed) == 1 and bundled is not None and of_sampaio is None,
    )


def located(gauges: list[Gauge]) -> list[Gauge]:
    """With the basin and the municipality of their position, where that is in the state."""
    lonlat = np.nan_to_num([gauge.lonlat for gauge in gauges])
    basins = _boundaries.containing(current_basins().frame, "code", lonlat)
    towns = _boundaries.containing(_boundaries.layer("municipalities"), "name", lonlat)
    return [
        replace(gauge, basin=basin or "", municipality=town or gauge.municipality)
        for gauge, basin, town in zip(gauges, basins, towns, strict=True)
    ]


def best_record(records: list[Gauge]) -> Gauge:
    """Of one gauge's records at different steps, the finest that could be fitted."""
    best, *others = sorted(
        records,
        key=lambda g: (g.fit is None, g.record != "recording", g.step_min == ANNUAL, g.step_min),
    )
    if not others:
        return best
    files = listing(source for gauge in others for source in gauge.sources)
    ours, theirs = best.used.sum(), max(gauge.used.sum() for gauge in others)
    passed_over = note(
        "other_step_unused",
        f"its {ours} years at the finest step are used, and not {theirs} at another: {files}",
        f"usam-se os {ours} anos do passo mais fino, e não os {theirs} de outro passo: {files}",
    )
    place = next((gauge for gauge in (best, *others) if gauge.placed), best)
    where = {key: getattr(place, key) for key in ("longitude", "latitude", "basin", "municipality")}
    return replace(best, notes=(*best.notes, passed_over), **where)
