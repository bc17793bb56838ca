"""The service under gunicorn."""

import gc
import logging.config
import math
import os
import resource
from typing import Any

from gunicorn.app.base import BaseApplication

from service.guards.allocator import tune_allocator
from service.launch.kernel_cache import cache_in_use
from service.launch.scratch import scratch_folder
from service.logs import LOGGING
from service.settings import Settings, is_loopback, unknown_variables, variable

logger = logging.getLogger("tailgauge")

_FILES_BESIDE_CONNECTIONS = 1024
_METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        super().__init__()

    def load_config(self) -> None:
        settings = self.settings
        host = f"[{settings.host}]" if ":" in settings.host else settings.host
        options = {
            "bind": f"{host}:{settings.port}",
            "workers": settings.workers,
            # On an event loop a slow caller costs a socket. In the threaded worker it costs a thread.
            "worker_class": "service.web.worker.Worker",
            "asgi_loop": "asyncio",
            "asgi_lifespan": "off",
            "http_parser": "python",
            # A request is cancelled, and its child killed, as soon as its connection is gone.
            "asgi_disconnect_grace_period": 0,
            "keepalive": settings.keep_alive_seconds,
            # This is for a worker that hangs, but gunicorn also gives up on a body after it.
            "timeout": max(30, math.ceil(settings.stall_seconds)),
            # Kernels compile once, before the fork, so a replacement worker is ready at once.
            "preload_app": True,
            "graceful_timeout": settings.grace_seconds,
            "control_socket_disable": True,
            "logconfig_dict": LOGGING,
            "child_exit": _forget_worker,
        }
        for name, value in options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from service.app import create_app, warm_up
        from service.launch.warming import warn_of_late_kernels
        from service.web.gateway import Gateway

        app = create_app(self.settings)
        warm_up(app, cache_in_use())
        warn_of_late_kernels()
        gc.freeze()  # Otherwise parsing a long list sends the collector through all of Numba's objects, repeatedly.
        gc.enable()
        return Gateway(app)


def serve(settings: Settings) -> None:
    logging.config.dictConfig(LOGGING)
    warn_if_open(settings)
    for name in unknown_variables(os.environ):
        logger.warning("%s is not a setting, and has no effect.", name)
    tune_allocator()
    _allow_files(settings.max_connections + _FILES_BESIDE_CONNECTIONS)
    fields = {"workers": settings.workers, "threads": settings.threads, "kernel_cache": bool(cache_in_use())}
    logger.info("Loading the kernels.", extra={"fields": fields})
    if scratch := scratch_folder():
        # prometheus_client reads this when it is imported, which is why the app is imported late.
        os.environ[_METRICS_FOLDER] = str(scratch)
    elif settings.workers > 1:
        logger.warning("Nothing is writable, so /metrics gives the figures of one worker and not their sum.")
    _Server(settings).run()


def warn_if_open(settings: Settings) -> None:
    if not settings.api_keys and not settings.jwt_issuer and not is_loopback(settings.host):
        logger.warning("Listening on %s without keys: anyone may call. Set %s.", settings.host, variable("api_keys"))


def _forget_worker(server: Any, worker: Any) -> None:
    from prometheus_client import multiprocess

    if _METRICS_FOLDER in os.environ:
        multiprocess.mark_process_dead(worker.pid)


def _allow_files(count: int) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < count:  # No limit is -1.
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < count else count, hard))
