"""From the bytes of a request to the bytes of its reply: read, load, check the sizes, calculate, dump."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import orjson
from marshmallow import Schema
from werkzeug.http import parse_options_header

from riskmath.errors import quote
from schemas.kit.doubts import percentage_notices
from service.json_text import parse
from service.limits import Sizes, check_sizes
from service.problems import Refusal
from service.settings import Settings

JSON = "application/json"


@dataclass(frozen=True)
class Calculation:
    request: Schema
    reply: Schema
    calculate: Callable[[Any], Any]
    sizes: Callable[[Any], Sizes]


@dataclass(frozen=True)
class Content:
    """A body with its Content-Type."""

    body: bytes
    content_type: str = JSON


def require_readable(content_type: str) -> None:
    media_type = parse_options_header(content_type)[0].lower()
    if media_type != JSON and not (media_type.startswith("application/") and media_type.endswith("+json")):
        raise Refusal(415, f"Found the Content-Type {quote(media_type)}. Send application/json.")


def answer(calculation: Calculation, request: Content, accept: str, settings: Settings) -> Content:
    """Give the reply in the form that the `Accept` header asks for, or raise what `problems` turns into a refusal."""
    # NumPy would carry on with NaN or infinity. Raised, they become a refusal.
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        document = parse(request.body, settings)
        question = calculation.request.load(document)
        doubts = percentage_notices(calculation.request, document)
        del document
        check_sizes(calculation.sizes(question), settings)
        result = calculation.calculate(question)
        reply = calculation.reply.dump(replace(result, warnings=doubts + result.warnings) if doubts else result)
    return Content(orjson.dumps(reply, option=orjson.OPT_APPEND_NEWLINE))
