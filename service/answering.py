"""From the bytes of a request to the bytes of its reply: read, load, check the sizes, calculate, dump."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import orjson
from marshmallow import Schema
from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

from riskmath.errors import quote
from riskmath.notices import Notices
from schemas.files.options import FileReading
from schemas.kit.percentages import percentage_notices
from service.json_text import parse
from service.limits import Sizes, check_sizes
from service.multipart import MULTIPART, split_parts
from service.problems import Refusal
from service.settings import Settings, variable

if TYPE_CHECKING:
    from schemas.files.form import Form

JSON = "application/json"
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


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


@dataclass(frozen=True)
class Loaded:
    question: Any
    notices: Notices
    form: "Form | None"
    """The parts that the request came in, unless it was JSON."""


def require_readable(content_type: str) -> None:
    media_type = _media_type(content_type)
    if media_type not in (JSON, MULTIPART) and not (
        media_type.startswith("application/") and media_type.endswith("+json")
    ):
        raise Refusal(415, f"Found the Content-Type {quote(media_type)}. Send {JSON}, or files as {MULTIPART}.")


def answer(calculation: Calculation, request: Content, accept: str, settings: Settings) -> Content:
    """Give the reply in the form that the `Accept` header asks for, or raise what `problems` turns into a refusal."""
    # NumPy would carry on with NaN or infinity. Raised, they become a refusal.
    with np.errstate(over="raise", invalid="raise", divide="raise"):
        reply = _reply(calculation, load(calculation.request, request, settings), settings)
    text = orjson.dumps(reply, option=orjson.OPT_APPEND_NEWLINE)
    if WORKBOOK in accept.lower() and parse_accept_header(accept, MIMEAccept).best_match([JSON, WORKBOOK]) == WORKBOOK:
        from schemas.report import as_workbook

        return Content(as_workbook(orjson.loads(text)), WORKBOOK)
    return Content(text)


def load_readers() -> None:
    """Import what files and reports need, which a server does before it is ready and the command only on demand."""
    import pyarrow

    import schemas.files.form
    import schemas.report  # noqa: F401

    pyarrow.array([])  # The first array imports pandas, if that is installed.


def _media_type(content_type: str) -> str:
    return content_type.partition(";")[0].strip().lower()


def load(schema: Schema, request: Content, settings: Settings) -> Loaded:
    """Read a body of either kind, and check it."""
    if _media_type(request.content_type) != MULTIPART:
        return _checked(schema, parse(request.body, settings), None)
    from schemas.files.form import read_form
    from schemas.files.formats.archives import Allowance, TooLargeError

    parts = split_parts(request.body, request.content_type)
    allowance = Allowance(settings.max_body_bytes - len(request.body))
    try:
        form = read_form(schema, parts, lambda text: parse(text, settings), allowance)
    except TooLargeError as error:
        raise Refusal(413, f"{error} of {settings.max_body_bytes:,} bytes ({variable('max_body_bytes')}).") from error
    with form.locating():
        return _checked(schema, form.document, form)


def _checked(schema: Schema, document: Any, form: "Form | None") -> Loaded:
    loaded = Loaded(schema.load(document), percentage_notices(schema, document), form)
    document.clear()  # As Python objects, a large body takes many times the memory of its arrays.
    return loaded


def _reply(calculation: Calculation, loaded: Loaded, settings: Settings) -> Any:
    form = loaded.form
    with form.locating() if form else nullcontext():
        check_sizes(calculation.sizes(loaded.question), settings)
        result = calculation.calculate(loaded.question)
    if not form:
        warned = replace(result, warnings=loaded.notices + result.warnings) if loaded.notices else result
        return calculation.reply.dump(warned)
    reply = calculation.reply.dump(replace(result, warnings=form.located_notices(loaded.notices + result.warnings)))
    return reply | ({"files": FileReading(many=True).dump(form.readings)} if form.readings else {})
