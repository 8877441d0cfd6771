"""Keywords as a Python caller gives them: each is read, or refused by its name."""

import math
import os
import reprlib
import sys
from collections.abc import Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from regional._language import LANGUAGES, language
from regional._messages import InputError, refusal, require_choice

PathLike = str | os.PathLike[str]


def wrong_type(name: str, value: Any, en: str, pt: str) -> InputError:
    """The error for a keyword that is not what `en` and `pt` say that it must be."""
    shown = f"a {type(value).__name__}" if hasattr(value, "columns") else reprlib.repr(value)
    return refusal(f"{name} is {shown}, but must be {en}.", f"{name} é {shown}, mas deve ser {pt}.")


def one_number(name: str, value: Any) -> float:
    """A finite number."""
    if not _is_number(value):
        raise wrong_type(name, value, "one number", "um só número")
    return float(value)


def optional_number(name: str, value: Any) -> float | None:
    return None if value is None else one_number(name, value)


def numbers(name: str, value: Any) -> tuple[float, ...]:
    """One finite number or several. None is none."""
    items = several(value)
    if not all(map(_is_number, items)):
        raise wrong_type(name, value, "a number or a list of numbers", "um número ou uma lista")
    return tuple(map(float, items))


def texts(name: str, value: Any) -> tuple[str, ...]:
    """One text or several. None is none."""
    items = several(value)
    if not all(isinstance(item, str) for item in items):
        raise wrong_type(name, value, "a text or a list of texts", "um texto ou uma lista")
    return items


def several(value: Any) -> tuple[Any, ...]:
    """The items of a list or the like, or else the value alone. None is none.

    >>> several(None), several("1998"), several(range(2))
    ((), ('1998',), (0, 1))
    """
    if value is None:
        return ()
    if isinstance(value, np.ndarray):
        return tuple(value.ravel().tolist())
    alone = isinstance(value, str | bytes | Mapping) or hasattr(value, "columns")
    return tuple(value) if isinstance(value, Iterable) and not alone else (value,)


def yes_or_no(name: str, value: Any) -> bool:
    """True or False. 1, 0 and None pass too, but no text does, since "no" would count as true."""
    if value is not None and not (
        isinstance(value, int | np.bool_ | np.integer) and value in (0, 1)
    ):
        raise wrong_type(name, value, "True or False", "True ou False")
    return bool(value)


def one_path(name: str, value: Any) -> Path:
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise wrong_type(name, value, "the path of a file or folder", "um caminho")
    return Path(os.path.expanduser(text))  # noqa: PTH111 (never raises)


def named_headers(name: str, value: Any) -> dict[str, str]:
    """Our name of each column, with the user's header for it. None is none."""
    pairs = {} if value is None else value
    if not isinstance(pairs, Mapping) or not all(
        isinstance(text, str) and text.strip() for pair in pairs.items() for text in pair
    ):
        example = '{"value": "pmax"}'
        raise wrong_type(name, value, f"a dict such as {example}", f"um dict como {example}")
    return dict(pairs)


def chosen_language(lang: Any) -> str:
    """The one named, else the present one."""
    chosen = language() if lang is None else lang
    require_choice("lang", chosen, LANGUAGES)
    return str(chosen)


def _is_number(value: Any) -> bool:
    """NumPy counts a span of time as an integer. A huge integer has no float."""
    real = isinstance(value, Real) and not isinstance(value, bool | np.timedelta64)
    return real and -math.inf < value < math.inf and abs(int(value)) <= sys.float_info.max


def call_text(function: str, **keywords: Any) -> str:
    """With the keywords that were given. A table or a shape stands as its keyword's own name.

    >>> call_text("at", city="Canoas", lat=None, area=object(), periods=(10, 25.0))
    "at(city='Canoas', area=area, periods=[10, 25])"
    """
    given = {
        key: value for key, value in keywords.items() if value is not None and value is not False
    }
    return f"{function}({', '.join(f'{key}={_typed(key, value)}' for key, value in given.items())})"


def _typed(key: str, value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(_typed(key, item) for item in value)}]"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    return repr(value) if isinstance(value, str | int | dict) else key


def keywords_of(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The `locals()` of a method that only hands its keywords on."""
    return {name: value for name, value in arguments.items() if name != "self"}
