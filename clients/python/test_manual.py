"""The pages on calling the service show only code that is run: each block is a quotation from one of these files."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = {
    "python": ["examples/from_csv.py", "clients/python/test_usage.py"],
    "ts": ["clients/typescript/usage.test.ts"],
    "yaml": ["clients/python/generator.yaml"],
    "java": ["clients/java/Usage.java"],
    "csharp": ["clients/csharp/Usage.cs"],
    "sh": ["clients/check", "clients/java/compile", "clients/csharp/compile", "clients/go/compile"],
}
RUN_BY_THE_MAIN_TESTS = ("curl", "tailgauge", "python examples/")
PAGES = "".join((ROOT / "docs" / page).read_text("utf-8") for page in ("calling.md", "calling/clients.md"))
BLOCKS = re.findall(r"^```(\w+)\n(.*?)^```", PAGES, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("language", SOURCES)
def test_blocks_are_quotations(language: str) -> None:
    source = " ".join(word for path in SOURCES[language] for word in (ROOT / path).read_text("utf-8").split())
    blocks = [code for kind, code in BLOCKS if kind == language and not code.startswith(RUN_BY_THE_MAIN_TESTS)]
    assert blocks
    for paragraph in "\n".join(blocks).split("\n\n"):
        assert " ".join(paragraph.split()) in source
