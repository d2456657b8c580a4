"""What goes on around a run: Windows' locks and read-only files, links, closed pipes and matplotlib's settings."""

import errno
import io
import json
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import damstat
from damstat import InputError
from damstat.cli import main
from damstat.storage import disk, outputs
from helpers import DAMSTAT, RAW, files_under, write

FILES = ["data/processed/dams.parquet", "reports/damstat.xlsx"]
MODES = RAW / "examples/failure_modes.csv"


def publish(root, text, during=lambda: None, files=FILES, say=print):
    """A run in small: it writes these files and a manifest of them."""
    with outputs.replacing(root, ["data/processed", "reports"], say) as new:
        during()
        for name in files:
            (new / name).parent.mkdir(parents=True, exist_ok=True)
            write(new / name, text)
        write(new / "reports/manifest.json", json.dumps({"outputs": dict.fromkeys(files)}))


def texts(root):
    return {(root / name).read_text() for name in FILES}


@pytest.fixture
def windows(monkeypatch):
    """Files behave as on Windows. The result maps a file's name to the number of attempts that its lock refuses."""
    locks = {}

    def guard(name, refuses_read_only):
        real = getattr(os, name)

        def guarded(path, *arguments, **options):
            file = Path(path)
            if locks.get(file.name, 0) > 0:
                locks[file.name] -= 1
                raise PermissionError(errno.EACCES, "The file is being used by another process", str(path))
            if refuses_read_only and file.is_file() and not file.stat().st_mode & stat.S_IWRITE:
                raise PermissionError(errno.EACCES, "Access is denied", str(path))
            return real(path, *arguments, **options)

        monkeypatch.setattr(os, name, guarded)

    for name in ("rename", "replace", "unlink"):
        guard(name, refuses_read_only=name == "unlink")
    monkeypatch.setattr(disk.time, "sleep", lambda seconds: None)
    return locks


def test_read_only_files_block_no_run(tmp_path, windows):
    publish(tmp_path, "first")
    notes = write(tmp_path / "reports/notes.txt", "mine")
    for text in ("second", "third"):
        for path in (notes, tmp_path / FILES[1]):
            path.chmod(stat.S_IREAD)
        publish(tmp_path, text)
        assert texts(tmp_path) == {text} and notes.read_text() == "mine"
    assert {path.name for path in (tmp_path / ".damstat").iterdir()} <= {"lock"}


def test_a_leftover_that_cannot_be_deleted_blocks_no_run_and_is_not_published(tmp_path, windows):
    for folder in ("new-1", "old-1"):
        (tmp_path / ".damstat" / folder / "reports").mkdir(parents=True)
        write(tmp_path / ".damstat" / folder / "reports/stuck.csv", "stale")
    windows["stuck.csv"] = 1000
    publish(tmp_path, "first")
    publish(tmp_path, "second")
    assert texts(tmp_path) == {"second"} and not (tmp_path / "reports/stuck.csv").exists()


@pytest.mark.parametrize("name", ["damstat.xlsx", "journal.part", "journal.json"])
def test_a_scanners_brief_lock_is_waited_out(tmp_path, windows, name):
    publish(tmp_path, "old")
    windows["dams.parquet"] = 3
    publish(tmp_path, "new", during=lambda: windows.update({name: 3}))
    assert texts(tmp_path) == {"new"} and not any(windows.values())


def test_an_open_workbook_is_noticed_before_the_work(cli, run_copy, windows):
    before = files_under(run_copy)
    windows["damstat.xlsx"] = 1000
    status, _, err = cli("run", "--out", run_copy)
    assert status == 2 and "damstat.xlsx is open in another program" in err and "[1/" not in err
    assert files_under(run_copy) == before


def test_a_workbook_that_is_opened_during_the_run_costs_neither_run_and_blocks_no_later_one(tmp_path, windows):
    publish(tmp_path, "old")
    with pytest.raises(InputError, match="Close any program") as error:
        publish(tmp_path, "new", during=lambda: windows.update({"damstat.xlsx": 1000}))
    kept = Path(str(error.value).rpartition(" are in ")[2].removesuffix("."))
    assert (texts(tmp_path), texts(kept)) == ({"old"}, {"new"})
    windows.clear()
    publish(tmp_path, "next")
    assert texts(tmp_path) == {"next"}


def test_excels_mark_without_a_lock_is_mentioned_and_a_users_open_file_is_no_obstacle(tmp_path, windows):
    publish(tmp_path, "old")
    for name in ("~$damstat.xlsx", "mine.xlsx"):
        write(tmp_path / "reports" / name, "held")
        windows[name] = 1000
    said = []
    publish(tmp_path, "new", say=said.append)
    assert texts(tmp_path) == {"new"} and "damstat.xlsx seems to be open" in said[0]


