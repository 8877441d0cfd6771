"""What bad or doubtful input raises."""

import warnings
from collections.abc import Collection, Iterable

from regional._language import say


class InputError(ValueError):
    """Input that cannot give a right answer. The message names the cause and the remedy."""


class InputWarning(UserWarning):
    """Input that was used, but that the user should know something about."""


def refusal(en: str, pt: str, *, where: str = "") -> InputError:
    """The error to raise, in the user's language; `where` is the file and row."""
    return InputError(f"{where}: {say(en, pt)}" if where else say(en, pt))


def caution(en: str, pt: str, *, where: str = "") -> None:
    """Warn, in the user's language."""
    message = f"{where}: {say(en, pt)}" if where else say(en, pt)
    warnings.warn(message, InputWarning, stacklevel=3)


def warn_of(notes: Iterable[str]) -> None:
    """Raise each note, already in the user's language, as a warning at the caller's caller."""
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=3)


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is none of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise refusal(
            f"{name} is {value!r}, but must be one of: {', '.join(choices)}.",
            f"{name} é {value!r}, mas deve ser um destes: {', '.join(choices)}.",
        )
