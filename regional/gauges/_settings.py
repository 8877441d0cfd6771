"""The choices that a fit of users' records is made with."""

import re
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from regional._arguments import several, wrong_type
from regional._language import number, option, say
from regional._messages import refusal, require_choice
from regional.frequency._distributions import ESTIMATORS, PLOTTING_POSITIONS
from regional.rainfall import _disaggregation
from regional.rainfall._disaggregation import Disaggregation
from regional.readers.files._cells import gauge_code

DAILY_FACTOR = 1.13
_YEARS = r"(\d{4})(?:\s*[-–]\s*(\d{4}))?"


@dataclass(frozen=True)
class YearChoice:
    """Years that the user keeps or drops, at one gauge or, with no code, at all."""

    text: str
    code: str | None
    first: int
    last: int

    @classmethod
    def parsed(cls, text: object) -> "YearChoice":
        """From 1998, 1954-1968, or either after a code and a colon."""
        found = re.fullmatch(rf"(?:(.+):\s*)?{_YEARS}", str(text).strip())
        if found is None or int(found[3] or found[2]) < int(found[2]):
            raise refusal(
                f"'{text}' is not a choice of years. Write 1998, 1954-1968 or 02854003:1998.",
                f"'{text}' não é uma escolha de anos. Escreva 1998, 1954-1968 ou 02854003:1998.",
            )
        code = found[1] and gauge_code(found[1].strip())
        return cls(str(text), code, int(found[2]), int(found[3] or found[2]))

    def covers(self, code: str, year: int) -> bool:
        return self.first <= year <= self.last and (self.code or code).upper() == code.upper()


def choices(given: object) -> tuple[YearChoice, ...]:
    return tuple(map(YearChoice.parsed, several(given)))


def require_to_apply(
    keep: Sequence[YearChoice],
    exclude: Sequence[YearChoice],
    years: Callable[[], Iterable[tuple[str, int]]],
) -> None:
    """A mistyped code or year would otherwise change nothing, in silence."""
    for flag, given in ((option("--keep"), keep), (option("--exclude"), exclude)):
        for choice in given:
            if not any(choice.covers(code, year) for code, year in years()):
                raise refusal(
                    f"{flag} {choice.text} names no year with data in these files. Check it.",
                    f"{flag} {choice.text} não nomeia nenhum ano com dados nestes arquivos.",
                )