def test_an_output_that_the_new_run_lacks_goes(tmp_path):
    publish(tmp_path, "old", files=[*FILES, "reports/gone.csv"])
    publish(tmp_path, "new")
    assert not (tmp_path / "reports/gone.csv").exists()


@pytest.mark.parametrize("another_disk", [False, True])
@pytest.mark.parametrize("linked", ["reports", "data/processed", "data"])
def test_a_linked_folder_stays_a_link(tmp_path, monkeypatch, linked, another_disk):
    root, share, replace = tmp_path / "work", tmp_path / "share", os.replace
    share.mkdir()
    (root / linked).parent.mkdir(parents=True)
    (root / linked).symlink_to(share, target_is_directory=True)

    def within_one_disk(source, target):
        if Path(source).resolve().is_relative_to(share) != Path(target).resolve().is_relative_to(share):
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        replace(source, target)

    if another_disk:
        monkeypatch.setattr(os, "replace", within_one_disk)
    publish(root, "old")
    publish(root, "new")
    assert (root / linked).is_symlink() and texts(root) == {"new"} and not list(share.rglob(".*"))


def test_a_link_that_leads_nowhere_is_named_before_the_work(tmp_path):
    (tmp_path / "reports").symlink_to(tmp_path / "unplugged")
    with pytest.raises(InputError, match="reports is a link to .*unplugged"):
        publish(tmp_path, "new", during=pytest.fail)


def failing_stream(code):
    class Pipe(io.RawIOBase):
        def writable(self):
            return True

        def write(self, content):
            raise OSError(code, os.strerror(code))

    return io.TextIOWrapper(Pipe(), "utf-8", write_through=True)


@pytest.mark.slow
@pytest.mark.parametrize("code", [errno.EPIPE, errno.EINVAL])
@pytest.mark.parametrize("style", ["table", "csv", "json"])
@pytest.mark.parametrize(("closed", "still_shown"), [("stdout", "Anchor"), ("stderr", "Gate arm buckles")])
def test_a_closed_pipe_leaves_the_other_stream_whole(capsys, monkeypatch, code, style, closed, still_shown):
    monkeypatch.setattr(sys, closed, failing_stream(code))
    assert main(["risk", str(MODES), "--format", style]) == 0
    assert still_shown in "".join(capsys.readouterr())


def test_a_closed_pipe_costs_no_stage_and_hides_no_failure(run_copy, monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, failing_stream(errno.EINVAL))
    assert main(["stage", "risk", "--out", str(run_copy), "--set", "risk.probability_guideline=1e-5"]) == 0
    assert damstat.query("FROM risk_anchor", run_copy).probability_guideline[0] == 1e-5
    assert main(["verify", str(run_copy)]) == 1
    assert main(["risk", "absent.csv"]) == 2


def test_a_full_disk_is_not_taken_for_a_closed_pipe(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stdout", failing_stream(errno.ENOSPC))
    assert main(["risk", str(MODES)]) == 2 and "could not be written" in capsys.readouterr().err


@pytest.mark.slow
def test_a_run_goes_on_when_its_reader_leaves(tmp_path):
    with subprocess.Popen([*DAMSTAT, "run"], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        assert any(line.startswith("[2/") for line in process.stdout)
        process.stdout.close()
    assert process.returncode == 0 and set(damstat.verify(tmp_path).status) == {"ok"}


@pytest.mark.slow
def test_jupyters_backend_and_a_matplotlibrc_do_not_reach_a_figure(tmp_path):
    damstat.assess_risk(MODES, figure="plain.svg")
    write(tmp_path / "matplotlibrc", "text.usetex: True\nfont.size: 30\nsavefig.bbox: tight\naxes.facecolor: red\n")
    # Jupyter passes this on to commands, whose Python may not have that module.
    jupyter = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    subprocess.run([*DAMSTAT, "risk", MODES, "--figure", "theirs.svg"], env=jupyter, capture_output=True, check=True)
    assert Path("theirs.svg").read_bytes() == Path("plain.svg").read_bytes()


@pytest.mark.slow
def test_a_notebooks_settings_neither_change_a_figure_nor_are_changed():
    import matplotlib

    damstat.assess_risk(MODES, figure="plain.svg")
    with matplotlib.rc_context({"text.usetex": True, "font.family": "serif", "lines.linewidth": 9}):
        before = matplotlib.rcParams.copy(), dict(os.environ)
        damstat.assess_risk(MODES, figure="theirs.svg")
        assert dict.__eq__(matplotlib.rcParams, before[0]) and dict(os.environ) == before[1]
    assert Path("theirs.svg").read_bytes() == Path("plain.svg").read_bytes()
