"""A calculation request, from what its headers ask for to the status, headers and bytes of its reply."""

import gzip
from collections.abc import Mapping
from dataclasses import dataclass

from flask import g, request

from service.answering import WORKBOOK, Calculation, Content, answer, require_readable
from service.logs import REQUEST_ID
from service.problems import HttpReply, problem_for
from service.runtime import using_threads
from service.settings import Settings

_LEAST_PACKED_BYTES = 1024


@dataclass(frozen=True)
class Order:
    """All that a child needs to know of a request, beside its body."""

    route: str
    content_type: str
    accept: str
    takes_gzip: bool
    request_id: str


def read_order() -> Order:
    content_type = request.content_type or ""
    require_readable(content_type)
    return Order(g.route, content_type, request.headers.get("Accept", ""), takes_gzip(), g.request_id)


def takes_gzip() -> bool:
    """Tell whether the caller names gzip. `*` does not count: many who send it cannot unpack."""
    return "gzip" in request.headers.get("Accept-Encoding", "").lower() and request.accept_encodings["gzip"] > 0


def pack(body: bytes) -> bytes:
    # Digits shrink little more at higher levels. With no time stamp, the same request gives the same bytes.
    return gzip.compress(body, compresslevel=1, mtime=0)


def carry_out(calculations: Mapping[str, Calculation], settings: Settings, order: Order, body: bytes) -> HttpReply:
    token = REQUEST_ID.set(order.request_id)
    try:
        with using_threads(settings.threads):
            reply = answer(calculations[order.route], Content(body, order.content_type), order.accept, settings)
        headers = {"Content-Type": reply.content_type, "Vary": "Accept, Accept-Encoding"}
        if reply.content_type == WORKBOOK:
            headers["Content-Disposition"] = f'attachment; filename="{order.route[1:].replace("/", "-")}.xlsx"'
        elif order.takes_gzip and len(reply.body) >= _LEAST_PACKED_BYTES:
            return HttpReply(200, headers | {"Content-Encoding": "gzip"}, pack(reply.body))
        return HttpReply(200, headers, reply.body)
    except Exception as error:
        return problem_for(error)
    finally:
        REQUEST_ID.reset(token)
