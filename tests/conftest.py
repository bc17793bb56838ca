import pytest

import service  # noqa: F401  It holds BLAS to one thread, which has to happen before NumPy is loaded.
from service.kernel_cache import use_kernel_cache
from tests.server import running

use_kernel_cache()
pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session")
def server():
    # A long wait in the queue, so that a busy machine sends nobody away.
    with running(workers=2, threads=1, max_body_bytes=2_000_000, queue_seconds=120) as started:
        yield started
