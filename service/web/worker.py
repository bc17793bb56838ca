"""gunicorn's asyncio worker, with the limits on connections that it lacks.

As it comes, it waits for ever for a first request's headers and for a caller to read, takes any number of connections,
and on SIGTERM waits for idle ones and resets the newest. It offers no hooks for these, so this file leans on the
internals of gunicorn 27.
"""

# gunicorn ships no types.
# mypy: allow-subclassing-any

import asyncio
import os
import socket
import time
from collections.abc import Awaitable, Iterable, Iterator
from contextlib import suppress
from http import HTTPStatus
from typing import Any, TypeVar

from gunicorn.asgi.protocol import ASGIProtocol
from gunicorn.workers import base, gasgi, workertmp

from service.settings import Settings

Result = TypeVar("Result")

_SWEEP_SECONDS = 0.25
_SETTLE_SECONDS = 0.05
"""asyncio takes a few turns of its loop to set up a connection that it has accepted."""

_LINGER_SECONDS = 2.0
"""How long a stopping worker keeps an idle connection, whose next request may be on its way."""

_HALF_CLOSED_SECONDS = 0.4
"""A caller that has closed its side has left. A few tools close it and still listen, so a cheap request may finish."""

_MOST_UNSENT_BYTES = 128 << 10


class _Heartbeat(workertmp.WorkerTmp):
    """The file by which the master sees a worker live. This one needs no writable folder."""

    def __init__(self, config: object) -> None:
        self._tmp = os.fdopen(os.memfd_create("heartbeat"), "w+b", 0)


class Worker(gasgi.ASGIWorker):
    def __init__(self, *arguments: Any) -> None:
        if hasattr(os, "memfd_create"):
            base.WorkerTmp = _Heartbeat
        super().__init__(*arguments)

    def run(self) -> None:
        self.settings: Settings = self.app.settings
        self.connections: set[Connection] = set()
        gasgi.ASGIProtocol = Connection
        self.loop.call_later(_SWEEP_SECONDS, self._sweep)
        super().run()

    def make_room(self) -> None:
        """Over the limit, drop the connection that has kept us waiting longest, so that a probe always gets in."""
        if len(self.connections) > self.settings.max_connections:
            waiting = (connection for connection in self.connections if connection.waiting_since is not None)
            min(waiting, key=lambda connection: connection.waiting_since or 0).drop()

    async def _shutdown(self) -> None:
        """Take in every caller that has connected. To close the port would reset those that asyncio has yet to see."""
        listeners = [listener.sock for listener in self.sockets]
        for listener in listeners:
            self.loop.remove_reader(listener)
        await asyncio.sleep(_SETTLE_SECONDS)
        arrivals = [arrival for listener in listeners for arrival in _accept_all(listener)]
        for server in self.servers:
            server.close()
        for arrival in arrivals:
            await self.loop.connect_accepted_socket(lambda: Connection(self), arrival)
        await super()._shutdown()

    def _sweep(self) -> None:
        self.loop.call_later(_SWEEP_SECONDS, self._sweep)
        self.notify()
        for connection in list(self.connections):
            connection.close_if_overdue()
        # asyncio cuts the backlog to 100 whenever a worker starts, and a caller that finds it full waits a second.
        for server in self.servers:
            for listener in server.sockets:
                with listener.dup() as same:
                    same.listen(self.cfg.backlog)


def _accept_all(listener: socket.socket) -> Iterator[socket.socket]:
    with suppress(OSError):  # It does not block, and so ends with this.
        while True:
            yield listener.accept()[0]


class Connection(ASGIProtocol):
    """gunicorn's side of one connection. The app times the body and the reply; this times what lies between."""

    def __init__(self, worker: Worker) -> None:
        super().__init__(worker)
        self.app = self._serve
        self.waiting_since: float | None = time.monotonic()
        """When it became the caller's turn, or None while it is ours."""
        self._patience = worker.settings.stall_seconds
        self._is_idle = True
        self._is_serving = self._is_replying = self._is_half_closed = False

    def connection_made(self, transport: asyncio.Transport) -> None:
        super().connection_made(transport)
        if hasattr(socket, "TCP_NOTSENT_LOWAT"):
            # The kernel would otherwise take megabytes at a time, and a slow reader would look like a stalled one.
            transport.get_extra_info("socket").setsockopt(
                socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, _MOST_UNSENT_BYTES
            )
        self.worker.connections.add(self)
        self.worker.make_room()

    def connection_lost(self, error: Exception | None) -> None:
        self.worker.connections.discard(self)
        super().connection_lost(error)

    def data_received(self, data: bytes) -> None:
        if self._is_idle:  # The headers have one period in all, so to trickle them does not help.
            self._is_idle, self.waiting_since = False, time.monotonic()
            self._patience = self.worker.settings.stall_seconds
        super().data_received(data)

    def eof_received(self) -> bool:
        """Say whether to keep our side open."""
        if self._current_request is None:
            return False
        if not self._body_receiver._complete:
            self._body_receiver.signal_disconnect()
        self._is_half_closed = True
        self.worker.loop.call_later(_HALF_CLOSED_SECONDS, self._drop_unless_replying)
        return True

    def close_if_overdue(self) -> None:
        if self._is_serving or self.waiting_since is None:
            return
        waited = time.monotonic() - self.waiting_since
        if waited > self._patience:
            self.drop()
        elif self._is_idle and (self._is_half_closed or (not self.worker.alive and waited > _LINGER_SECONDS)):
            self.transport.close()

    def drop(self) -> None:
        self.worker.connections.discard(self)
        self.transport.abort()

    def _drop_unless_replying(self) -> None:
        if self._is_serving and not self._is_replying:
            self.drop()

    async def _serve(self, scope: dict[str, Any], receive: Any, send: Any) -> None:
        def send_in_turn(message: dict[str, Any]) -> Awaitable[None]:
            self._is_replying = True
            return self._callers_turn(send(message))

        self._is_serving, self._is_replying, self._is_idle, self.waiting_since = True, False, False, None
        try:
            await self.worker.asgi(scope, lambda: self._callers_turn(receive()), send_in_turn)
        except TimeoutError:
            self.drop()
            raise asyncio.CancelledError from None
        finally:
            self._is_serving, self._is_idle, self.waiting_since = False, True, time.monotonic()
            # gunicorn closes an idle connection itself, but then waits for the last bytes to be taken.
            self._patience = self.worker.settings.keep_alive_seconds + self.worker.settings.stall_seconds

    async def _callers_turn(self, step: Awaitable[Result]) -> Result:
        self.waiting_since = time.monotonic()
        try:
            return await step
        finally:
            self.waiting_since = None

    def _is_websocket_upgrade(self, request: object) -> bool:
        return False

    def _send_error_response(self, status: int, message: str, extra_headers: Iterable[object] = ()) -> None:
        """Log what is not HTTP, which gunicorn's other workers do. `message` may quote a key, so it is left out."""
        if status != HTTPStatus.INTERNAL_SERVER_ERROR:
            self.log.warning("Invalid request")
        super()._send_error_response(status, message, extra_headers)
