"""What a killed run leaves is cleared by a later one, and nothing else is."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from regional import InputWarning
from regional.export._staging import staged_file

ROOT = Path(__file__).parents[2]
# Replaces a.txt and b.txt. After the given number of moves it waits for a line of input.
RUN = """
import sys
from pathlib import Path
from regional.export._staging import staged_folder

names, moves, replace = ["a.txt", "b.txt"], [], Path.replace

def pausing(source, destination):
    if len(moves) == int(sys.argv[2]):
        print("waiting", flush=True)
        input()
    moves.append(source)
    return replace(source, destination)

Path.replace = pausing
with staged_folder(Path(sys.argv[1]), names=names, ours=names) as stage:
    for name in names:
        (stage / name).write_text("new")
"""


def paused_run(folder, moves):
    for name in ("a.txt", "b.txt"):
        (folder / name).write_text("old")
    command = [sys.executable, "-c", RUN, folder, str(moves)]
    process = subprocess.Popen(command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert process.stdout.readline().strip() == b"waiting"
    return process


def write_another(folder):
    with staged_file(folder / "c.txt") as path:
        path.write_text("other")


def texts(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("moves", [0, 1, 2])
def test_a_killed_run_is_cleared_and_the_earlier_result_put_back(tmp_path, moves):
    with paused_run(tmp_path, moves) as process:
        process.kill()
    write_another(tmp_path)
    assert texts(tmp_path) == {"a.txt": "old", "b.txt": "old", "c.txt": "other"}


def test_an_earlier_result_that_cannot_go_back_is_shown(tmp_path):
    with paused_run(tmp_path, 3) as process:
        process.kill()
    with pytest.warns(InputWarning, match="earlier run was killed"):
        write_another(tmp_path)
    (rescued,) = tmp_path.glob("regional-*-previous")
    assert texts(rescued) == {"a.txt": "old", "b.txt": "old"}
    assert texts(tmp_path) == {"a.txt": "new", "c.txt": "other", rescued.name: False}


@pytest.mark.parametrize("moves", [0, 3])
def test_a_run_in_progress_is_left_alone_however_old(tmp_path, monkeypatch, moves):
    with paused_run(tmp_path, moves) as process:
        monkeypatch.setattr("regional.export._staging._ABANDONED_AFTER_S", -1)
        write_another(tmp_path)
        process.communicate(b"\n")
    assert process.returncode == 0
    assert texts(tmp_path) == {"a.txt": "new", "b.txt": "new", "c.txt": "other"}


def test_two_stages_of_one_run_leave_each_other_alone(tmp_path):
    with staged_file(tmp_path / "a.txt") as path:
        path.write_text("new")
        write_another(tmp_path)
    assert texts(tmp_path) == {"a.txt": "new", "c.txt": "other"}


@pytest.mark.parametrize("lock", [None, "another-computer\n1"])
def test_a_stage_whose_lock_cannot_tell_waits_for_two_days(tmp_path, lock):
    stage, users = tmp_path / ".regional-0123abcd", tmp_path / ".regional-notes"
    for folder in (stage, users):
        folder.mkdir()
        (folder / "a.txt").write_text("half")
    if lock:
        (stage / f"{stage.name}.lock").write_text(lock)
    write_another(tmp_path)
    assert stage.exists()
    for path in tmp_path.rglob("*"):
        os.utime(path, (time.time() - 3 * 24 * 3600,) * 2)
    write_another(tmp_path)
    assert texts(tmp_path) == {users.name: False, "c.txt": "other"}
