"""A result declares its text, data, tables, figures and report. One writer serves every suffix."""

import html
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd

from regional._arguments import PathLike, call_text, one_path, yes_or_no
from regional._columns import labels_of
from regional._language import language, number, option, speaking
from regional._messages import Message, refusal
from regional._paths import require_output
from regional.export._blocks import Block
from regional.export._staging import staged_file
from regional.export._tables import aligned, csv_bytes, write_workbook

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from regional.export._geopackage import ResultLayer

Facts = list[tuple[str, str]]  # a label and a text
Sheets = dict[str, pd.DataFrame]
Plots = tuple[str, Iterable["Figure"]]  # a title, and a figure for each page
Report = tuple[str, Iterable[Sequence[Block]]]  # a title, and the sections


class Result(ABC):
    """The result of a study. It speaks the language in which it was made.

    A subclass declares `_text`, `_data`, `_table` and `_sheets`. Whatever else it declares gives it
    further endings: `_layers` a GeoPackage, `_plots` PNG and PDF, and `_report` its `_REPORTS`.
    """

    _REPORTS: ClassVar[tuple[str, ...]] = ()
    _FILES: ClassVar[Mapping[str, Callable[[Any, Path], None]]] = {}  # for other programs
    _LABELLED_SHEETS: ClassVar[bool] = False  # whether its workbook is always headed for people
    warnings: Sequence[str] = ()

    def __init__(self, *, inputs: Iterable[object] = ()) -> None:
        """`inputs` may hold the paths that were read, which `write` will not overwrite."""
        self._lang = language()
        self._inputs = [item for item in inputs if isinstance(item, str | os.PathLike)]

    @abstractmethod
    def _text(self, width: int) -> str:
        """What the command prints, within so many columns."""

    @abstractmethod
    def _data(self) -> Any:
        """Its JSON. An iterator is written as a list, an item on each line."""

    @abstractmethod
    def _table(self) -> pd.DataFrame:
        """Its CSV."""

    @abstractmethod
    def _sheets(self) -> Sheets:
        """Its workbook."""

    def _own_columns(self) -> Collection[object]:
        """The user's, which keep their headers and formats."""
        return ()

    def _layers(self) -> "Iterable[ResultLayer]":
        raise NotImplementedError

    def _plots(self, path: Path) -> Plots:
        """A PNG takes the first page. `path` is for refusing what that file cannot hold."""
        raise NotImplementedError

    def _report(self, made_by: str) -> Report:
        """`made_by` is the command, or the Python call, that makes it again."""
        raise NotImplementedError

    def _remarks(self, *, shown: bool, path: Path | None) -> "Remarks":
        """What a command says beside it, once it was `shown` as text or written to `path`."""
        return Remarks(warnings=self.warnings)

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
            return dict(json.loads(b"".join(encoded(self, "json"))))

    def write(self, path: PathLike, *, csv_br: bool = False, labels: bool = False) -> Path:
        """Write the result, as the command's `--out` does.

        An earlier file is replaced only once the new one is whole.

        Parameters
        ----------
        path : str or path
            Its ending sets the format. The class's own help lists the endings.
        csv_br : bool
            Write CSV for Brazilian Excel, with semicolons and decimal commas.
        labels : bool
            Head the columns for people, in the result's language and with units, and not by key.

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
            target = require_output(str(one_path("path", path)), suffixes(type(self)), self._inputs)
            csv_br, labels = yes_or_no("csv_br", csv_br), yes_or_no("labels", labels)
            require_table_options([target.suffix.lower()], csv_br=csv_br, labels=labels)
            with staged_file(target) as staged:
                _write(self, staged, target, csv_br=csv_br, labels=labels)
        return target

    def __repr__(self) -> str:
        with speaking(self._lang):
            return self._text(100)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """IPython would otherwise show a result that is also a dict as a dict."""
        printer.text(repr(self))


class StudyResult(Result):
    """A result whose `warnings` hold all that its command says beside it, each thing once."""

    warnings: list[Message]

    def __init__(self, notes: Iterable[Message], *, inputs: Iterable[object] = ()) -> None:
        super().__init__(inputs=inputs)
        self.warnings = list(dict.fromkeys(notes))

    def _pressing(self) -> list[Message]:
        """Those to raise in Python. A standing note would come with every call."""
        return [each for each in self.warnings if not each.standing]


class Reported(Result):
    """A result with a report beside its other files. `_made_by` is the Python call that gave it."""

    _REPORTS = (".pdf", ".docx")
    _made_by = ""

    def write_report(self, path: PathLike) -> Path:
        """Write the calculation report (memorial de cálculo), as the command's `--report` does.

        Parameters
        ----------
        path : str or path
            A name that ends in `.pdf`, or in `.docx` for Word. That of rain gauges ends in `.html`.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> import regional
        >>> site = regional.Atlas.fit().at(city="Canoas")
        >>> site.storm(duration_min=60, return_period_yr=10).write_report("storm.docx").name
        'storm.docx'
        """
        made_by = f"{self._made_by}.{call_text('write_report', path=path)}"
        with staged_report(self, path, made_by) as target:
            return target


class TableResult(Result):
    """A public call's DataFrame, for a command to deliver. The screen gets the `shown` columns."""

    def __init__(self, name: str, table: pd.DataFrame, shown: list[str]) -> None:
        super().__init__()
        self._name, self._rows, self._shown = name, pd.DataFrame(table), shown
        self.warnings = table.attrs["warnings"]

    def _text(self, width: int) -> str:
        rows = self._rows[self._shown].to_numpy()
        cells = [[v if isinstance(v, str) else number(v, ".0f") for v in row] for row in rows]
        return aligned([labels_of(self._shown), *cells], left=2)

    def _data(self) -> Any:
        return self._rows.to_dict("records")

    def _table(self) -> pd.DataFrame:
        return self._rows

    def _sheets(self) -> Sheets:
        return {self._name: self._rows}


