"""gzip, path prefixes and the headers of replies, on the app alone."""

import gzip
import hashlib
import random
import re
from importlib.metadata import version

import pytest

from service.answering import WORKBOOK
from tests.support import client, encode, example, post

COUNTS = encode(example("kupiec-test/counts"))
BOOK = example("var/koruna-book")
PACKED = gzip.compress(COUNTS)


def send_packed(data, **settings):
    headers = {"Content-Encoding": "gzip", "Content-Type": "application/json"}
    return client(**settings).post("/kupiec-test", data=data, headers=headers)


def test_a_packed_body_of_any_size_and_in_any_parts_is_the_same_request():
    draw = random.Random(0)
    for size in [len(COUNTS), *(n * 2**17 + step for n in (1, 2, 5) for step in (-1, 0, 1, 300))]:
        body, cut = COUNTS.rjust(size), draw.randrange(size)
        for packed in (gzip.compress(body), gzip.compress(body[:cut]) + gzip.compress(body[cut:])):
            response = send_packed(packed)
            assert response.data == post("/kupiec-test", COUNTS).data
            assert response.headers["X-Request-Digest"] == f"sha256={hashlib.sha256(body).hexdigest()}"


def test_a_packed_body_is_limited_by_what_it_unpacks_to():
    fits, over = (send_packed(gzip.compress(COUNTS.ljust(size)), max_body_bytes=300_000) for size in (300_000, 300_001))
    assert (fits.status_code, over.status_code) == (200, 413)
    assert "unpacks to more than the limit of 300,000 bytes (TAILGAUGE_MAX_BODY_BYTES)" in over.text


@pytest.mark.parametrize(
    "data", [b"", COUNTS, PACKED[:-3], PACKED + b"more", PACKED[:-8] + bytes(8)], ids=lambda data: str(len(data))
)
def test_damaged_gzip_is_refused(data):
    response = send_packed(data)
    assert (response.status_code, "sent as gzip" in response.text) == (400, True)


@pytest.mark.parametrize(
    ("accepted", "is_packed"), [("br, gzip", True), ("gzip;q=0", False), ("*", False), ("", False)]
)
def test_replies_are_packed_for_those_who_ask(accepted, is_packed):
    headers = {"Accept-Encoding": accepted}
    for response, plain in [
        (client().post("/var", json=BOOK, headers=headers), post("/var", BOOK)),
        (client().get("/openapi.json", headers=headers), client().get("/openapi.json")),
    ]:
        assert response.content_encoding == ("gzip" if is_packed else None)
        assert (gzip.decompress(response.data) if is_packed else response.data) == plain.data
        assert "Accept-Encoding" in response.vary


def test_a_workbook_is_an_attachment_and_is_not_packed_twice():
    headers = {"Accept": WORKBOOK, "Accept-Encoding": "gzip"}
    response = client().post("/capital/adequacy", json=example("capital-adequacy/basel3"), headers=headers)
    assert response.headers["Content-Disposition"] == 'attachment; filename="capital-adequacy.xlsx"'
    assert (response.data[:2], "Accept" in response.vary) == (b"PK", True)


def test_a_page_may_read_the_version_and_the_digest(log):
    origin = "https://risk.example.com"
    response = client(cors_origins=(origin,)).post("/var", json={}, headers={"Origin": origin})
    digest = f"sha256={hashlib.sha256(b'{}').hexdigest()}"
    assert response.headers["X-Request-Digest"] == log()[0]["digest"] == digest
    assert response.headers["X-Tailgauge-Version"] == version("tailgauge")
    assert {"X-Request-Digest", "X-Tailgauge-Version"} <= set(response.access_control_expose_headers)


@pytest.mark.parametrize("arrives_with", ["", "/risk/v1"])
@pytest.mark.parametrize(
    ("settings", "headers"), [({"path_prefix": "/risk/v1"}, {}), ({}, {"X-Forwarded-Prefix": "/risk/v1/"})]
)
def test_every_link_carries_the_prefix(settings, headers, arrives_with):
    def get(path):
        return client(**settings).get(arrives_with + path, headers=headers)

    assert get("/healthz").status_code == 200
    assert get("/").location == "/risk/v1/docs"
    assert get("/openapi.json").json["servers"] == [{"url": "/risk/v1"}]
    links = re.findall(r'(?:href=|src=|"url": )"([^"]*)"', get("/docs").text)
    assert "/risk/v1/openapi.json" in links
    for link in links:
        assert link.startswith("/risk/v1/")
        with get(link.removeprefix("/risk/v1")) as response:
            assert response.status_code == 200


def test_a_prefix_that_starts_a_route_is_taken_off_once():
    body = example("cds-spread/from-bonds")
    assert {post(path, body, path_prefix="/cds").status_code for path in ("/cds/spread", "/cds/cds/spread")} == {200}


@pytest.mark.parametrize("prefix", ["//example.net", "https://example.net", '/"><script>', "/../x", "/\\example.net"])
def test_a_forwarded_prefix_that_is_no_plain_path_is_passed_over(prefix):
    headers = {"X-Forwarded-Prefix": prefix}
    assert client().get("/docs", headers=headers).text == client().get("/docs").text
    assert client().get("/", headers=headers).location == "/docs"
