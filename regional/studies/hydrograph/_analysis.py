"""A design flood at one place, and how its peak depends on what the user chose."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regional._arguments import one_number
from regional._language import flow_text, number, option
from regional._messages import Message, note
from regional.atlas._estimates import SiteEstimates
from regional.rainfall._limits import DAY_MIN, duration_text
from regional.rivers._regional import state_flood_at
from regional.runoff._scs import M3_PER_MM_KM2, ScsCatchment
from regional.studies.storm._analysis import DesignStorm, storm_at

CURVE_NUMBER_POINTS = 5
_OTHER_DURATIONS_MIN = (15, 30, 60, 120, 180, 360, 720, 1440, 2880)
_NOTICED = 1.05  # a peak this many times ours
_STEP_NOTICED = 0.015
# The storm's notes on its heaviest minutes, and the time of concentration that smooths them out.
_SMOOTHED_FROM_MIN = {"step_under_shortest": 20, "areal_reduction_extrapolated": 60}


@dataclass(frozen=True, eq=False)
class DesignHydrograph:
    """The flows that a design storm gives in a catchment.

    `usual_duration` and `usual_step` are whether the storm's duration and step were left to us.
    """

    storm: DesignStorm
    catchment: ScsCatchment
    usual_duration: bool
    usual_step: bool = False

    @cached_property
    def flows_m3s(self) -> np.ndarray:
        return self.catchment.hydrograph_m3s(self.storm.depths_mm, self.storm.shape.step_min)

    @property
    def peak_m3s(self) -> float:
        return float(self.flows_m3s.max())

    @property
    def time_to_peak_min(self) -> float:
        """From the start of the rain; NaN where nothing runs off."""
        steps = int(self.flows_m3s.argmax()) + 1
        return steps * self.storm.shape.step_min if self.peak_m3s > 0 else np.nan

    @property
    def runoff_mm(self) -> float:
        return float(self.catchment.excess_mm(self.storm.depths_mm).sum())

    @property
    def volume_m3(self) -> float:
        return self.runoff_mm * self.catchment.area_km2 * M3_PER_MM_KM2

    @cached_property
    def flows_at_limits_m3s(self) -> np.ndarray:
        """A row for the rain's lower limits, and one for its upper. They are NaN without them."""
        storms, step = self.storm.depths_at_limits_mm(), self.storm.shape.step_min
        return np.array([self.catchment.hydrograph_m3s(depths, step) for depths in storms])

    @property
    def lower_m3s(self) -> float:
        return float(self.flows_at_limits_m3s[0].max())

    @property
    def upper_m3s(self) -> float:
        return float(self.flows_at_limits_m3s[1].max())

    @property
    def of_atlas(self) -> "DesignHydrograph | None":
        """The flood of the atlas's rain, if a user's equation governs."""
        return None if self.storm.of_atlas is None else replace(self, storm=self.storm.of_atlas)

    @cached_property
    def regional_flood(self) -> dict[str, float] | None:
        """What the river gauges give here, from 50 km² on."""
        estimates, period = self.storm.estimates, np.array([self.storm.return_period_yr])
        lonlat = estimates.places[["longitude", "latitude"]].to_numpy(float)[0]
        found = state_flood_at(lonlat, self.catchment.area_km2, period, estimates.series)
        return None if found is None else {name: float(values[0]) for name, values in found.items()}

    @property
    def steps(self) -> pd.DataFrame:
        """A row for each step, until the flood is over. Time and flow are those at its end."""
        rain, step = self.storm.depths_mm, self.storm.shape.step_min
        after_rain = (0, len(self.flows_m3s) - len(rain))
        times = step * np.arange(1, len(self.flows_m3s) + 1)
        return pd.DataFrame(
            {
                "time_min": times.astype("int64") if step.is_integer() else times.round(9),
                "rain_mm": np.pad(rain, after_rain),
                "excess_mm": np.pad(self.catchment.excess_mm(rain), after_rain),
                "flow_m3s": self.flows_m3s,
                **(
                    {}
                    if (ours := self.of_atlas) is None
                    else {
                        "atlas_depth_mm": np.pad(ours.storm.depths_mm, after_rain),
                        "atlas_flow_m3s": ours.flows_m3s,
                    }
                ),
            }
        )

    @property
    def by_curve_number(self) -> pd.DataFrame:
        """The same storm, with a curve number five points lower and five higher."""
        given = self.catchment.curve_number
        values = sorted({given - CURVE_NUMBER_POINTS, given, min(given + CURVE_NUMBER_POINTS, 100)})
        floods = [replace(self, catchment=replace(self.catchment, curve_number=n)) for n in values]
        return pd.DataFrame(
            {
                "curve_number": values,
                "runoff_mm": [flood.runoff_mm for flood in floods],
                "peak_m3s": [flood.peak_m3s for flood in floods],
            }
        )

    @cached_property
    def by_duration(self) -> pd.DataFrame:
        """Storms of the same pattern and step, from half the time of concentration on."""
        shape, span = self.storm.shape, self.storm.estimates.span
        own = round(shape.duration_min / shape.step_min)
        counts = {round(t / shape.step_min) for t in _OTHER_DURATIONS_MIN} - {own}
        shortest = max(span.shortest_min, self.catchment.concentration_min / 2)
        others = (count * shape.step_min for count in counts)
        floods = {t: self._lasting(t) for t in others if shortest <= t <= span.longest_min}
        floods = dict(sorted((floods | {shape.duration_min: self}).items()))
        return pd.DataFrame(
            {
                "duration_min": list(floods),
                "rain_mm": [flood.storm.total_mm for flood in floods.values()],
                "runoff_mm": [flood.runoff_mm for flood in floods.values()],
                "peak_m3s": [flood.peak_m3s for flood in floods.values()],
            }
        )

    def notes(self) -> list[str]:
        """All that a reader should know: of the flood, and then of its storm."""
        time = self.catchment.concentration_min
        unfelt = {kind for kind, least in _SMOOTHED_FROM_MIN.items() if time >= least}
        of_storm = (n for n in self.storm.warnings if getattr(n, "kind", "") not in unfelt)
        return [*self.doubts(), *self._standing_notes(), *of_storm]

    def doubts(self) -> list[Message]:
        """Where the catchment does not suit the method, or the storm the catchment."""
        shape = self.storm.shape
        return [
            *self.catchment.notes(),
            *self.catchment.storm_notes(
                rain_mm=self.storm.total_mm,
                duration_min=shape.duration_min,
                step_min=shape.step_min,
            ),
            *self._duration_notes(),
            *self._step_notes(),
        ]

    def _lasting(self, duration_min: float) -> "DesignHydrograph":
        shape = self.storm.shape
        storm = storm_at(
            self.storm.estimates,
            duration_min=duration_min,
            return_period_yr=self.storm.return_period_yr,
            step_min=shape.step_min,
            pattern=shape.pattern,
            peak=shape.peak,
        )
        return replace(self, storm=storm)

    def _duration_notes(self) -> list[Message]:
        """A nested pattern holds every shorter storm. Any other has a critical duration."""
        worst = self.by_duration.loc[self.by_duration["peak_m3s"].idxmax()]
        if self.storm.shape.peak is not None or worst["peak_m3s"] <= _NOTICED * self.peak_m3s:
            return []
        duration, flow = duration_text(worst["duration_min"]), flow_text(worst["peak_m3s"])
        return [
            note(
                "duration_not_critical",
                f"With this pattern a storm of {duration} gives a higher peak, {flow} m³/s. Try "
                f"other values of {option('--duration')}, and design for the highest.",
                f"Com este padrão, uma chuva de {duration} dá um pico maior, de {flow} m³/s. "
                f"Teste outros valores de {option('--duration')}, e projete para o maior.",
            )
        ]

    def _step_notes(self) -> list[Message]:
        """A duration that the usual step does not divide gets another step, and so another peak."""
        shape, usual = self.storm.shape, self.catchment.usual_step_min(DAY_MIN)
        if not self.usual_step or shape.step_min == usual or self.peak_m3s == 0:
            return []
        like_usual = replace(
            shape, step_min=shape.duration_min / max(round(shape.duration_min / usual), 1)
        )
        rain = like_usual.depths_mm(self.storm.estimates.depth_curve(self.storm.return_period_yr))
        peak = self.catchment.hydrograph_m3s(rain, like_usual.step_min).max()
        if abs(peak / self.peak_m3s - 1) < _STEP_NOTICED:
            return []
        step, other, flow = number(round(shape.step_min, 2)), number(usual), flow_text(peak)
        return [
            note(
                "step_moves_peak",
                f"The usual step, {other} min, does not divide this duration, so {step} min is "
                f"used. That moves the peak, which would be about {flow} m³/s with the usual "
                f"step. Choose a rounder {option('--duration')}, or a {option('--step')}.",
                f"O intervalo usual, de {other} min, não divide esta duração, e adotam-se {step} "
                f"min. Isso altera o pico, que seria de cerca de {flow} m³/s com o intervalo "
                f"usual. Escolha uma {option('--duration')} mais redonda, ou um "
                f"{option('--step')}.",
            )
        ]

    def _standing_notes(self) -> list[Message]:
        estimates, notes = self.storm.estimates, []
        if np.isfinite(self.storm.lower_mm):
            notes.append(
                note(
                    "limits_of_rain_alone",
                    "The peak's limits are those of the rain alone. They leave out the curve "
                    "number and the time of concentration, which are usually less certain.",
                    "Os limites do pico são apenas os da chuva. Não abrangem o número da curva "
                    "(CN) nem o tempo de concentração, em geral mais incertos.",
                    standing=True,
                )
            )
        if self.regional_flood is not None:
            notes.append(scs_runs_high_note())
        if estimates.samples is None and estimates.adjustment.areas_km2 is None:
            notes.append(
                note(
                    "no_areal_reduction",
                    "The rain of one point falls on the whole catchment, with no areal reduction.",
                    "A chuva de um ponto cai sobre toda a bacia, sem redução areal.",
                    standing=True,
                )
            )
        return notes