@dataclass(frozen=True)
class Remarks:
    """What a command says beside its result. `to_paste` is for another program's project."""

    facts: Sequence[tuple[str, str]] = ()
    to_paste: str = ""
    warnings: Sequence[str] = ()


def suffixes(kind: type[Result]) -> tuple[str, ...]:
    """The endings that `write` takes."""
    layers = (".gpkg",) if kind._layers is not Result._layers else ()
    plots = (".png", ".pdf") if kind._plots is not Result._plots else ()
    reports = () if issubclass(kind, Reported) else kind._REPORTS
    return (*reports, ".csv", ".xlsx", *layers, ".json", *plots, *kind._FILES)


def report_suffixes(kind: type[Result]) -> tuple[str, ...]:
    return kind._REPORTS


def require_table_options(endings: Collection[str], *, csv_br: bool, labels: bool) -> None:
    """Refuse an option that would do nothing to any of these outputs."""
    if csv_br and ".csv" not in endings:
        flag, out = option("--csv-br"), option("--out")
        raise refusal(
            f"{flag} applies to CSV only. Give {out} a name that ends in .csv.",
            f"{flag} só vale para CSV. Dê a {out} um nome terminado em .csv.",
        )
    if labels and not {".csv", ".xlsx", ".gpkg"} & {*endings}:
        flag, out = option("--labels"), option("--out")
        raise refusal(
            f"{flag} applies to tables only. Give {out} a name that ends in .csv or .xlsx.",
            f"{flag} só vale para tabelas. Dê a {out} um nome terminado em .csv ou .xlsx.",
        )


def shown_text(result: Result, width: int) -> str:
    return result._text(width)


def remarks(result: Result, *, shown: bool, path: Path | None) -> Remarks:
    return result._remarks(shown=shown, path=path)


def encoded(
    result: Result, form: str, *, csv_br: bool = False, labels: bool = False
) -> Iterable[bytes]:
    """As `csv` or `json`."""
    if form == "json":
        return (piece.encode() for piece in json_pieces(result._data()))
    table = result._table()
    return [csv_bytes(_labelled(result, table) if labels else table, brazilian=csv_br)]


def json_pieces(data: Any) -> Iterator[str]:
    """ASCII, which every Windows shell passes on unharmed. An iterator is a list, a line each."""
    if not isinstance(data, Iterator):
        yield json.dumps(data, indent=2, allow_nan=False) + "\n"
        return
    yield "["
    for index, item in enumerate(data):
        yield (",\n" if index else "\n") + json.dumps(item, allow_nan=False)
    yield "\n]\n"


@contextmanager
def staged_report(result: Result, path: PathLike, made_by: str) -> Iterator[Path]:
    """The report is written before the block, and takes its place only if the block ends well."""
    with speaking(result._lang):
        target = require_output(str(one_path("path", path)), result._REPORTS, result._inputs)
        with staged_file(target) as staged:
            if target.is_file():  # on Windows a viewer locks it: find that out before the block
                target.open("r+b").close()
            _write_report(result, staged, made_by)
            yield target


def _write(result: Result, staged: Path, target: Path, *, csv_br: bool, labels: bool) -> None:
    """Each writer is imported when it is needed, since most take longer than a whole answer."""
    ending = target.suffix.lower()
    if ending in (".csv", ".json"):
        with staged.open("wb") as file:
            file.writelines(encoded(result, ending[1:], csv_br=csv_br, labels=labels))
    elif ending == ".xlsx":
        write_workbook(
            staged,
            result._sheets(),
            labels=labels or result._LABELLED_SHEETS,
            own=result._own_columns(),
        )
    elif ending == ".gpkg":
        from regional.export._geopackage import keep_layers, write_layer, write_styles

        keep_layers(target, staged)
        styles = {}
        for layer in result._layers():
            frame = _labelled(result, layer.frame) if labels else layer.frame
            write_layer(staged, layer.name, frame, shape=layer.shape, description=layer.description)
            if layer.style is not None:
                styles[layer.name] = (
                    layer.style(dict(zip(layer.frame, frame, strict=True))),
                    layer.name,
                )
        if styles:
            write_styles(staged, styles)
    elif ending in result._FILES:
        result._FILES[ending](result, staged)
    elif ending in result._REPORTS and not isinstance(result, Reported):
        _write_report(result, staged, "")
    else:
        from regional.export._figures import house_style, write_figures

        with house_style():
            write_figures(staged, *result._plots(staged))


def _write_report(result: Result, path: Path, made_by: str) -> None:
    from regional.export._figures import house_style

    form = {".pdf": "pdf", ".docx": "docx"}.get(path.suffix.lower(), "html")
    write = getattr(import_module(f"regional.export._{form}"), f"write_{form}")
    with house_style():
        write(path, *result._report(made_by))


def _labelled(result: Result, table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(
        columns=dict(zip(table, labels_of(table, result._own_columns()), strict=True))
    )
