"""Each gauge as predicted without it, and annual maxima that a fit never saw."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from regional._language import listing, option, say
from regional._messages import InputError, Message, caution, note, refusal, warn_of
from regional.atlas._coefficients_route import MainCoefficientsRoute
from regional.atlas._estimates import design_name
from regional.atlas._gumbel_route import growth_of
from regional.atlas._model import ROUTES, route_named
from regional.atlas._network import STATE, Network, Region, gauge_spans, optional_numbers
from regional.atlas._route import Estimate, Fields, Route
from regional.gauges._columns import IDF
from regional.gauges._editions import from_sampaio
from regional.gauges._gauge import Gauge
from regional.gauges._screening import LEAST_COVERAGE
from regional.gauges._study import FittedGauges
from regional.rainfall._disaggregation import Disaggregation, disaggregation_named
from regional.rainfall._equations import MIDDLE_PERIOD_YR, design_depth_mm
from regional.rainfall._limits import Z_90
from regional.readers.places._basins import current_basins
from regional.spatial import _boundaries
from regional.spatial._crs import to_xy
from regional.spatial._methods import Method
from regional.spatial._protocol import LARGE_NETWORK
from regional.spatial._pykrige import pykrige_installed

_SCORED = ROUTES | {MainCoefficientsRoute.name: MainCoefficientsRoute}
NEAREST = "nearest"
_DAY_MIN = 1440
_MOST_FOLDS, _MOST_LARGE_FOLDS = 30, 5  # more basins than this are left out several at a time
_MOST_FOR_EVERY_ROUTE = 500


@dataclass(frozen=True, eq=False)
class Trial:
    """One method on one route. Its variograms are fitted once, to all gauges, as is usual."""

    name: str
    network: Network
    route: Route
    folds: np.ndarray  # which gauges are left out together; -1 for one in no basin

    @cached_property
    def alone(self) -> Fields:
        fits = self.route.fits
        return self._noisy({name: fit.surface._leave_one_out() for name, fit in fits.items()})

    @cached_property
    def by_basin(self) -> Fields:
        """NaN at a gauge whose basin cannot be left out."""
        fitted, xy = self.route, self.network.xy_m
        estimates: dict[str, Estimate] = {}
        for name, (values, errors) in fitted.columns.items():
            estimate, variance = np.full((2, len(xy)), np.nan)
            for fold in np.unique(self.folds[self.folds >= 0]):
                out = self.folds == fold
                try:
                    fit = fitted.method.fit(
                        xy[~out],
                        values[~out],
                        None if errors is None else errors[~out],
                        fitted.fits[name].stored(),
                    )
                except InputError:  # too few are left
                    continue
                estimate[out], found = fitted.at(fit.surface, xy[out])
                variance[out] = np.nan if found is None else found
            estimates[name] = estimate, variance
        return self._noisy(estimates)

    def _noisy(self, estimates: dict[str, Estimate]) -> Fields:
        """The gauge left out is itself noisy. PyKrige's nugget holds that noise already."""
        for name, (estimate, variance) in estimates.items():
            if variance is not None:
                own = self.route.columns[name][1] if self.name == "kriging" else None
                estimates[name] = estimate, np.maximum(variance + (0 if own is None else own), 0)
        return self.route.completed(estimates, self.network.xy_m)

    @property
    def longest_min(self) -> float:
        """Beyond a day the gauges' statistics have nothing of their own to compare with."""
        return min(self.route.span.longest_min, _DAY_MIN)

    @property
    def by_statistics(self) -> bool:
        """Whether design depths are judged by each gauge's mean and sd, or else by its equation."""
        whole = self.longest_min == _DAY_MIN
        return whole and bool(self.network.gauges["mean_p24_mm"].notna().all())

    @property
    def quantity(self) -> str:
        """What the headline figures and the plots are of."""
        if self.route.has_statistics:
            return "mean_p24_mm"
        return design_name("depth_mm", self.longest_min, MIDDLE_PERIOD_YR)

    def headline(self, fields: Fields) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """That quantity as observed and as predicted, and the factor of its limits."""
        if not self.route.has_statistics:
            return self.depths(fields, self.longest_min, MIDDLE_PERIOD_YR)
        factor = np.exp(Z_90 * np.sqrt(fields["log_mean_variance"]))
        return self.network.gauges["mean_p24_mm"].to_numpy(float), fields["mean_p24_mm"], factor

    def depths(
        self, fields: Fields, duration_min: float, return_period_yr: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A design depth, as `headline`. A GEV's shape is on both sides, and adds no error."""
        fitted = replace(self.route, growth=replace(self.route.growth, shape_variance=0))
        gauges, t, period = self.network.gauges, np.array(duration_min), np.array(return_period_yr)
        if fitted.from_moments:
            own = fitted.completed(
                {n: (v, None) for n, (v, _) in fitted.columns.items()}, self.network.xy_m
            )
            if "cv" not in fitted.columns:  # it is pooled, but each gauge is judged by its own
                own["cv"] = (gauges["sd_p24_mm"] / gauges["mean_p24_mm"]).to_numpy(float)
            observed = fitted.depths(own, t, period)[0]
        elif self.by_statistics:
            mean, sd = gauges["mean_p24_mm"].to_numpy(), gauges["sd_p24_mm"].to_numpy()
            observed = design_depth_mm(
                mean_p24_mm=mean,
                cv=sd / mean,
                duration_min=t,
                return_period_yr=period,
                disaggregation=fitted.disaggregation,
            )
        else:
            shortest, longest = gauge_spans(gauges)
            observed = fitted.depths({n: gauges[n].to_numpy() for n in IDF}, t, period)[0]
            observed[(t < shortest) | (t > longest)] = np.nan
        return observed, *fitted.depths(fields, t, period)

    def scores(self, fields: Fields, return_period_yr: np.ndarray) -> dict[str, Any] | None:
        if (headline := _errors(*self.headline(fields))) is None:
            return None
        design = [
            {"duration_min": t, "return_period_yr": period, **found}
            for t in ((self.longest_min,) if self.by_statistics else self.route.span.main)
            for period in return_period_yr.tolist()
            if (found := _errors(*self.depths(fields, t, period)))
        ]
        return headline | {"design": design}


def trials(
    stations: gpd.GeoDataFrame, methods: list[Method], route: str | None, distribution: str
) -> dict[str, list[Trial]]:
    """By route: the one named, or all that the table allows, the default first."""
    routes = list(ROUTES) if route is None else [route]
    route_named(routes[0], distribution)
    if len(methods) > 1 and not pykrige_installed():
        methods = [method for method in methods if method.name != "pykrige"]
        caution(
            "PyKrige is not installed, and is left out.",
            "O PyKrige não está instalado, e fica de fora.",
            kind="method_left_out",
        )
    elif len(methods) > 1 and len(stations) > LARGE_NETWORK:
        methods = [method for method in methods if method.name != "pykrige"]
        caution(
            "With so many gauges PyKrige is slow, and is left out. Ask for it with "
            f"{option('--method')}.",
            "Com tantos postos o PyKrige é lento, e fica de fora. Peça-o com "
            f"{option('--method')}.",
            kind="method_left_out",
        )
    if route is None and stations["mean_p24_mm"].isna().any() and distribution == "gumbel":
        routes = [name for name, kind in ROUTES.items() if not kind.has_statistics]
    elif route is None and len(stations) > _MOST_FOR_EVERY_ROUTE:
        routes = routes[:1]
        caution(
            "With so many gauges only the default route is validated. Name another with "
            f"{option('--route')}.",
            "Com tantos postos, só a rota padrão é validada. Indique outra com "
            f"{option('--route')}.",
            kind="route_left_out",
        )
    found = {routes[0]: _route_trials(stations, methods, routes[0], distribution)}
    first = found[routes[0]][0]
    warn_of([*first.network.notes(), *first.route.notes(first.network)])
    for other in routes[1:]:
        try:
            found[other] = _route_trials(stations, methods, other, "gumbel")
        except InputError as error:
            caution(
                f"Route {other} is left out: {error}",
                f"A rota {other} fica de fora: {error}",
                kind="route_left_out",
            )
    return found


def _route_trials(
    stations: gpd.GeoDataFrame, methods: list[Method], route: str, distribution: str
) -> list[Trial]:
    kind = _SCORED[route]
    network = Network.of(kind.gauges_of(kind.prepared(stations)))
    growth, folds = growth_of(network.gauges, distribution), _folds(network)
    found: list[Trial] = []
    named = {method.name: method for method in methods}
    for name, method in (named | {NEAREST: Method.named("idw", neighbours=1)}).items():
        try:
            fitted = kind.fit(network, method, _disaggregation(network), growth)
        except InputError as error:
            if not found:
                raise
            caution(
                f"{name} is left out: {error}",
                f"{name} fica de fora: {error}",
                kind="method_left_out",
            )
        else:
            found.append(Trial(name, network, fitted, folds))
    return found


def _disaggregation(network: Network) -> Disaggregation:
    """The table's own where it is one of several days, as the atlas of that table has it."""
    with suppress(InputError):  # the gauges were fitted with different ones
        if (own := network.disaggregation()).longest_min > _DAY_MIN:
            return own
    return disaggregation_named()


def _folds(network: Network) -> np.ndarray:
    """By the table's own basins; where it names none, by the state's."""
    basins = network.gauges["basin"].to_numpy(str)
    if not any(basins) and Region.around(network).name == STATE:
        inside = _boundaries.containing(current_basins().frame, "code", network.lonlat)
        basins = np.array([code or "" for code in inside])
    most = _MOST_FOLDS if len(basins) <= LARGE_NETWORK else _MOST_LARGE_FOLDS
    return np.where(basins == "", -1, np.unique(basins, return_inverse=True)[1] % most)


def _errors(
    observed: np.ndarray, predicted: np.ndarray, factor: np.ndarray
) -> dict[str, Any] | None:
    if not (known := np.isfinite(observed + predicted)).any():
        return None
    observed, predicted, factor = observed[known], predicted[known], factor[known]
    error, limited = predicted - observed, np.isfinite(factor).all()
    return {
        "rmse_mm": float(np.sqrt(np.mean(error**2))),
        "bias_mm": float(error.mean()),
        "coverage_90": (
            float(np.mean(np.abs(np.log(predicted / observed)) <= np.log(factor) + 1e-12))
            if limited
            else None
        ),
        "rmse_pct": float(100 * np.sqrt(np.mean(error**2)) / observed.mean()),
        "bias_pct": float(100 * error.mean() / observed.mean()),
        "n_gauges": int(known.sum()),
    }


_SAMPAIO_LAST_YEAR = 2006
_SAME_KM = 1  # a gauge has other codes in other networks
_LEAST_YEARS = 10  # fewer do not show how much the rate varies from year to year


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Years that the fit did not see.

    `maxima` has a row for each gauge and year, with its position and its depth in 24 hours.

    `last_seen` is the last year of any fitted record, if the station table tells it.
    """

    maxima: pd.DataFrame
    last_seen: int | None
    passed_over: dict[str, int]

    @classmethod
    def of(cls, study: FittedGauges, stations: gpd.GeoDataFrame, network: Network) -> "HeldOut":
        """Less the years that the stations were fitted to, and the gauges outside the region."""
        maxima = pd.concat(
            pd.DataFrame(
                {
                    "code": gauge.code,
                    "longitude": gauge.longitude,
                    "latitude": gauge.latitude,
                    "year": gauge.years.year,
                    "depth_mm": gauge.years.max_mm * gauge.factor(study.settings),
                    # A year kept only for its large maximum would raise the rates.
                    "sound": [not (v.rule or v.for_its_size) for v in gauge.verdicts],
                    "doubted": _doubted(gauge),
                }
            )
            for gauge in study.gauges
        ).dropna(subset="depth_mm")
        first, last = optional_numbers(stations, ("first_year", "last_year"))
        last = np.where(np.isnan(last) & from_sampaio(stations), _SAMPAIO_LAST_YEAR, last)
        fitted = pd.DataFrame({"first": first, "last": last}, stations["code"])
        lonlat, year = maxima[["longitude", "latitude"]].to_numpy(), maxima["year"].to_numpy()
        same = _station_codes(maxima["code"], lonlat, stations["code"], network)
        own, known = fitted.reindex(same), same != ""
        if codes := listing(own.index[known & own["last"].isna()].unique()):
            caution(
                f"The station table has no first_year and last_year for gauge {codes}, so none of "
                "its years counts as held out.",
                f"A tabela de postos não tem first_year e last_year do posto {codes}, e por isso "
                "nenhum ano dele é contado.",
                kind="years_unknown",
            )
        # As in a fit, the rules of a network drop years only where there is a climate year.
        strict = network.climate_year is not None
        sound, doubted = maxima[["sound", "doubted"]].to_numpy(bool).T
        reasons = {
            "no_position": np.isnan(lonlat).any(axis=1),
            "outside_region": ~shapely.intersects_xy(Region.around(network).outline, *lonlat.T),
            "seen_by_fit": known
            & ~(year < own["first"].to_numpy())
            & ~(year > own["last"].to_numpy()),
            "screened_out": ~sound | (doubted & strict),
        }
        reason = np.select(list(reasons.values()), list(reasons), "")
        counts = {name: int((reason == name).sum()) for name in reasons}
        if not (reason == "").any():
            raise refusal(
                f"{option('--held-out')} gives no year that can be used. "
                f"{passed_over_text(counts)}",
                f"{option('--held-out')} não traz nenhum ano utilizável. "
                f"{passed_over_text(counts)}",
            )
        counted = maxima[reason == ""]
        warn_of(_cautions(counted, network.climate_year))
        return cls(counted, None if np.isnan(last).any() else int(last.max()), counts)

    @property
    def later(self) -> np.ndarray:
        """Which are of years after every fitted record, and so share no storm with the fit."""
        return self.maxima["year"].to_numpy() > (self.last_seen or np.inf)

    def summary(self) -> dict[str, Any]:
        return {
            "n_gauges": self.maxima["code"].nunique(),
            "n_station_years": len(self.maxima),
            "later_than": self.last_seen,
            "n_later": int(self.later.sum()),
            "passed_over": self.passed_over,
        }

    def exceedance(
        self, fitted: Route, network: Network, return_period_yr: np.ndarray
    ) -> list[dict[str, Any]] | None:
        """Of the design depths in 24 hours, where the route reaches that far."""
        if fitted.span.longest_min < 1440:
            return None
        places, place = np.unique(
            self.maxima[["longitude", "latitude"]], axis=0, return_inverse=True
        )
        fields = fitted.fields(to_xy(places, network.crs))
        depths = fitted.design(fields, 1440, return_period_yr).depth_mm[place.ravel(), 0]
        exceeded, later = self.maxima[["depth_mm"]].to_numpy() > depths, self.later
        return [
            {
                "return_period_yr": period,
                "expected": 1 / period,
                **_rate(hits, self.maxima["year"].to_numpy()),
                "later": float(hits[later].mean()) if later.any() else None,
            }
            for period, hits in zip(return_period_yr.tolist(), exceeded.T, strict=True)
        ]


def _doubted(gauge: Gauge) -> np.ndarray:
    """The years that are incomplete, or that a fit with a climate year would drop."""
    by_rule = [verdict.doubt not in ("", "unconfirmed") for verdict in gauge.verdicts]
    return np.array(by_rule, dtype=bool) | (gauge.years.coverage < LEAST_COVERAGE)


def _cautions(counted: pd.DataFrame, climate_year: int | None) -> Iterator[Message]:
    """Why the rates of these years may differ from 1/T, though the depths are right."""
    if doubted := int(counted["doubted"].sum()):
        yield note(
            "held_out_doubted",
            f"{doubted} of the {len(counted)} years counted are incomplete or doubtful, which "
            "distorts the rates. regional fit names them: take them out of the file.",
            f"{doubted} dos {len(counted)} anos contados são incompletos ou duvidosos, o que "
            "distorce as frações. regional fit os indica: retire-os do arquivo.",
        )
    if climate_year is not None and counted["year"].median() < climate_year:
        yield note(
            "held_out_earlier_climate",
            f"The depths are in the climate of {climate_year}, and the years counted are taken as "
            "they were read. Where rain has been rising, earlier years exceed them less than 1/T.",
            f"As alturas estão no clima de {climate_year}, e os anos contados ficam como foram "
            "lidos. Onde a chuva vem aumentando, anos anteriores as superam menos que 1/T.",
            standing=True,
        )


def _station_codes(
    codes: pd.Series, lonlat: np.ndarray, stations: pd.Series, network: Network
) -> np.ndarray:
    """The station that each year belongs to, by its code or else by its position; or nothing."""
    found, xy = (
        np.where(codes.isin(stations), codes.to_numpy(object), ""),
        to_xy(lonlat, network.crs),
    )
    rows = np.flatnonzero((found == "") & np.isfinite(xy).all(axis=1))
    nearest, km = network.nearest(lonlat[rows], xy[rows])
    found[rows] = np.where(km <= _SAME_KM, network.gauges["code"].to_numpy(object)[nearest], "")
    return found


def _rate(hits: np.ndarray, year: np.ndarray) -> dict[str, float | None]:
    """With 90% limits that take each year as one draw, since its storms cover many gauges."""
    rate, group = float(hits.mean()), np.unique(year, return_inverse=True)[1]
    if (count := group.max() + 1) < _LEAST_YEARS or rate == 0:
        return {"observed": rate, "lower": None, "upper": None}
    squares = np.sum(np.bincount(group, hits - rate) ** 2) * count / (count - 1)
    reach = float(Z_90 * np.sqrt(squares) / len(hits))
    return {"observed": rate, "lower": max(rate - reach, 0), "upper": min(rate + reach, 1)}


def passed_over_text(counts: dict[str, int]) -> str:
    """Why years of the held-out files were not counted."""
    why = {
        "no_position": say(
            f"with no position (see {option('--inventory')})",
            f"sem posição (veja {option('--inventory')})",
        ),
        "outside_region": say("outside the region", "fora da região"),
        "seen_by_fit": say("that the fit saw", "que o ajuste usou"),
        "screened_out": say("incomplete or doubtful", "incompletos ou duvidosos"),
    }
    found = "; ".join(f"{count} {why[name]}" for name, count in counts.items() if count)
    return found and say(f"Years not counted: {found}.", f"Anos não contados: {found}.")


def evidence(
    by_route: dict[str, list[Trial]], return_period_yr: np.ndarray, held_out: HeldOut | None
) -> dict[str, Any]:
    """The first route's figures stand at the top, and every route's under `routes`."""
    routes = {
        route: {
            "n_gauges": len(trials[0].network.gauges),
            "distribution": trials[0].route.distribution,
            "quantity": trials[0].quantity,
            "design_against": "statistics" if trials[0].by_statistics else "equations",
            "methods": {t.name: _findings(t, return_period_yr, held_out) for t in trials},
        }
        for route, trials in by_route.items()
    }
    first = next(iter(routes))
    return {
        "route": first,
        **routes[first],
        "held_out": held_out and held_out.summary(),
        "routes": routes,
    }


def _findings(trial: Trial, periods: np.ndarray, held_out: HeldOut | None) -> dict[str, Any]:
    return {
        **(trial.scores(trial.alone, periods) or {}),
        "basins_left_out": trial.scores(trial.by_basin, periods),
        "exceedance": held_out and held_out.exceedance(trial.route, trial.network, periods),
    }
