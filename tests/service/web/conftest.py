import json
import logging

import pytest

from service.logs import JSONFormatter


@pytest.fixture
def log(caplog):
    caplog.set_level(logging.INFO, "tailgauge")
    caplog.handler.setFormatter(JSONFormatter())
    return lambda: [json.loads(line) for line in caplog.text.splitlines()]


@pytest.fixture(autouse=True, scope="module")
def _no_proxy_for_loopback():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        yield
