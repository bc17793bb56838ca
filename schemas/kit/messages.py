"""The wording of refusals, and their way from Marshmallow's nested errors to pointers."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from marshmallow import ValidationError
from marshmallow.exceptions import SCHEMA

from riskmath.errors import Path, quote

MOST_ERRORS = 20

Loaded = TypeVar("Loaded")


def found(value: object) -> str:
    """Say what a caller sent, in JSON's words and at bounded length."""
    match value:
        case None:
            return "Found null."
        case bool():
            return f"Found {str(value).lower()}."
        case str():
            return f"Found the text {quote(value)}."
        case list():
            return f"Found a list of {len(value)}."
        case dict():
            return "Found an object."
        case _:
            return f"Found {value}."


def require_list(value: object, least: int, most: int | None, of: str) -> list[Any]:
    if not isinstance(value, list) or len(value) < least or (most is not None and len(value) > most):
        size = f"at least {least}" if most is None else str(least) if least == most else f"{least} to {most}"
        raise ValidationError(f"{found(value)} Expected a list of {of}, {size} in all.")
    return value


def load_each(load: Callable[[Any], Loaded], items: Iterable[tuple[Any, Any]]) -> list[Loaded]:
    """Load the value of each (key, value) pair, or raise the first `MOST_ERRORS` refusals under their keys."""
    loaded, errors = [], {}
    for key, item in items:
        try:
            loaded.append(load(item))
        except ValidationError as error:
            errors[key] = error.messages
            if len(errors) == MOST_ERRORS:
                break
    if errors:
        raise ValidationError(errors)
    return loaded


def flatten(messages: Any, path: Path = ()) -> Iterator[tuple[Path, str]]:
    """Yield each message with the path of the value that it is about."""
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from flatten(inner, path if key is SCHEMA else (*path, key))
    elif isinstance(messages, list):
        for inner in messages:
            yield from flatten(inner, path)
    else:
        yield path, messages


def nest(path: Path, message: str) -> Any:
    """Give a message in the form that `flatten` reads back with this path."""
    return {path[0]: nest(path[1:], message)} if path else message
