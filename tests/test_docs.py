"""The manual's commands run, and give the figures that it shows."""

import json
import os
import re
import subprocess
import sys
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

import pytest

from riskmath.notices import Code
from service.settings import Settings, variable
from tests.support import ROOT, post

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), ROOT / "examples" / "README.md"]
BLOCK = re.compile(r"```sh\n((?:curl|tailgauge run|python examples/|cd examples/)[^`]*)```\n(?:\n```json\n([^`]*)```)?")
COMMANDS = [
    pytest.param(*block.groups(), id=f"{page.name}:{page.read_text().count(chr(10), 0, block.start()) + 2}")
    for page in PAGES
    for block in BLOCK.finditer(page.read_text())
]


def assert_excerpt(shown, actual, where="#"):
    """An excerpt leaves out keys and the ends of lists, and rounds numbers at their last digit."""
    if isinstance(shown, dict):
        for name in shown:
            assert_excerpt(shown[name], actual[name], f"{where}/{name}")
    elif isinstance(shown, list):
        assert len(actual) >= len(shown) if shown else not actual, where
        for place, item in enumerate(shown):
            assert_excerpt(item, actual[place], f"{where}/{place}")
    elif isinstance(shown, Decimal):
        assert actual == pytest.approx(float(shown), abs=0.5001 * 10.0 ** shown.as_tuple().exponent), where
    else:
        assert actual == shown, where


@pytest.mark.parametrize(("command", "excerpt"), COMMANDS)
def test_a_command_gives_what_the_page_shows(command, excerpt, server, tmp_path):
    # The command itself has tests of its own; starting it for each example would only add its start-up time.
    if run := re.fullmatch(r"tailgauge run (\S+) (examples/\S+)\n", command):
        response = post(run[1], (ROOT / run[2]).read_bytes())
        assert response.status_code == 200
        output = response.text
    else:
        (tmp_path / "examples").symlink_to(ROOT / "examples")
        environment = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "no_proxy": "127.0.0.1",
        }
        script = ["bash", "-e", "-o", "pipefail", "-c", command.replace("http://127.0.0.1:8000", server.url)]
        output = subprocess.run(
            script, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        ).stdout
    if excerpt:
        assert_excerpt(json.loads(excerpt, parse_float=Decimal, parse_int=Decimal), json.loads(output))
    else:
        assert '"errors"' not in output


def test_a_wrong_excerpt_is_caught():
    with pytest.raises(AssertionError, match="#/var"):
        assert_excerpt({"var": Decimal("1.24")}, {"var": 1.234})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_warning_code_and_setting_is_documented():
    conventions, operations = ((ROOT / "docs" / name).read_text() for name in ("conventions.md", "operations.md"))
    assert re.findall(r"^\| `(\w+)` \|", conventions.partition("## Warning codes")[2], re.MULTILINE) == list(Code)
    assert [field.name for field in fields(Settings) if f"`{variable(field.name)}`" not in operations] == []


def test_the_loan_book_is_what_its_script_makes():
    made = subprocess.run(
        [sys.executable, ROOT / "examples" / "make_loan_book.py"], capture_output=True, check=True
    ).stdout
    assert made == (ROOT / "examples" / "loan_book.json").read_bytes()


def test_the_trading_books_market_is_what_its_script_makes(tmp_path):
    subprocess.run([sys.executable, ROOT / "examples" / "make_trading_book.py", tmp_path], check=True)
    made = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert len(made) == 5
    assert made == {name: (ROOT / "examples" / "trading-book" / name).read_text() for name in made}
