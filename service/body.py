"""Reading a request's body, within its limit and without letting large ones pile up."""

from flask import request
from gunicorn.http.errors import ParseException

from riskmath.errors import quote
from service.admission import Ticket
from service.problems import Refusal
from service.settings import Settings, variable

LIGHT_BODY_BYTES = 256 << 10
"""A larger body is heavy work in itself: it takes time and memory to parse."""

_STALL_SECONDS = 30


def read_body(settings: Settings, ticket: Ticket) -> bytes:
    _require_uncompressed()
    limit = settings.max_body_bytes
    if (request.content_length or 0) > limit:
        raise _too_large(limit)
    body = _read(min(LIGHT_BODY_BYTES, limit) + 1)
    if len(body) > LIGHT_BODY_BYTES:
        ticket.take_place()
        body += _read(limit + 1 - len(body))
    if len(body) > limit:
        raise _too_large(limit)
    if len(body) > LIGHT_BODY_BYTES:
        ticket.take_slot()
    return body


def discard_body(settings: Settings) -> None:
    """Read what is left of a refused body. Many clients send it all before they look, and would miss the reply."""
    left = 2 * settings.max_body_bytes
    if (request.content_length or 0) > left:
        return
    try:
        while left > 0 and (chunk := _read(LIGHT_BODY_BYTES)):
            left -= len(chunk)
    except Refusal:
        return


def _require_uncompressed() -> None:
    if (encoding := request.headers.get("Content-Encoding", "identity")).lower() != "identity":
        raise Refusal(415, f"Found the Content-Encoding {quote(encoding)}. Send the body uncompressed.")


def _read(size: int) -> bytes:
    """Read `size` bytes, or fewer if the body ends. A chunked body states no length, so this is what limits it."""
    if request.environ.get("tailgauge.body_broken"):
        return b""
    connection = request.environ.get("gunicorn.socket")
    chunks = []
    try:
        if connection:
            connection.settimeout(_STALL_SECONDS)
        while size > 0 and (chunk := request.stream.read(min(size, 1 << 20))):
            chunks.append(chunk)
            size -= len(chunk)
    except (OSError, ParseException) as error:
        request.environ["tailgauge.body_broken"] = True
        raise Refusal(400, "The body stalled, broke off before its end, or is in malformed chunks.") from error
    return b"".join(chunks)


def _too_large(limit: int) -> Refusal:
    return Refusal(413, f"The body is larger than the limit of {limit:,} bytes ({variable('max_body_bytes')}).")
