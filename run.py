"""Run regional from this folder, with nothing installed but Python 3.11 or later.

    python run.py atlas                       any command of `regional`
    python run.py idf --city "Santa Maria"
    python run.py test                        the tests; further arguments go to pytest
    python run.py test --quick                as many as fit in under a minute
    python run.py check                       ruff, mypy and import-linter
    python run.py docs                        the manual as a site, in ./site

The first run makes an environment in .venv and downloads the dependencies.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")
PYKRIGE = "pykrige>=1.7.2"
# Each worker takes a run of neighbouring tests, so that they share their module's fixtures.
PARALLEL = ("--numprocesses=logical", "--maxprocesses=6", "--dist=worksteal")
CHECKS = (
    ("-m", "ruff", "check", "."),
    ("-m", "ruff", "format", "--check", "."),
    ("-m", "mypy"),
    ("-c", "from importlinter.cli import lint_imports_command; lint_imports_command()"),
)


def mend_link() -> None:
    """Make the environment's link to this folder a relative path, which has no accents.

    pip writes the link in UTF-8, but Python up to 3.12.3 reads it in Windows' own code page, and
    then cannot start in a folder such as João/Área de Trabalho.
    """
    for packages in ("Lib/site-packages", "lib/*/site-packages"):
        for link in ENVIRONMENT.glob(f"{packages}/*regional.pth"):
            if not link.read_bytes().isascii():
                link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")


def install(*what: str, **options: Any) -> "subprocess.CompletedProcess[bytes]":
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    try:
        return subprocess.run([*pip, *what], cwd=ROOT, **options)
    finally:
        mend_link()


def prepare(extra: str) -> None:
    """Install the package with this extra, unless that was done for this very pyproject.toml."""
    mend_link()
    # An environment holds absolute paths, so one that was moved is installed again.
    state = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    digest, stamp = hashlib.sha256(state).hexdigest(), ENVIRONMENT / f"installed-{extra or 'base'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Preparing .venv, once... / Preparando .venv, só desta vez...", file=sys.stderr)
    try:
        if not PYTHON.exists() or not any(PROGRAMS.glob("pip*")):
            venv.create(ENVIRONMENT, with_pip=True, clear=False, symlinks=os.name != "nt")
        target = f".[{extra}]" if extra else "."
        # Standard output is kept for the command's own result.
        install("--editable", target, check=True, stdout=sys.stderr)
        # Where PyKrige has no wheel it needs a compiler. Only --method pykrige would miss it.
        install(PYKRIGE, check=False, capture_output=True)
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(
            f"{error}\n"
            "The installation failed. Check the internet connection, delete .venv and try again.\n"
            "A instalação falhou. Confira a conexão, apague a pasta .venv e tente de novo."
        )
    stamp.write_text(digest)
    (ENVIRONMENT / "installed-base").write_text(digest)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an old Python meets first)
        sys.exit("regional needs Python 3.11 or later. / O regional exige Python 3.11 ou superior.")
    task = arguments[0] if arguments[:1] in (["test"], ["check"], ["docs"]) else ""
    with_terrain = any(word.partition("=")[0] == "--dem" for word in arguments)
    prepare(task or ("terrain" if with_terrain else ""))
    if task == "test":
        # Workers are sent this folder's name in UTF-8, and on Windows would read it as cp1252.
        streams = os.environ | {"PYTHONIOENCODING": "utf-8"}
        pytest = [str(PYTHON), "-m", "pytest", *PARALLEL, *arguments[1:]]
        return subprocess.call(pytest, cwd=ROOT, env=streams)
    if task == "check":
        return int(any([subprocess.call([str(PYTHON), *check], cwd=ROOT) for check in CHECKS]))  # noqa: C419 (run them all)
    if task == "docs":
        build = [str(PYTHON), "-m", "mkdocs", "build", "--strict", *arguments[1:]]
        return subprocess.call(build, cwd=ROOT)
    # -P: a user's own numpy.py or regional folder, in the working folder, is not imported.
    with subprocess.Popen([str(PYTHON), "-P", "-m", "regional", *arguments]) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:  # the command has it too, and needs time to clean up
                continue


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