def hydrograph_at(
    estimates: SiteEstimates,
    catchment: ScsCatchment,
    *,
    return_period_yr: Any,
    duration_min: Any = None,
    step_min: Any = None,
    pattern: Any = None,
    peak: Any = None,
) -> DesignHydrograph:
    """At the first place."""
    duration = catchment.usual_duration_min(estimates.span)
    if duration_min is not None:
        duration = one_number("duration_min", duration_min)
        estimates.span.require(np.array([duration]))
    storm = storm_at(
        estimates,
        duration_min=duration,
        return_period_yr=return_period_yr,
        step_min=catchment.usual_step_min(duration) if step_min is None else step_min,
        pattern=pattern,
        peak=peak,
    )
    return DesignHydrograph(
        storm, catchment, usual_duration=duration_min is None, usual_step=step_min is None
    )


def scs_runs_high_note() -> Message:
    return note(
        "scs_runs_high",
        "At the state's gauges under 1,000 km², this method's peak at CN 70 was about three times "
        "the measured daily flood. Weigh it against the regional flood, of regional river.",
        "Nos postos do estado com menos de 1.000 km², o pico deste método com CN 70 foi cerca do "
        "triplo da cheia diária medida. Compare-o com a cheia regional, de regional river.",
        standing=True,
    )
