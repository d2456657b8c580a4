import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from damstat.api import fetch
from helpers import write

INVENTORY = b"Data Last Updated:,2026-9-23\nDam Name,NID ID,NID Height (Ft),Year Completed\nSynthetic,XX00001,50,1950\n"


@pytest.fixture
def fetch_from(cli, monkeypatch):
    """Runs `damstat fetch nid` against a loopback server that gives these answers in turn."""
    answers, finished = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            answer = answers.pop(0)
            if answer == "silence":
                finished.wait()
                return
            body = b"<html>Closed for maintenance</html>" if answer == "page" else INVENTORY
            self.send_response(answer if isinstance(answer, int) else 200)
            self.send_header("Content-Length", str(len(body) + 100 * (answer == "half")))
            self.end_headers()
            self.wfile.write(body)

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetch.time, "sleep", lambda seconds: None)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()

        def call(*given):
            answers.extend(given)
            url = f"http://127.0.0.1:{server.server_port}/nid"
            result = cli("fetch", "nid", "--url", url, "--retries", 2, "--timeout", 1 if "silence" in given else 60)
            assert answers == []
            return result

        yield call
        finished.set()
        server.shutdown()


@pytest.mark.parametrize("answers", [[200], [503, "half", 200], ["silence", 200]])
def test_download_is_retried_and_recorded(fetch_from, tmp_path, answers):
    status, _, err = fetch_from(*answers)
    record = yaml.safe_load((tmp_path / "data/raw/own/nid.provenance.yaml").read_text())
    assert status == 0 and "100%" in err
    assert (tmp_path / "data/raw/own/nid.csv").read_bytes() == INVENTORY
    assert (record["sha256"], record["rows"]) == (hashlib.sha256(INVENTORY).hexdigest(), 1) and record["retrieved"]


@pytest.mark.parametrize(
    ("answers", "message"), [(["half"] * 3, "broke off"), ([404], "404"), (["page"], "did not send an inventory")]
)
def test_a_failed_download_leaves_the_old_file_and_nothing_else(fetch_from, tmp_path, answers, message):
    (folder := tmp_path / "data/raw/own").mkdir(parents=True)
    old = write(folder / "nid.csv", "old")
    status, _, err = fetch_from(*answers)
    assert status == 2 and message in err
    assert list(folder.iterdir()) == [old] and old.read_text() == "old"
