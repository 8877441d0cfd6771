"""What every command's result can do: show itself, be plain data, and be written to a file."""

import html
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from regional._arguments import PathLike, one_path, yes_or_no
from regional._language import language, option, speaking
from regional._messages import Message, refusal
from regional._paths import require_output
from regional.export._staging import staged_file
from regional.export._tables import csv_bytes


class Result(ABC):
    """A result speaks the language in which it was made, as some of its notes are from then."""

    _SUFFIXES: ClassVar[tuple[str, ...]]  # the endings that `write` takes

    def __init__(self, *, inputs: Iterable[object] = ()) -> None:
        """`inputs` may hold the paths that were read, which `write` will not overwrite."""
        self._lang = language()
        self._inputs = [item for item in inputs if isinstance(item, str | os.PathLike)]

    @abstractmethod
    def _text(self, width: int) -> str:
        """What the command prints, within so many columns."""

    @abstractmethod
    def _frame(self) -> pd.DataFrame:
        """Its CSV."""

    @abstractmethod
    def _data(self) -> Any:
        """Its JSON. An iterator is written as a list, an item on each line."""

    @abstractmethod
    def _write_other(self, staged: Path, target: Path) -> None:
        """Write any file but CSV and JSON at `staged`, which then takes the place of `target`."""

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data: what the command prints with `--format json`.

        Returns
        -------
        dict
            Only dicts, lists, texts, numbers and None.

        Examples
        --------
        >>> import regional
        >>> regional.Atlas.fit().idf(city="Canoas").to_dict()["basin"]
        'G020'
        """
        with speaking(self._lang):
            return dict(json.loads(b"".join(self._encoded("json"))))

    def write(self, path: PathLike, *, csv_br: bool = False) -> Path:
        """Write the result, as the command's `--out` does.

        An earlier file is replaced only once the new one is whole.

        Parameters
        ----------
        path : str or path
            Its ending sets the format. The class's own help lists the endings.
        csv_br : bool
            Write CSV for Brazilian Excel, with semicolons and decimal commas.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> import regional
        >>> regional.Atlas.fit().idf(city="Canoas").write("canoas.csv", csv_br=True).name
        'canoas.csv'
        """
        with speaking(self._lang):
            target = require_output(str(one_path("path", path)), self._SUFFIXES, self._inputs)
            form = target.suffix.lower()[1:]
            if yes_or_no("csv_br", csv_br) and form != "csv":
                raise refusal(
                    f"{option('--csv-br')} applies to CSV only.",
                    f"{option('--csv-br')} só vale para CSV.",
                )
            with staged_file(target) as staged:
                if form in ("csv", "json"):
                    with staged.open("wb") as file:
                        file.writelines(self._encoded(form, brazilian=bool(csv_br)))
                else:
                    self._write_other(staged, target)
        return target

    def _encoded(self, form: str, *, brazilian: bool = False) -> Iterable[bytes]:
        if form == "csv":
            return [csv_bytes(self._frame(), brazilian=brazilian)]
        return (piece.encode() for piece in json_pieces(self._data()))

    def __repr__(self) -> str:
        with speaking(self._lang):
            return self._text(100)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """IPython would otherwise show a result that is also a dict as a dict."""
        printer.text(repr(self))


def json_pieces(data: Any) -> Iterator[str]:
    """ASCII, which every Windows shell passes on unharmed. An iterator is a list, a line each."""
    if not isinstance(data, Iterator):
        yield json.dumps(data, indent=2, allow_nan=False) + "\n"
        return
    yield "["
    for index, item in enumerate(data):
        yield (",\n" if index else "\n") + json.dumps(item, allow_nan=False)
    yield "\n]\n"


class StudyResult(Result):
    """`warnings` holds all that the command says beside its result, each thing once."""

    def __init__(self, notes: Iterable[Message], *, inputs: Iterable[object] = ()) -> None:
        super().__init__(inputs=inputs)
        self.warnings = list(dict.fromkeys(notes))

    def _pressing(self) -> list[Message]:
        """Those to raise in Python. A standing note would come with every call."""
        return [each for each in self.warnings if not each.standing]
