"""Outputs are written aside and moved into place, so a failure leaves the earlier result whole."""

import errno
import os
import re
import secrets
import shutil
import socket
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from regional._language import listing, option
from regional._messages import InputError, caution, refusal

# The hidden folders in which outputs are staged, and what a killed run leaves of them.
#
# A run holds a lock in its stage, which the system releases however the run ends. So a stage whose
# lock can be taken belongs to nobody.


_NAME = re.compile(r"(\.regional-[0-9a-f]{8})(-previous)?")
# Where no lock can tell: another computer's run in a shared folder, or a disk that has no locks.
_ABANDONED_AFTER_S = 2 * 24 * 3600


@contextmanager
def new_stage(folder: Path) -> Iterator[Path]:
    """A hidden folder in `folder`, which is ours until the block ends and is then removed."""
    # Not mkdtemp: on Windows its owner-only permissions would follow the files out.
    stage = folder / f".regional-{secrets.token_hex(4)}"
    stage.mkdir(parents=True)
    try:
        with _lock_path(stage).open("wb", buffering=0) as lock:
            if _took(lock):
                lock.write(f"{socket.gethostname()}\n{os.getpid()}".encode())
            yield stage
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def previous_of(stage: Path) -> Path:
    """Where the earlier result waits while the staged one is moved in."""
    return stage.with_name(f"{stage.name}-previous")


def clear_leftovers(folder: Path) -> None:
    """Remove the stages of runs that were killed, and rescue any earlier result that they held."""
    try:
        names = {found[1] for path in folder.iterdir() if (found := _NAME.fullmatch(path.name))}
    except OSError:  # there is no such folder yet
        return
    for stage in (folder / name for name in sorted(names)):
        with suppress(OSError):  # what cannot be cleared now can wait
            if not stage.exists() or _is_abandoned(stage):
                _rescue(previous_of(stage))
                shutil.rmtree(stage)


def _lock_path(stage: Path) -> Path:
    return stage / f"{stage.name}.lock"


