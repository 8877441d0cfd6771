"""What we tell the user: errors, warnings, and how far a long task has come."""

import inspect
import threading
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from regional._language import Text, say


class InputError(ValueError):
    """Input that cannot give a right answer. The message names the cause and the remedy.

    Examples
    --------
    >>> import regional
    >>> try:
    ...     regional.Atlas.fit(method="spline")
    ... except regional.InputError as error:
    ...     print(error)
    method is 'spline', but must be one of: kriging, idw, pykrige.
    """


class InputWarning(UserWarning):
    """Input that was used, but that the user should know something about.

    Attributes
    ----------
    kind : str
        What the warning is about, such as `return_period_extrapolated`. It is the same in both
        languages, so filter by it and not by the wording. Each text in a result's `warnings` has
        a `kind` too.

    Examples
    --------
    >>> import warnings, regional
    >>> equation = regional.IdfEquation(a=1000, b=0.2, c=10, d=0.75, max_error_pct=5)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     _ = equation.intensity_mm_h(duration_min=60, return_period_yr=1000)
    >>> caught[0].message.kind
    'return_period_extrapolated'
    """

    @property
    def kind(self) -> str:
        return getattr(self.args[0], "kind", "") if self.args else ""


class Message(str):
    """A warning's text, which also knows what kind of warning it is.

    A `standing` note holds for every answer of its kind, and calls for no action.
    """

    kind: str
    standing: bool
    wordings: Text | None = None

    def __new__(cls, text: str, kind: str = "", standing: bool = False) -> "Message":
        made = super().__new__(cls, text)
        made.kind, made.standing = kind, standing
        return made


def refusal(en: str, pt: str, *, where: str = "") -> InputError:
    """The error to raise, in the user's language; `where` is the file and row."""
    return InputError(f"{where}: {say(en, pt)}" if where else say(en, pt))


def note(kind: str, en: str, pt: str, *, where: str = "", standing: bool = False) -> Message:
    """A warning to keep with a result, in the user's language."""
    wordings = Text(f"{where}: {en}", f"{where}: {pt}") if where else Text(en, pt)
    message = Message(str(wordings), kind, standing)
    message.wordings = wordings
    return message


def reworded(message: Message) -> Message:
    """One that was kept from an earlier call, in the present language."""
    if message.wordings is None:
        return message
    return note(message.kind, message.wordings.en, message.wordings.pt, standing=message.standing)


def caution(en: str, pt: str, *, kind: str, where: str = "") -> None:
    """Warn now, in the user's language."""
    warn_of([note(kind, en, pt, where=where)])


_hearer: ContextVar[Callable[[str], None] | None] = ContextVar("hearer", default=None)


def warn_of(notes: Iterable[str]) -> None:
    """Hand each note to whoever is `hearing`, or else raise it as a warning at the user's line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("regional.", "contextlib")):
        frame, level = frame.f_back, level + 1
    for each in notes:
        if hear := _hearer.get():
            hear(each)
        else:
            warnings.warn(InputWarning(each), stacklevel=level)


@contextmanager
def hearing(hear: Callable[[str], None]) -> Iterator[None]:
    """Inside the block, the warnings of this thread go to `hear`."""
    token = _hearer.set(hear)
    try:
        yield
    finally:
        _hearer.reset(token)


@contextmanager
def gathered_notes() -> Iterator[list[Message]]:
    """Collect our warnings in a list, for a result to carry.

    If the block fails they are raised after all, since they may explain the failure.
    """
    notes: list[Message] = []
    try:
        with hearing(lambda text: notes.append(as_note(text, "reading"))):
            yield notes
    except BaseException:
        warn_of(notes)
        raise


# Warning filters and matplotlib's settings belong to the whole process. Threads that changed them
# at once would each put back what the other had set.
PROCESS_SETTINGS = threading.RLock()


@contextmanager
def without_library_warnings(message: str, module: str = "") -> Iterator[None]:
    """Those that begin so, and any that come from these modules."""
    with PROCESS_SETTINGS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", message)
        if module:
            warnings.filterwarnings("ignore", module=module)
        yield


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse a value that is none of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise refusal(
            f"{name} is {value!r}, but must be one of: {', '.join(choices)}.",
            f"{name} é {value!r}, mas deve ser um destes: {', '.join(choices)}.",
        )


Progress = Callable[[str, float], None]  # the task, and the share of the whole that is done
_listener: ContextVar[Progress | None] = ContextVar("progress", default=None)


def report_progress(task: str, share: float) -> None:
    if (listener := _listener.get()) is not None:
        listener(task, share)


@contextmanager
def listening(listener: Progress) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def as_note(text: str, kind: str, *, where: str = "") -> Message:
    """With the text's own kind if it has one, else this one."""
    if isinstance(text, Message) and text.kind and not where:
        return text
    return Message(
        f"{where}: {text}" if where else text,
        getattr(text, "kind", "") or kind,
        getattr(text, "standing", False),
    )
