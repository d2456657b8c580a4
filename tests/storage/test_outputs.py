import json
import subprocess
import threading

import pandas as pd
import pyarrow as pa
import pytest

import damstat
from damstat.storage import disk, outputs
from damstat.storage.export import csv_bytes
from damstat.storage.store import MANIFEST, Store
from damstat.storage.tables import table_names
from helpers import DAMSTAT, RAW, files_under, write

PARTS = ["data/processed", "reports"]


def publish(root, text):
    with outputs.replacing(root, PARTS, print) as new:
        for part in PARTS:
            (new / part).mkdir(parents=True)
            (new / part / "file").write_text(text)
        write(new / MANIFEST, json.dumps({"outputs": {f"{part}/file": None for part in PARTS}}))


def contents(root):
    return sorted(content for name, content in files_under(root).items() if name != MANIFEST)


def test_two_runs_are_byte_identical_in_any_folder_and_keep_a_users_files(default_run, tmp_path):
    folder = tmp_path / "another 'folder' é"
    (folder / "reports").mkdir(parents=True)
    write(folder / "reports/notes.txt", "mine")
    damstat.run(folder)
    assert files_under(folder) == files_under(default_run) | {"reports/notes.txt": b"mine"}


@pytest.mark.parametrize(
    ("text", "message"),
    [(None, "does not exist"), ("name,hw (m)\na,1", "no column for"), ("name,hw (m),B (m)\na,x,1", "not a number")],
)
def test_bad_input_exits_2_and_leaves_the_outputs_whole(cli, run_copy, tmp_path, text, message):
    before = files_under(run_copy)
    if text:
        write(tmp_path / "cases.csv", text)
    status, out, err = cli("run", "--out", run_copy, "--breach", "cases.csv")
    assert (status, out) == (2, "") and message in err and "cases.csv" in err
    assert files_under(run_copy) == before


def test_a_killed_run_leaves_the_outputs_whole(run_copy):
    before = files_under(run_copy)
    command = [*DAMSTAT, "run", "--out", run_copy, "--breach", RAW / "breach/xu_zhang2009.csv"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("[3/") for line in process.stderr)
        process.kill()
    assert files_under(run_copy) == before
    publish(run_copy, "next")
    assert contents(run_copy) == [b"next"] * 2


@pytest.mark.parametrize("renames", range(4))
def test_death_between_renames_never_shows_a_mix_and_is_finished_later(tmp_path, monkeypatch, renames):
    publish(tmp_path, "old")
    allowed, move = iter(range(renames)), disk.move

    def dying(source, target):
        if source.name == "file" and next(allowed, None) is None:
            raise SystemExit
        move(source, target)

    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(disk, "move", dying)
        publish(tmp_path, "new")
    assert len(set(contents(tmp_path))) <= 1
    outputs.finish_interrupted(tmp_path)
    assert contents(tmp_path) == [b"new"] * 2


def test_a_swap_that_version_0_1_left_unfinished_is_finished(tmp_path):
    (tmp_path / ".damstat/new/reports").mkdir(parents=True)
    write(tmp_path / ".damstat/new/reports/file", "new")
    write(tmp_path / ".damstat/journal.json", '["data/processed", "reports"]')
    outputs.finish_interrupted(tmp_path)
    assert contents(tmp_path) == [b"new"]


def test_a_second_run_waits_for_the_first(tmp_path):
    waiting = threading.Event()

    def second():
        with outputs.replacing(tmp_path, [".damstat/note"], lambda _: waiting.set()) as new:
            (new / ".damstat").mkdir()
            write(new / ".damstat/note", (tmp_path / ".damstat/note").read_text() + ", second")

    thread = threading.Thread(target=second)
    with outputs.replacing(tmp_path, [".damstat/note"], print) as new:
        thread.start()
        assert waiting.wait(30)
        (new / ".damstat").mkdir()
        write(new / ".damstat/note", "first")
    thread.join()
    assert (tmp_path / ".damstat/note").read_text() == "first, second"


def test_a_table_whose_first_part_is_empty_gives_only_its_rows_as_csv():
    rows = pa.table({"stage": ["cases"], "count": [1]})
    assert csv_bytes(pa.concat_tables([rows.slice(0, 0), rows])) == b'stage,count\n"cases",1\n'


def test_every_csv_of_a_run_holds_the_rows_of_its_table(default_run):
    written = {path.stem: len(pd.read_csv(path, dtype="str")) for path in default_run.glob("reports/tables/*.csv")}
    stored = {name: Store(default_run).count(name) for name in table_names() if name in written}
    assert "log" in stored and stored.items() <= written.items()