@dataclass(frozen=True)
class Settings:
    """How rain gauges are screened and fitted.

    `maxima` says what a table of annual maxima holds: daily readings, or true 24-hour depths.
    """

    procedure: str
    estimator: str
    plotting_position: str
    disaggregation: Disaggregation
    daily_factor: float
    maxima: str
    years: tuple[int, int]
    water_year_start: int
    min_years: int
    keep: tuple[YearChoice, ...]
    exclude: tuple[YearChoice, ...]
    climate_year: int | None = None

    @classmethod
    def of(
        cls,
        *,
        procedure: str = "default",
        estimator: str | None = None,
        plotting_position: str = "cunnane",
        disaggregation: str | None = None,
        daily_factor: float = DAILY_FACTOR,
        maxima: str = "daily",
        years: str | tuple[int | None, int | None] | None = None,
        water_year_start: int = 1,
        min_years: int = 10,
        keep: Iterable[object] | str | int | None = (),
        exclude: Iterable[object] | str | int | None = (),
        climate_year: int | None = None,
    ) -> "Settings":
        require_choice("procedure", procedure, ("default", "sampaio"))
        if estimator is None or (isinstance(estimator, str) and not estimator):
            estimator = "regression" if procedure == "sampaio" else "moments"
        require_choice("estimator", estimator, ESTIMATORS)
        require_choice("plotting_position", plotting_position, PLOTTING_POSITIONS)
        require_choice("maxima", maxima, ("daily", "24h"))
        require_between(option("--daily-factor"), daily_factor, 1, 1.5, whole=False)
        require_between(option("--water-year-start"), water_year_start, 1, 12, whole=True)
        require_between(option("--min-years"), min_years, 5, 500, whole=True)
        if climate_year is not None:
            require_between(option("--climate-year"), climate_year, 1800, 2200, whole=True)
            if procedure == "sampaio":
                raise refusal(
                    f"{option('--climate-year')} needs screened years, and "
                    f"{option('--procedure', 'sampaio')} screens none. Leave one of them out.",
                    f"{option('--climate-year')} exige anos triados, e "
                    f"{option('--procedure', 'sampaio')} não faz triagem. Retire um dos dois.",
                )
        chosen = _disaggregation.disaggregation_named(disaggregation)
        return cls(
            procedure,
            estimator,
            plotting_position,
            chosen,
            float(daily_factor),
            maxima,
            _span_of_years(years),
            int(water_year_start),
            int(min_years),
            choices(keep),
            choices(exclude),
            None if climate_year is None else int(climate_year),
        )

    @property
    def screened(self) -> bool:
        return self.procedure == "default"

    def described(self) -> str:
        """The method, in a line."""
        position = self.plotting_position.title()
        estimator = {
            "moments": say("moments", "momentos"),
            "l-moments": say("L-moments", "momentos-L"),
            "likelihood": say("maximum likelihood", "máxima verossimilhança"),
            "regression": say(f"regression ({position})", f"regressão ({position})"),
        }[self.estimator]
        month, title = self.water_year_start, self.disaggregation.title
        year = say(f"water years from month {month}", f"anos hidrológicos a partir do mês {month}")
        year = say("calendar years", "anos civis") if month == 1 else year
        screened = say("screened", "com triagem")
        if not self.screened:
            screened = say(
                "not screened (Sampaio's procedure)", "sem triagem (procedimento de Sampaio)"
            )
        if self.climate_year is not None:
            screened += say("; in the climate of ", "; no clima de ") + str(self.climate_year)
        return say(
            f"Gumbel by {estimator}; {title} disaggregation; {year}, {screened}",
            f"Gumbel por {estimator}; desagregação {title}; {year}, {screened}",
        )


def require_between(name: str, value: float, low: float, high: float, *, whole: bool) -> None:
    sound = (
        isinstance(value, int | float | np.number)
        and not isinstance(value, bool | np.complexfloating)
        and low <= value <= high
        and not (whole and value % 1)
    )
    if not sound:
        kind = say("a whole number", "um número inteiro") if whole else say("a number", "um número")
        shown = value if isinstance(value, int | float | np.number) else reprlib.repr(value)
        raise refusal(
            f"{name} is {shown}, but must be {kind} from {number(low)} to {number(high)}.",
            f"{name} é {shown}, mas deve ser {kind} de {number(low)} a {number(high)}.",
        )


def _span_of_years(given: str | tuple[int | None, int | None] | None) -> tuple[int, int]:
    if given is None or isinstance(given, str):
        text = ":" if given is None else given
    elif len(ends := several(given)) == 2 and all(y is None or np.isscalar(y) for y in ends):
        text = ":".join(str(year or "") for year in ends)
    else:
        raise wrong_type(
            "years", given, "the first and the last, as (1950, 2006)", "um par, como (1950, 2006)"
        )
    found = re.fullmatch(r"\s*(\d{4})?\s*[:–-]\s*(\d{4})?\s*", text)
    if found is None or int(found[1] or 0) > int(found[2] or 9999):
        raise refusal(
            f"{option('--years')} is '{text}'. Write the first and the last, as 1950:2006, 1990: "
            "or :2006.",
            f"{option('--years')} é '{text}'. Escreva o primeiro e o último, como 1950:2006, "
            "1990: ou :2006.",
        )
    return int(found[1] or 0), int(found[2] or 9999)


Choice = YearChoice
