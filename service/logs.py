"""Log lines as JSON, so that a caller's text can never start a line of its own."""

import json
import logging
import traceback
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path

REQUEST_ID: ContextVar[str | None] = ContextVar("request_id", default=None)
"""Every line that is logged in the course of a request carries its id, in a worker and in a child alike."""

_QUOTING = ("Invalid request", "Error handling request")


class JSONFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": _without_request_text(record),
        }
        if request_id := REQUEST_ID.get():
            line["request_id"] = request_id
        failure = {}
        if record.exc_info and (error := record.exc_info[1]):
            # An exception's message may quote the request, so only its type and its place are logged.
            frames = traceback.extract_tb(error.__traceback__)
            places = [f"{Path(frame.filename).name}:{frame.lineno} {frame.name}" for frame in frames]
            failure = {"error": type(error).__name__, "frames": places}
        return json.dumps(line | getattr(record, "fields", {}) | failure)


def _without_request_text(record: logging.LogRecord) -> str:
    """gunicorn quotes the line that it could not parse, which may be a key, a query string or part of a body."""
    message = record.getMessage()
    return next((opening for opening in _QUOTING if message.startswith(opening)), message)


LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": JSONFormatter}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json", "stream": "ext://sys.stdout"}},
    "root": {"level": "WARNING", "handlers": ["console"]},
    "loggers": {
        "tailgauge": {"level": "INFO"},
        "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
        "gunicorn.access": {"level": "CRITICAL", "handlers": [], "propagate": False},
    },
}
