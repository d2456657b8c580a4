import email.utils
import gzip
import hashlib
import stat
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from damstat.api import fetch

HEADER = b"Data Last Updated:,2026-9-23\nDam Name,NID ID,NID Height (Ft),Year Completed\n"
ROWS = [b"Synthetic,XX%05d,50,1950\n" % number for number in range(20)]
INVENTORY = HEADER + b"".join(ROWS)
SILENCE = object()


def answer(body=INVENTORY, status=200, length=True, **headers):
    """`length` may be a false one, or False for a server that gives none."""
    stated = {"Content-Length": len(body) if length is True else length} if length else {}
    return status, stated | {name.replace("_", "-"): value for name, value in headers.items()}, body


NOT_READY = answer(b"The file is not ready yet. Please try again in a few minutes.")
HALF = answer(length=2 * len(INVENTORY))


@pytest.fixture
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(fetch.time, "sleep", asked.append)
    return asked


@pytest.fixture
def fetch_from(cli, monkeypatch, waits):
    """Runs `damstat fetch nid` against a loopback server that gives these answers in turn."""
    answers, finished = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            given = answers.pop(0)
            if given is SILENCE:
                finished.wait()
                return
            status, headers, body = given
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, str(value))
            self.end_headers()
            self.wfile.write(body)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()

        def call(*given):
            answers.extend(given)
            url = f"http://127.0.0.1:{server.server_port}/nid"
            result = cli("fetch", "nid", "--url", url, "--retries", 2, "--timeout", 1 if SILENCE in given else 60)
            assert answers == []
            return result

        yield call
        finished.set()
        server.shutdown()


@pytest.fixture
def saved(tmp_path):
    return tmp_path / "data/raw/own/nid.csv"


@pytest.fixture
def good_file(saved):
    saved.parent.mkdir(parents=True)
    saved.write_bytes(INVENTORY)
    return saved


@pytest.mark.parametrize(
    "answers",
    [
        [answer()],
        [answer(status=503), HALF, answer()],
        [SILENCE, answer()],
        [answer(gzip.compress(INVENTORY), Content_Encoding="gzip")],
        [answer(gzip.compress(INVENTORY)[:-20], length=False), answer(gzip.compress(INVENTORY), length=False)],
    ],
)
def test_download_is_retried_unpacked_and_recorded(fetch_from, saved, answers):
    status, _, err = fetch_from(*answers)
    record = yaml.safe_load(saved.with_name("nid.provenance.yaml").read_text())
    assert status == 0 and "Warning" not in err and saved.read_bytes() == INVENTORY
    assert (record["sha256"], record["rows"]) == (hashlib.sha256(INVENTORY).hexdigest(), 20) and record["retrieved"]


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ([HALF] * 3, "broke off"),
        ([answer(status=404)], "404"),
        ([answer(status=206)] * 3, "only a part"),
        ([answer(status=429, Retry_After=7200)], "wait of 120 minutes"),
        ([answer(b"\n<!DOCTYPE html><html>Closed for maintenance</html>")], "a web page"),
        ([answer(b"")], "did not send an inventory"),
        ([answer(INVENTORY[:-12], length=False)], "cut short"),
        ([answer(INVENTORY[:-12])], "cut short"),
        ([answer(INVENTORY[:-1], length=False)], "cut short"),
        ([answer(HEADER + b"".join(ROWS[:19]), length=False)], "it has 19 rows"),
        ([answer(HEADER + b"".join(ROWS[:10]))], "it has 10 rows"),
        # A larger edition, cut at the end of a row and within its last cell.
        ([answer(INVENTORY + ROWS[0].replace(b"XX", b"YY"), length=False)], "did not mark its end"),
        ([answer(INVENTORY + ROWS[0].replace(b"XX", b"YY")[:-2])], "cut short"),
        ([NOT_READY] * 3, 'says "The file is not ready yet.'),
    ],
)
def test_a_doubtful_download_leaves_the_good_file_and_nothing_else(fetch_from, good_file, answers, message):
    status, _, err = fetch_from(*answers)
    assert status == 2 and message in err
    assert list(good_file.parent.iterdir()) == [good_file] and good_file.read_bytes() == INVENTORY


def test_a_whole_edition_with_a_dam_fewer_replaces_the_old_one(fetch_from, good_file):
    smaller = HEADER + b"".join(ROWS[:19])
    status, _, err = fetch_from(answer(smaller))
    assert status == 0 and "100%" in err and good_file.read_bytes() == smaller


def test_an_inventory_that_is_not_the_last_download_is_kept(fetch_from, good_file):
    first, second = (HEADER + b"".join(ROWS).replace(b"1950", year) for year in (b"1951", b"1952"))
    assert "nid-kept-1.csv" in fetch_from(answer(first))[2]
    assert "Warning" not in fetch_from(answer(second))[2]
    good_file.write_bytes(edited := second.replace(b",50,", b",51,"))
    assert fetch_from(answer(first))[0] == 0 and good_file.read_bytes() == first
    assert [path.read_bytes() for path in sorted(good_file.parent.glob("nid-kept-*"))] == [INVENTORY, edited]


def test_a_smaller_inventory_is_taken_once_the_old_file_is_moved_away(fetch_from, good_file):
    smaller = answer(HEADER + ROWS[0], length=False)
    assert "move the old file away" in fetch_from(smaller)[2]
    good_file.rename("kept.csv")
    status, _, err = fetch_from(smaller)
    assert status == 0 and "did not say how long" in err and good_file.read_bytes() == HEADER + ROWS[0]


@pytest.mark.parametrize("as_date", [False, True])
def test_the_wait_that_a_server_asks_for_is_kept(fetch_from, waits, as_date):
    asked = email.utils.formatdate(time.time() + 200, usegmt=True) if as_date else 200
    assert fetch_from(answer(status=429, Retry_After=asked), answer())[0] == 0
    assert waits == [pytest.approx(200, abs=60 if as_date else 0)]


@pytest.mark.parametrize(
    "asked", ["inf", "nan", "-5", "9" * 400, "Mon, 1 Jan 99999 00:00:00 GMT", "²"], ids=str.isdigit
)
def test_a_senseless_wait_is_passed_over(fetch_from, waits, asked):
    assert fetch_from(answer(status=503, Retry_After=asked), answer())[0] == 0 and waits == [0.5]


def test_a_file_that_is_not_ready_is_waited_for(fetch_from, waits, saved):
    assert fetch_from(NOT_READY, answer())[0] == 0
    assert waits == [60] and saved.read_bytes() == INVENTORY


def test_a_first_download_that_ends_within_its_last_cell_is_not_kept(fetch_from, saved):
    assert fetch_from(answer(INVENTORY[:-2], length=False))[0] == 2 and not saved.exists()


def test_a_read_only_inventory_is_noticed_before_the_download(fetch_from, good_file):
    good_file.chmod(stat.S_IREAD)
    status, _, err = fetch_from()
    assert status == 2 and "read-only" in err
