import pytest

import service  # noqa: F401  It holds BLAS to one thread, which has to happen before NumPy is loaded.
from service.launch.kernel_cache import use_kernel_cache
from tests.server import running

use_kernel_cache()
pytest.register_assert_rewrite("tests.support")


@pytest.fixture(scope="session")
def server():
    from service.launch.warming import LATE_KERNEL  # Numba must not be imported before its cache is chosen.

    # A long wait in the queue, so that a busy machine sends nobody away.
    with running(workers=2, threads=1, max_body_bytes=2_000_000, queue_seconds=120) as started:
        yield started
        assert [line for line in started.lines() if line["message"] == LATE_KERNEL] == []
