"""`tailgauge run`: one request, answered with no server, in the bytes that a server would give."""

import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from riskmath.errors import choices, quote
from schemas.files.parts import FormPart
from service.answering import JSON, WORKBOOK, Content, answer
from service.guards.pool import guarded
from service.launch.warming import answer_examples
from service.multipart import join_parts
from service.problems import HttpReply, Refusal, problem_for
from service.routes import calculations_near
from service.runtime import using_threads
from service.settings import Settings, variable

_OUTPUTS = {".json": JSON, ".xlsx": WORKBOOK}


class UsageError(Exception):
    pass


def run(route: str, inputs: Sequence[str], output: str | None, settings: Settings) -> int:
    """Give the exit status: 0 for an answer, and 1 for a refusal, which goes to standard error."""
    accept = JSON if output is None else _OUTPUTS.get(Path(output).suffix.lower())
    if accept is None:
        raise UsageError(f"cannot tell what to write to {output}: its name must end in .json or .xlsx")
    status, _, reply = _answer(route, _request(inputs), accept, settings)
    is_answered = status == 200
    if not is_answered:
        sys.stderr.buffer.write(reply)
    elif output is None:
        sys.stdout.buffer.write(reply)
    else:
        try:
            Path(output).write_bytes(reply)
        except OSError as error:
            raise UsageError(f"cannot write {output}: {error.strerror}") from error
    return 0 if is_answered else 1


def _request(inputs: Sequence[str]) -> Content:
    parts = list(map(_part, inputs))
    if [part.name for part in parts] == ["request"] and _is_file(inputs[0]):
        return Content(parts[0].data)
    return Content(*join_parts(parts))


def _part(word: str) -> FormPart:
    """Read a word as curl's -F does. A bare file is the part `request`."""
    name, value = ("request", f"@{word}") if _is_file(word) else word.split("=", 1)
    if not value.startswith("@"):
        return FormPart(name, os.fsencode(value))
    path = value[1:]
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).expanduser().read_bytes()
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from error
    return FormPart(name, data, os.fsencode(Path(path).name).decode(errors="replace"))


def _is_file(word: str) -> bool:
    return "=" not in word or os.path.exists(word)


def _answer(route: str, request: Content, accept: str, settings: Settings) -> HttpReply:
    calculation = calculations_near(route).get(route)
    if calculation is None:
        from service.app import CALCULATIONS

        return problem_for(Refusal(404, f"There is no route {quote(route)}. {choices(route, CALCULATIONS)}"))
    if len(request.body) > settings.max_body_bytes:
        limit = f"{settings.max_body_bytes:,} bytes ({variable('max_body_bytes')})"
        return problem_for(Refusal(413, f"The body is larger than the limit of {limit}."))
    if settings.max_work_seconds < Settings.max_work_seconds or settings.max_memory_bytes < Settings.max_memory_bytes:
        # Tight limits are meant for the request. A server has compiled and imported everything before any arrives.
        answer_examples({route: calculation})

    def work() -> HttpReply:
        with using_threads(settings.threads):
            return HttpReply(200, {}, answer(calculation, request, accept, settings).body)

    gc.freeze()
    gc.enable()
    return guarded(work, settings)
