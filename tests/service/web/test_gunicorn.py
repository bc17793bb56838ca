"""Framing, workers and shutdown, against real gunicorn on loopback."""

import gzip
import hashlib
import json
import os
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from service.launch import server as serving
from service.settings import Settings
from tests.server import head, running
from tests.support import ROOT, encode, example, post

LOAN_BOOK = json.loads((ROOT / "examples" / "loan_book.json").read_text())
COUNTS = encode(example("kupiec-test/counts"))
JSON = {"Content-Type": "application/json"}


def test_the_loan_book_gives_the_same_bytes_from_any_worker_and_in_process(server):
    with ThreadPoolExecutor(3) as pool:
        replies = {response.data for response in pool.map(server.call, ["/creditmetrics"] * 3, [encode(LOAN_BOOK)] * 3)}
    assert replies == {post("/creditmetrics", LOAN_BOOK, threads=2).data}


def test_a_chunked_body_is_read_and_held_to_the_limit(server):
    assert server.call("/kupiec-test", iter([COUNTS[:9], COUNTS[9:]]), encode_chunked=True).status == 200
    assert server.call("/kupiec-test", iter([b" " * 100_000] * 30 + [COUNTS]), encode_chunked=True).status == 413


def test_a_client_that_sends_too_much_still_gets_its_answer(server):
    assert server.call("/kupiec-test", b" " * 3_900_000).status == 413


@pytest.mark.parametrize("framing", [b"Transfer-Encoding: chunked\r\n\r\nzz\r\n", b"Content-Length: 500\r\n\r\n{"])
def test_a_broken_body_is_a_400(server, framing):
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        connection.sendall(b"POST /var HTTP/1.1\r\nHost: x\r\nContent-Type: application/json\r\n" + framing)
        connection.shutdown(socket.SHUT_WR)
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


@pytest.mark.parametrize("head", [b"POST /var HTTP/1.1\r\nAuthorization Bearer private", b"POST /var?private"])
def test_a_request_that_is_not_http_leaves_nothing_of_itself_in_the_log(server, head):
    before = server.log.read_text().count("Invalid request")
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        connection.sendall(head + b"\r\n\r\n")
        assert connection.recv(100).startswith(b"HTTP/1.1 400")
    assert server.log.read_text().count("Invalid request") == before + 1
    assert "private" not in server.log.read_text()


def test_a_killed_worker_is_replaced_and_its_counts_are_kept(server):
    counter = 'tailgauge_requests_total{route="/kupiec-test",status="200"}'
    before, first_workers = server.metric(counter), server.workers()
    assert {server.call("/kupiec-test", COUNTS).status for _ in range(20)} == {200}
    for worker in first_workers:
        os.kill(worker, signal.SIGKILL)
    server.wait_until(lambda: len(server.workers()) == 2 * len(first_workers))
    assert server.call("/kupiec-test", COUNTS).status == 200
    assert server.metric(counter) == before + 21


def test_a_caller_that_closes_its_side_and_listens_gets_a_cheap_answer(server):
    for _ in range(50):  # One may have to wait too long, for a fork or on a busy machine.
        with server.connect(head("/kupiec-test", len(COUNTS)) + COUNTS) as connection:
            connection.shutdown(socket.SHUT_WR)
            if connection.recv(100).startswith(b"HTTP/1.1 200"):
                return
    pytest.fail("no reply")


def test_requests_in_a_row_a_whole_url_and_head(server):
    posts = (head(f"{server.url}/kupiec-test", len(COUNTS)) + COUNTS) * 2
    with server.connect(posts + b"HEAD /healthz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n") as connection:
        replies = connection.makefile("rb").read()
    assert replies.count(b"HTTP/1.1 200 OK") == 3
    assert replies.count(post("/kupiec-test", COUNTS).data) == 2
    assert replies.endswith(b"\r\n\r\n")


@pytest.mark.parametrize(("length", "status"), [(100, b"100"), (3_000_000, b"413")])
def test_a_caller_that_asks_first_is_told_whether_to_send(server, length, status):
    with server.connect(head("/var", length, "Expect: 100-continue")) as connection:
        assert connection.recv(100).startswith(b"HTTP/1.1 " + status)


def test_gzip_both_ways_and_the_digest(server):
    body = encode(LOAN_BOOK | {"scenarios": 1000, "contributions": True})
    plain = server.call("/creditmetrics", body)
    packed = server.call("/creditmetrics", gzip.compress(body), {"Content-Encoding": "gzip", "Accept-Encoding": "gzip"})
    assert gzip.decompress(packed.data) == plain.data == post("/creditmetrics", body).data
    assert packed.getheader("X-Request-Digest") == f"sha256={hashlib.sha256(body).hexdigest()}"
    assert server.call("/var", gzip.compress(b" " * 20_000_000), {"Content-Encoding": "gzip"}).status == 413


def test_overload_and_then_sigterm_to_every_process():
    heavy = encode(LOAN_BOOK | {"scenarios": 200_000})
    patience = {"queue_seconds": 120, "stall_seconds": 120}
    with running(workers=1, threads=2, queue_length=1, **patience) as server, ThreadPoolExecutor(16) as pool:
        idle = HTTPConnection("127.0.0.1", server.port)
        idle.request("POST", "/creditmetrics", encode(LOAN_BOOK | {"scenarios": 1000}), JSON)
        assert idle.getresponse().read()
        # With the one child paused, the first heavy request keeps its slot for as long as this test needs.
        (child,) = server.children()
        os.kill(child, signal.SIGSTOP)
        calls = [pool.submit(server.call, "/creditmetrics", heavy) for _ in range(16)]
        server.wait_until(lambda: sum(call.done() for call in calls) >= 14)
        assert [server.metric(f"tailgauge_heavy_{state}") for state in ("running", "waiting")] == [1, 1]
        uploading = server.connect(head("/kupiec-test", len(COUNTS)) + COUNTS[:9])
        assert server.call("/healthz").status == 200

        # These have connected and sent their requests, but the paused worker has not yet accepted them.
        (worker,) = server.workers()
        os.kill(worker, signal.SIGSTOP)
        unseen = [server.connect(head("/kupiec-test", len(COUNTS)) + COUNTS) for _ in range(20)]
        # A service manager may signal the whole group.
        for process in (server.process.pid, worker, child):
            os.kill(process, signal.SIGTERM)
        os.kill(worker, signal.SIGCONT)
        server.wait_until(lambda: "Worker shutting down" in server.log.read_text())
        os.kill(child, signal.SIGCONT)
        uploading.sendall(COUNTS[9:])
        for connection in (uploading, *unseen):
            with connection:
                assert connection.recv(100).startswith(b"HTTP/1.1 200")
        responses = [call.result() for call in calls]
        assert sorted(response.status for response in responses) == [200] * 2 + [503] * 14
        assert {response.getheader("Retry-After") for response in responses if response.status == 503} == {"120"}
        # The idle connection, which could stay for 75 s, does not hold the stop up.
        assert server.process.wait(60) == 0
        idle.close()
        assert sum(line.get("route") == "/creditmetrics" for line in server.lines()) == 17


@pytest.mark.parametrize(
    ("settings", "warns"),
    [
        ({}, False),
        ({"host": "0.0.0.0"}, True),
        ({"host": "::", "api_keys": ("key",)}, False),
        ({"host": "::", "jwt_issuer": "bank"}, False),
    ],
)
def test_listening_beyond_loopback_without_keys_is_warned_of(settings, warns, caplog):
    serving.warn_if_open(Settings(**settings))
    assert ("TAILGAUGE_API_KEYS" in caplog.text) == warns
