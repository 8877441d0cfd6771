"""Running the package in a process of its own, clear of QGIS's Python, GDAL and PROJ."""

import json
import os
import queue
import shutil
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingException, QgsSettings
from qgis.PyQt.QtCore import QLocale

HERE = Path(__file__).resolve().parent
INSTALLATION = json.loads((HERE / "installation.json").read_bytes())
_START = (  # a launcher may have told QGIS, and so its children, to ignore Ctrl-C
    "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
    "sys.path.insert(0, sys.argv.pop(1)); from regional.cli._main import main; main()"
)
_OF_QGIS = (
    "PYTHON",
    "GDAL_",
    "OGR_",
    "PROJ_",
    "GEOTIFF_",
    "QT_",
    "LD_LIBRARY_PATH",
    "DYLD_",
    "MPLBACKEND",
)
_WINDOWS = os.name == "nt"


def language() -> str:
    """That of QGIS."""
    name = QgsSettings().value("locale/userLocale", "") or QLocale.system().name()
    return "pt" if str(name).startswith("pt") else "en"


def say(en: str, pt: str) -> str:
    return pt if language() == "pt" else en


def _own_environment() -> Path:
    """In the user's profile, so that it outlives an update of the plugin."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "regional-environment"


def _own_python() -> Path:
    return _own_environment() / ("Scripts/python.exe" if _WINDOWS else "bin/python")


def installations() -> "list[list[str]]":
    """Each Python that can run the package, with the package's folder: first the one that wrote the
    plugin.
    """
    found = []
    if (
        Path(INSTALLATION["python"]).is_file()
        and Path(INSTALLATION["folder"], "regional", "cli").is_dir()
    ):
        found.append([INSTALLATION["python"], INSTALLATION["folder"]])
    stamp = _own_environment() / "requirements.json"
    if (
        stamp.is_file()
        and json.loads(stamp.read_bytes()) == INSTALLATION["requirements"]
        and _own_python().is_file()
    ):
        found.append([str(_own_python()), str(HERE / "package")])
    return found


def not_ready() -> str:
    return say(
        "regional needs its own environment on this computer. Run its tool 'Prepare regional' "
        "once: it downloads about 250 MB.",
        "O regional precisa de um ambiente próprio neste computador. Rode uma vez a ferramenta "
        "'Preparar o regional', que baixa cerca de 250 MB.",
    )


def run(arguments: Sequence[object], feedback: Any) -> str:
    """One command of the package. Returns what it prints, and raises its error in its own words."""
    found = installations()
    if "--dem" in arguments:
        found = [each for each in found if _has_terrain(each[0])]
    if not found:
        raise QgsProcessingException(not_ready())
    (python, folder), *_ = found
    feedback.pushCommandInfo(" ".join(["regional", *map(str, arguments)]))
    return _watched(
        [
            python,
            "-I",
            "-X",
            "utf8",
            "-c",
            _START,
            folder,
            *map(str, arguments),
            "--lang",
            language(),
        ],
        feedback,
    )


def _has_terrain(python: str) -> bool:
    with _started(
        [python, "-I", "-c", "import importlib.util as u; exit(not u.find_spec('pyflwdir'))"]
    ) as process:
        process.communicate()
    return process.returncode == 0


def prepare(feedback: Any) -> None:
    """Build an environment with QGIS's Python, and install in it what the package needs."""
    if sys.version_info < (3, 11):  # noqa: UP036 (QGIS brings its own Python)
        raise QgsProcessingException(
            say(
                "regional needs Python 3.11 or later, and this QGIS has an older one. Update QGIS.",
                "O regional exige Python 3.11 ou superior, e este QGIS tem um anterior. Atualize "
                "o QGIS.",
            )
        )
    pip = [
        str(_own_python()),
        "-I",
        "-m",
        "pip",
        "install",
        "--disable-pip-version-check",
        "--progress-bar",
        "off",
    ]
    feedback.setProgressText(say("Downloading, for a few minutes", "Baixando, por alguns minutos"))
    _watched([_python_of_qgis(), "-I", "-m", "venv", "--clear", str(_own_environment())], feedback)
    feedback.setProgress(10)
    _watched([*pip, *INSTALLATION["requirements"]], feedback)
    (_own_environment() / "requirements.json").write_text(
        json.dumps(INSTALLATION["requirements"]), encoding="ascii"
    )
    feedback.setProgress(80)
    try:
        _watched([*pip, *INSTALLATION["terrain"]], feedback)
    except QgsProcessingException as error:  # all but the terrain works without it
        feedback.pushWarning(
            say("Catchments cannot be traced here: ", "Não será possível delimitar bacias aqui: ")
            + str(error)
        )


def _python_of_qgis() -> str:
    """Inside QGIS, sys.executable may be QGIS itself."""
    version = f"python{sys.version_info[0]}.{sys.version_info[1]}"
    places = (
        Path(sys.base_prefix, "python.exe"),
        Path(sys.base_prefix, "bin", version),
        Path(sys.executable).with_name(version),
    )
    return next(
        (str(place) for place in places if place.is_file()), shutil.which(version) or "python3"
    )


def _started(command: Sequence[str]) -> "subprocess.Popen[str]":
    environment = {
        name: value for name, value in os.environ.items() if not name.upper().startswith(_OF_QGIS)
    }
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**environment, "REGIONAL_PROGRESS": "lines"},
        encoding="utf-8",
        errors="replace",
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _watched(command: Sequence[str], feedback: Any) -> str:
    """Passes on its progress and warnings as they come, and stops it if the user cancels."""
    lines: queue.Queue[str | None] = queue.Queue()
    printed: list[str] = []
    errors: list[str] = []

    def listen() -> None:
        for line in process.stderr or ():
            lines.put(line.rstrip())
        lines.put(None)

    with _started(command) as process:
        threads = [
            threading.Thread(target=listen),
            threading.Thread(target=printed.extend, args=[process.stdout]),
        ]
        for thread in threads:
            thread.start()
        while not feedback.isCanceled():
            try:
                line = lines.get(timeout=0.1)
            except queue.Empty:
                continue
            if line is None:
                break
            if errors or line.startswith(("Error", "Erro", "ERROR", "Traceback")):
                errors.append(line)
            else:
                _pass_on(line, feedback)
        if feedback.isCanceled():
            _stop(process)
        for thread in threads:
            thread.join()
    if feedback.isCanceled():
        raise QgsProcessingException(say("Cancelled.", "Cancelado."))
    if process.returncode:
        raise QgsProcessingException(
            "\n".join(errors or printed[-10:]) or f"regional: {process.returncode}"
        )
    return "".join(printed)


def _pass_on(line: str, feedback: Any) -> None:
    if line.startswith("Progress: "):
        feedback.setProgress(100 * float(line.split(" ")[1]))
    elif line.startswith(("Warning: ", "Aviso: ")):
        feedback.pushWarning(line)
    elif not line.startswith(("Wrote ", "Gravado: ")):  # those are temporary files
        feedback.pushInfo(line)


def _stop(process: "subprocess.Popen[str]") -> None:
    """As Ctrl-C does where there is one, so that the command clears its own leftovers."""
    if _WINDOWS:  # an environment's python.exe only starts the real one
        subprocess.run(
            ["taskkill", "/F", "/T", "/PID", str(process.pid)],
            capture_output=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        return
    process.send_signal(signal.SIGINT)
    try:
        process.wait(3)
    except subprocess.TimeoutExpired:
        process.kill()