def _took(lock: BinaryIO) -> bool:
    """Whether the file could be locked. Closing it releases the lock."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _is_abandoned(stage: Path) -> bool:
    if _lock_path(stage).exists():
        try:
            host, _, process = _lock_path(stage).read_text("utf-8", "replace").partition("\n")
        except PermissionError:  # on Windows, a lock that is held cannot even be read
            return False
        if host == socket.gethostname():
            # On a network disk, a process can take again a lock that it holds itself.
            if process == str(os.getpid()):
                return False
            with _lock_path(stage).open("r+b") as lock:
                return _took(lock)
    last_written = max(path.lstat().st_mtime for path in (stage, *stage.rglob("*")))
    return time.time() - last_written > _ABANDONED_AFTER_S


def _rescue(previous: Path) -> None:
    """These files may be the only copy. They go back, or else into a folder that can be seen."""
    if previous.is_symlink() or not previous.is_dir():
        return
    folder = previous.parent
    names = [path.relative_to(previous) for path in previous.rglob("*") if not path.is_dir()]
    if any(os.path.lexists(folder / name) for name in names):
        visible = previous.rename(folder / previous.name.removeprefix("."))
        caution(
            "an earlier run was killed while it replaced a result, so old and new files may be "
            "mixed beside this folder. The old ones that it had moved out are in it. "
            "Delete it if you do not need them.",
            "uma execução anterior foi encerrada enquanto substituía um resultado, e pode haver "
            "arquivos antigos e novos misturados ao lado desta pasta. Os antigos que ela já havia "
            "retirado estão aqui. Apague a pasta se não precisar deles.",
            kind="earlier_result_rescued",
            where=str(visible),
        )
        return
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (previous / name).rename(folder / name)
    shutil.rmtree(previous)


@contextmanager
def staged_file(target: Path) -> Iterator[Path]:
    """A path to write to, which replaces `target` if the block ends well."""
    if os.path.isdir(target):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        raise refusal(
            "this is a folder. Name a file.",
            "isto é uma pasta. Indique um arquivo.",
            where=str(target),
        )
    clear_leftovers(target.parent)
    require_closed(target)
    with _stage_in(target.parent, target) as stage:
        yield stage / target.name
        _swap(stage, target.parent, [target.name], [])


@contextmanager
def staged_folder(target: Path, *, names: Collection[str], ours: Collection[str]) -> Iterator[Path]:
    """A folder to write `names` in. They then replace `ours`, the files of the run before.

    Anything else in `target` is left alone, and nothing else is overwritten.
    """
    clear_leftovers(target)
    known = {name.lower() for name in ours}
    with writing(target):
        foreign = [name for name in names if name.lower() not in known and (target / name).exists()]
    if foreign:
        raise refusal(
            f"it holds {listing(foreign)}, which is no earlier result of this command, so it will "
            f"not overwrite it. Choose another folder with {option('--out')}.",
            f"contém {listing(foreign)}, que não é resultado anterior deste comando e não será "
            f"sobrescrito. Escolha outra pasta com {option('--out')}.",
            where=str(target),
        )
    for name in ours:
        require_closed(target / name)
    with _stage_in(target, target) as stage:
        _require_alone(stage)
        for name in names:
            (stage / name).parent.mkdir(exist_ok=True)
        yield stage
        _swap(stage, target, list(names), [name for name in ours if name not in names])


def _require_alone(stage: Path) -> None:
    """Two runs into one folder would leave a mixture. Each makes its stage first, and then
    looks.
    """
    _lock_path(stage).with_suffix(".folder").touch()  # a single file's stage is no obstacle
    stages = [
        path
        for path in stage.parent.iterdir()
        if (found := _NAME.fullmatch(path.name)) and not found[2]
    ]
    for other in stages:
        with suppress(OSError):  # it has just ended
            if (
                other != stage
                and not _is_abandoned(other)
                and _lock_path(other).with_suffix(".folder").exists()
            ):
                raise refusal(
                    "another run is writing this folder. Wait for it, or choose another with "
                    f"{option('--out')}. If there is none, delete {other.name} in it.",
                    "outra execução está gravando esta pasta. Espere, ou escolha outra com "
                    f"{option('--out')}. Se não há nenhuma, apague {other.name} nela.",
                    where=str(stage.parent),
                )


def require_closed(path: Path) -> None:
    """Refuse a GeoPackage that another program has open, since replacing it would corrupt both."""
    if path.suffix.lower() == ".gpkg" and any(
        os.path.exists(f"{path}-{suffix}")  # noqa: PTH110 (Path.exists raises on a bad name)
        for suffix in ("wal", "journal")
    ):
        raise refusal(
            "another program, such as QGIS, has it open. Close it there and run again. "
            "If that program crashed, open the file in it once more and close it.",
            "está aberto em outro programa, como o QGIS. Feche-o lá e rode de novo. "
            "Se esse programa travou, abra o arquivo nele mais uma vez e feche-o.",
            where=str(path),
        )


@contextmanager
def writing(target: Path) -> Iterator[None]:
    """Turn a failure to write into an error that names the file."""
    try:
        yield
    except OSError as error:
        raise _unwritable(target, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    reason = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return refusal(
            f"it cannot be written ({reason}). Free some space, or choose another disk. Nothing "
            "was changed.",
            f"não pode ser gravado ({reason}). Libere espaço, ou escolha outro disco. Nada foi "
            "alterado.",
            where=str(path),
        )
    return refusal(
        f"it cannot be written ({reason}). Close any program that has it open, such as Excel or "
        "QGIS, or choose another place. Nothing was changed.",
        f"não pode ser gravado ({reason}). Feche o programa que o mantém aberto, como o Excel ou "
        "o QGIS, ou escolha outro lugar. Nada foi alterado.",
        where=str(path),
    )


@contextmanager
def _stage_in(folder: Path, target: Path) -> Iterator[Path]:
    with writing(target):
        made = [path for path in (folder, *folder.parents) if not path.exists()]
        try:
            with new_stage(folder) as stage:
                yield stage
        finally:
            for path in made:
                with suppress(OSError):  # only if nothing was put in it
                    path.rmdir()


def _swap(stage: Path, target: Path, new: list[str], stale: list[str]) -> None:
    """Move the old files out and the new ones in, or undo it all."""
    kept = previous_of(stage)
    kept.mkdir()
    old = [name for name in (*new, *stale) if (target / name).is_file()]
    moves = [(target / name, kept / name, name) for name in old]
    moves += [(stage / name, target / name, name) for name in new]
    begun = []
    try:
        for source, destination, name in moves:
            begun.append((source, destination))
            with writing(target / name):
                destination.parent.mkdir(exist_ok=True)
                source.replace(destination)
    except BaseException:
        # Should this fail too, the old files are still in `kept`.
        for source, destination in reversed(begun):
            if destination.exists() and not source.exists():
                destination.replace(source)
        shutil.rmtree(kept, ignore_errors=True)
        raise
    with suppress(OSError):  # in one step, so that half of it is never taken for an earlier result
        kept.rename(stage / kept.name)
    shutil.rmtree(kept, ignore_errors=True)
    for folder in {(target / name).parent for name in stale} - {target}:
        with suppress(OSError):  # only if it is now empty
            folder.rmdir()
