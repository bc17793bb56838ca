"""Every refusal and failure, as RFC 9457 `application/problem+json`."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from itertools import islice
from typing import NamedTuple

import orjson
from marshmallow import ValidationError
from numpy.linalg import LinAlgError
from werkzeug.exceptions import HTTPException

from riskmath.errors import InputError, Path, pointer
from schemas.kit.messages import MOST_ERRORS, flatten
from service.settings import Settings, variable

MEDIA_TYPE = "application/problem+json"

logger = logging.getLogger("tailgauge")


class HttpReply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes


class Refusal(Exception):  # noqa: N818
    """The service will not take this request, for a reason that is not the schemas' or the mathematics'."""

    def __init__(self, status: int, detail: str, path: Path = (), headers: Mapping[str, str] | None = None) -> None:
        super().__init__(detail)
        self.status, self.detail, self.path, self.headers = status, detail, path, headers or {}


def over_deadline(settings: Settings) -> Refusal:
    limit = f"{settings.max_work_seconds:g} s ({variable('max_work_seconds')})"
    return Refusal(422, f"The request was stopped at the limit of {limit}. Ask for less, or send it in parts.")


def over_memory(settings: Settings | None = None) -> Refusal:
    limit = f"the limit of {settings.max_memory_bytes:,} bytes" if settings else "the limit"
    detail = f"The request needs more memory than {limit} ({variable('max_memory_bytes')})."
    return Refusal(422, f"{detail} Ask for less, or send it in parts.")


def problem_for(error: Exception) -> HttpReply:
    match error:
        case Refusal():
            return _problem(error.status, [(error.path, error.detail)], error.headers)
        case ValidationError():
            return _problem(422, flatten(error.messages))
        case InputError():
            return _problem(422, [(error.path, error.detail)])
        case MemoryError():
            return problem_for(over_memory())
        case ArithmeticError() | LinAlgError():
            logger.warning("arithmetic failed", exc_info=error)
            detail = "Each value is within its bounds, but together they overflow the arithmetic. Check their units."
            return _problem(422, [((), detail)])
        case HTTPException():
            return _problem(error.code or 400, [((), error.description or error.name)])
        case _:
            logger.error("request failed", exc_info=error)
            return _problem(500, [((), "The service failed. Its log has the cause, under this reply's X-Request-ID.")])


def _problem(status: int, faults: Iterable[tuple[Path, str]], headers: Mapping[str, str] | None = None) -> HttpReply:
    errors = [{"pointer": pointer(path), "detail": detail} for path, detail in islice(faults, MOST_ERRORS)]
    place, detail = errors[0]["pointer"], errors[0]["detail"]
    problem = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail if place == "#" else f"{place}: {detail}",
        "errors": errors,
    }
    body = orjson.dumps(problem, option=orjson.OPT_APPEND_NEWLINE)
    return HttpReply(status, {"Content-Type": MEDIA_TYPE, **(headers or {})}, body)
