"""Every distribution that we know, by name, and which of them each analysis offers.

This imports no SciPy, so the command line and the atlas can read it at no cost.
"""

from dataclasses import dataclass

from regional._language import Text
from regional._messages import require_choice


@dataclass(frozen=True)
class Family:
    """A distribution before it is fitted. One that is `of_logs` is fitted to the logarithms."""

    title: Text
    parameter_count: int
    of_logs: bool = False


FAMILIES = {
    "gumbel": Family(Text("Gumbel", "Gumbel"), 2),
    "frechet": Family(Text("Fréchet", "Fréchet"), 2),
    "weibull": Family(Text("Weibull", "Weibull"), 2),
    "lognormal": Family(Text("Log-normal", "Log-normal"), 2, of_logs=True),
    "gev": Family(Text("GEV", "GEV"), 3),
    "lognormal3": Family(Text("Log-normal 3", "Log-normal 3"), 3),
    "pearson3": Family(Text("Pearson III", "Pearson III"), 3),
    "logpearson3": Family(Text("Log-Pearson III", "Log-Pearson III"), 3, of_logs=True),
    # Hosking's names, which a regional analysis uses. His gno is lognormal3, and pe3 is pearson3.
    "glo": Family(Text("Generalised logistic", "Logística generalizada"), 3),
    "gno": Family(Text("Generalised normal", "Normal generalizada"), 3),
    "pe3": Family(Text("Pearson III", "Pearson III"), 3),
    "gpa": Family(Text("Generalised Pareto", "Pareto generalizada"), 3),
    "kappa": Family(Text("Kappa", "Kappa"), 4),
}

ATLAS_DISTRIBUTIONS = ("gumbel", "gev")
GAUGE_ALTERNATIVES = ("gev", "frechet", "weibull", "lognormal", "pearson3")  # set beside Gumbel
FLOOD_DISTRIBUTIONS = ("gumbel", "lognormal", "gev", "lognormal3", "logpearson3")
REGIONAL_DISTRIBUTIONS = ("glo", "gev", "gno", "pe3", "gpa", "gumbel")


def family(name: str) -> Family:
    require_choice("distribution", name, FAMILIES)
    return FAMILIES[name]


def distribution_title(name: str) -> str:
    """Its name for people to read.

    >>> distribution_title("logpearson3")
    'Log-Pearson III'
    """
    return str(family(name).title)
