"""A result that has a calculation report."""

from abc import abstractmethod
from collections.abc import Iterable
from pathlib import Path

from regional._arguments import PathLike, one_path
from regional._language import speaking
from regional._paths import require_output
from regional.api._recipe import call_text
from regional.export._result import Result
from regional.export._staging import staged_file

REPORT_SUFFIXES = (".pdf", ".docx")


class Reported(Result):
    """`made_by` is the Python call that gave the result, which its report repeats."""

    def __init__(self, made_by: str, inputs: Iterable[object]) -> None:
        super().__init__(inputs=inputs)
        self._made_by = made_by

    @abstractmethod
    def _write_report(self, staged: Path, made_by: str) -> None: ...

    def write_report(self, path: PathLike) -> Path:
        """Write the calculation report (memorial de cálculo), as the command's `--report` does.

        Parameters
        ----------
        path : str or path
            A name that ends in `.pdf`, or in `.docx` for Word.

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
        return self._report_to(path, f"{self._made_by}.{call_text('write_report', path=path)}")

    def _report_to(self, path: PathLike, made_by: str) -> Path:
        with speaking(self._lang):
            target = require_output(str(one_path("path", path)), REPORT_SUFFIXES, self._inputs)
            with staged_file(target) as staged:
                self._write_report(staged, made_by)
        return target
