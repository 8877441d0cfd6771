"""Portuguese and English, whose wordings stand side by side wherever a text is used.

Options have two spellings too: a flag on the command line, and a keyword in Python.
"""

import locale
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

LANGUAGES = ("pt", "en")
_chosen: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    """The language chosen with `speaking`, else that of the user's locale."""
    return _chosen.get() or ("pt" if _locale_name().lower().startswith(("pt", "portug")) else "en")


def asked_language() -> str | None:
    """The one chosen with `speaking`, if any was."""
    return _chosen.get()


def _locale_name() -> str:
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if name := os.environ.get(variable):
            return name
    if sys.platform == "win32":
        import ctypes

        # The regional format rather than the display language: it is what Excel follows.
        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultLCID(), "")
    return locale.setlocale(locale.LC_CTYPE)


@contextmanager
def speaking(lang: str | None) -> Iterator[None]:
    """Use this language inside the block; None keeps the present one."""
    token = _chosen.set(lang or _chosen.get())
    try:
        yield
    finally:
        _chosen.reset(token)


def say(en: str, pt: str) -> str:
    """The wording in the present language."""
    return pt if language() == "pt" else en


_on_command_line: ContextVar[bool] = ContextVar("on_command_line", default=False)
# Any other keyword is its flag with underscores.
_KEYWORDS = {
    "column": "columns",
    "duration": "duration_min",
    "no-maps": "maps=False",
    "out": "path",
    "report": "write_report",
    "resolution": "resolution_km",
    "return-period": "return_period_yr",
    "step": "step_min",
    "target": "target_pct",
    "threshold": "thresholds",
}


@contextmanager
def on_command_line(really: bool = True) -> Iterator[None]:
    """Inside the block, messages name options by their flags."""
    token = _on_command_line.set(really)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def keeps_flags() -> bool:
    return _on_command_line.get()


def option(flag: str, value: object = None) -> str:
    """An option, perhaps with a value, as the reader of a message would type it.

    >>> print(option("--step"), option("--route", "gumbel"), option("--column", "year=JAHR"))
    step_min route="gumbel" columns={"year": "JAHR"}
    """
    name, text = flag.removeprefix("--"), str(value)
    key, is_pair, rest = text.partition("=")
    if keeps_flags():
        text = f'{key}="{rest}"' if is_pair and " " in rest else text
        return flag if value is None else f"{flag} {text}"
    keyword = _KEYWORDS.get(name, name.replace("-", "_"))
    if value is None:
        return keyword
    if is_pair:
        return f'{keyword}={{"{key}": "{rest}"}}'
    return (
        f"{keyword}={text}"
        if name != "edition" and re.fullmatch(r"\d+(\.\d+)?", text)
        else f'{keyword}="{text}"'
    )


def column_hint(key: str, header: object) -> str:
    """The option that says which of the user's columns holds `key`."""
    return option("--column", f"{key}={header}")


def option_list(keywords: Iterable[str]) -> str:
    """Those with these keywords, as a list."""
    return ", ".join(option(f"--{name.replace('_', '-')}") for name in keywords)


@dataclass(frozen=True)
class Text:
    """A text whose language is settled when it is shown, not when it is made."""

    en: str
    pt: str

    def __str__(self) -> str:
        return say(self.en, self.pt)


def number(value: float, spec: str = "g") -> str:
    """A number for people to read: with a decimal comma in Portuguese.

    >>> with speaking("pt"):
    ...     number(0.758, ".2f")
    '0,76'
    """
    text = format(value, spec)
    return say(text, text.replace(".", ","))


def listing(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and how many are left.

    >>> listing(range(9), most=3)
    '0, 1, 2 (+6)'
    """
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" (+{len(names) - most})" if len(names) > most else "")


def folded(text: str) -> str:
    """Letters and digits alone, in lower case and without accents, to match typed names.

    >>> folded("Sant'Ana do Livramento") == folded("SANTANA DO LIVRAMENTO")
    True
    """
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def shortened(text: str, most: int = 80) -> str:
    """A user's text, cut to a length that a figure or a table can hold."""
    return text if len(text) <= most else text[: most - 1] + "…"


def km2(area_km2: float) -> str:
    """An area, never with the three decimals that would read as thousands.

    >>> km2(241.4218), km2(0.04237)
    ('241.42', '0.0424')
    """
    return number(round(area_km2, 2), ".10g") if area_km2 >= 1 else number(area_km2, ".3g")


def flow_text(flow_m3s: float) -> str:
    """To three figures, or to the unit, and never with the three decimals that read as thousands.

    >>> [flow_text(flow) for flow in (0, 0.04321, 4.321, 43.21, 4321.4, float("nan"))]
    ['0.00', '0.04', '4.32', '43.2', '4321', '–']
    """
    spec = ".0f" if flow_m3s >= 100 else ".1f" if flow_m3s >= 10 else ".2f"
    return number(flow_m3s, spec) if flow_m3s >= 0 else "–"
