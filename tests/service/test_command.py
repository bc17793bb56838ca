"""The `tailgauge` command, from a wheel that is unpacked outside the checkout."""

import json
import os
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hatchling.builders.wheel import WheelBuilder

from service.app import CALCULATIONS
from service.routes import calculations_near
from tests.support import ROOT, encode, example, post

COUNTS = encode(example("kupiec-test/counts"))


@pytest.fixture(scope="module")
def tailgauge(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(folder), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(folder)
    (folder / "counts.json").write_bytes(COUNTS)

    def run(*arguments, stdin=b"", **environment):
        command = [sys.executable, "-m", "service", *arguments]
        return subprocess.run(
            command, cwd=folder, input=stdin, env=os.environ | environment, capture_output=True, check=False
        )

    return run


def test_run_gives_the_servers_bytes_and_needs_no_key(tailgauge):
    result = tailgauge("run", "kupiec-test", "counts.json", TAILGAUGE_API_KEYS="key")
    assert (result.returncode, result.stdout, result.stderr) == (0, post("/kupiec-test", COUNTS).data, b"")


def test_a_refusal_of_standard_input_fails(tailgauge):
    result = tailgauge("run", "/var", "-", stdin=b"{}")
    assert (result.returncode, result.stdout, result.stderr) == (1, b"", post("/var", b"{}").data)


def test_the_installed_contract_is_the_committed_one(tailgauge):
    assert tailgauge("openapi").stdout == (ROOT / "openapi" / "openapi.json").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "environment", "words"),
    [
        (["serve"], {"TAILGAUGE_WORKERS": "many"}, b"TAILGAUGE_WORKERS"),
        (["serve", "--port", "0"], {}, b"65535"),
        (["run", "/var", "absent"], {}, b"absent"),
        (["run", "/var", "pnl=@absent"], {}, b"absent"),
        (["run", "/var", "counts.json", "--output", "report.pdf"], {}, b".xlsx"),
    ],
)
def test_a_bad_start_says_why_in_one_line(tailgauge, arguments, environment, words):
    result = tailgauge(*arguments, **environment)
    assert (result.returncode, result.stderr.count(b"\n")) == (2, 1)
    assert words in result.stderr


def test_every_route_is_found_without_importing_the_other_areas():
    assert [route for route in CALCULATIONS if route not in calculations_near(route)] == []


def test_parts_give_what_curl_gets_and_the_report_follows_its_extension(tailgauge, tmp_path):
    (tmp_path / "pnl.csv").write_text("Day;P&L\n02.01.2024;-1 200,5\n13.01.2024;30\n")
    parts = ["method=historical", "confidence=0.9", f"pnl=@{tmp_path / 'pnl.csv'}"]
    assert json.loads(tailgauge("run", "/var", *parts).stdout)["var"] == 1200.5
    assert tailgauge("run", "/var", parts[0], "--output", str(tmp_path / "var.xlsx"), *parts[1:]).stdout == b""
    assert dict(openpyxl.load_workbook(tmp_path / "var.xlsx")["summary"].values)["var"] == 1200.5


def test_the_command_keeps_the_memory_cap(tailgauge):
    body = encode({"method": "monte_carlo", "confidence": 0.99, "returns": [0.01, -0.02, 0.03], "scenarios": 10**7})
    result = tailgauge("run", "/var", "-", stdin=body, TAILGAUGE_MAX_MEMORY_BYTES=str(50 << 20))
    assert (result.returncode, b"TAILGAUGE_MAX_MEMORY_BYTES" in result.stderr) == (1, True)


def test_kernels_are_cached_where_that_can_be_and_compiled_where_not(tailgauge, tmp_path):
    body = encode(example("cds-spread/isda-quoted-spread"))
    (tmp_path / "a file").touch()
    homes = [tmp_path / "cache", tmp_path / "cache", tmp_path / "a file"]
    replies = [tailgauge("run", "/cds/spread", "-", stdin=body, XDG_CACHE_HOME=str(home)).stdout for home in homes]
    assert replies == [post("/cds/spread", body).data] * 3
    assert list(homes[0].glob("tailgauge/*/*/*.nbi"))
