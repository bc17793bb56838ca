"""The Flask app on an event loop, as gunicorn's asyncio worker calls it (ASGI).

Flask routes each request and runs its hooks, none of which waits. All the waiting is here: for the caller's bytes,
for a place, for a child, and for the caller to take the reply. So a slow caller holds no thread and no place.
"""

import asyncio
import io
import logging
import sys
from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import unquote_to_bytes, urlsplit

from flask import Flask, Response, g, request
from flask.typing import ResponseReturnValue

from service.guards.buffers import Buffers, Spool
from service.guards.pool import Pool
from service.problems import Refusal
from service.web.body import Unpacker
from service.web.orders import carry_out, read_order
from service.web.state import AppState
from service.web.telemetry import CALLER_LEFT

Message = Mapping[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

logger = logging.getLogger("tailgauge")


class _Upload:
    """The chunks of a request's body."""

    def __init__(self, receive: Receive, spool: Spool) -> None:
        self._receive, self.spool = receive, spool
        self.is_complete = self.is_broken = False

    async def next_chunk(self) -> bytes:
        try:
            message = await self.spool.wait_for_caller(self._receive())
        except TimeoutError:
            message = {"type": "http.disconnect"}
        if message["type"] == "http.disconnect":
            self.is_broken = True
            raise Refusal(400, "The body stalled, broke off before its end, or is in malformed chunks.")
        self.is_complete = not message["more_body"]
        chunk: bytes = message["body"]
        return chunk

    async def discard(self, most_bytes: int) -> None:
        """Read what is left of a refused body. Many clients send it all before they look, and would miss the reply."""
        try:
            while most_bytes > 0 and not (self.is_complete or self.is_broken):
                most_bytes -= len(await self.next_chunk())
        except Refusal:
            return


class Gateway:
    def __init__(self, app: Flask) -> None:
        self._app = app
        self._state: AppState = app.extensions["tailgauge"]
        settings = self._state.settings
        self._buffers = Buffers(settings)
        task = partial(carry_out, self._state.calculations, settings)
        self._pool = Pool(task, settings, self._state.metrics.count_heavy)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        with Spool(self._buffers) as body, Spool(self._buffers) as reply, self._app.request_context(_environ(scope)):
            upload = _Upload(receive, body)
            response = await self._dispatch(upload, reply)
            body.clear()
            if response.status_code >= 400 and not upload.is_complete:
                response.headers["Connection"] = "close"
            await _send(response, reply, send)
            await upload.discard(2 * self._state.settings.max_body_bytes)
            await reply.wait_for_caller(send({"type": "http.response.body"}))

    async def _dispatch(self, upload: _Upload, reply: Spool) -> Response:
        """Do what Flask's `full_dispatch_request` does, but wait for a calculation."""
        app = self._app
        result: ResponseReturnValue
        try:
            app.preprocess_request()
            if request.method == "POST" and g.route in self._state.calculations:
                result = await self._calculate(upload, reply)
            else:
                result = app.dispatch_request()
        except Exception as error:
            result = app.handle_user_exception(error)
        except asyncio.CancelledError:  # gunicorn's way to say that the connection is gone.
            app.finalize_request(Response(status=CALLER_LEFT))
            raise
        return app.finalize_request(result)

    async def _calculate(self, upload: _Upload, reply: Spool) -> Response:
        access, authorization = self._state.access, request.headers.get("Authorization", "")
        if fetch := access.prepare(authorization):
            await asyncio.shield(asyncio.wrap_future(fetch))
        g.caller = access.identify(authorization)
        order, unpacker = read_order(), Unpacker(self._state.settings)
        while not upload.is_complete:
            for count, piece in enumerate(unpacker.feed(await upload.next_chunk())):
                upload.spool.append(piece)
                if count:  # One chunk of gzip can unpack to the whole limit.
                    await asyncio.sleep(0)
        unpacker.finish()
        report = await self._pool.run(order.route, order, upload.spool, reply)
        return Response(reply.pieces(), report.status, {**report.headers, "Content-Length": str(reply.size)})


async def _send(response: Response, reply: Spool, send: Send) -> None:
    """Send all but the end of the message. Raise `TimeoutError` if the caller stops reading."""
    pieces, _, headers = response.get_wsgi_response(request.environ)
    try:
        await send({"type": "http.response.start", "status": response.status_code, "headers": headers})
        for piece in pieces:
            await reply.wait_for_caller(send({"type": "http.response.body", "body": piece, "more_body": True}))
    except (TimeoutError, asyncio.CancelledError) as error:
        logger.warning("caller stopped reading" if isinstance(error, TimeoutError) else "caller left during the reply")
        raise
    finally:
        response.close()


def _environ(scope: Message) -> dict[str, Any]:
    """Describe a request as WSGI does, without its body."""
    path = scope["raw_path"].decode("latin-1")
    if not path.startswith("/"):  # A proxy may send the whole URL.
        path = urlsplit(path).path
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(path).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.input": io.BytesIO(),
        "wsgi.errors": sys.stderr,
    }
    for name, value in scope["headers"]:
        key = name.decode("latin-1").upper().replace("-", "_")
        key = key if key in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{key}"
        environ[key] = f"{environ[key]},{value.decode('latin-1')}" if key in environ else value.decode("latin-1")
    return environ
