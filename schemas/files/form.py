"""A request that comes in parts, put together into what the same request would be in JSON."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from marshmallow import Schema, ValidationError, fields

from riskmath.errors import InputError, Path, choices, quote, within
from riskmath.notices import Notice, Notices
from schemas.files.formats.archives import Allowance, TooLargeError
from schemas.files.options import FILE_OPTIONS, FileError, Options, Reading
from schemas.files.parts import FormPart
from schemas.files.paths import Target, put, resolve, value_at
from schemas.files.tables.joining import joined, require_same_days
from schemas.files.tables.kinds import is_market_history, read_table
from schemas.files.tables.placement import Place, Placement
from schemas.files.tables.series import History
from schemas.files.values import read_text
from schemas.kit import Matrix, Tag
from schemas.kit.messages import MOST_ERRORS, flatten, nest
from schemas.kit.scalars import Scalar
from schemas.kit.unset import is_empty

_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\{\s*["}]|\[\s*[-\d"\[\]{n])|\xff\xfe(?:\s\0)*[{\[]\0')
_POINTER = re.compile(r"#(?:/[^\s,:;`]+)+(?<![.)])")


@dataclass
class Form:
    document: dict[str, Any]
    readings: list[Reading] = field(default_factory=list)
    sources: dict[Path, tuple[Reading, Placement | None]] = field(default_factory=dict)

    def add(self, placements: Sequence[Placement], reading: Reading) -> None:
        for placement in placements:
            put(self.document, placement.path, placement.value)
            self.sources[placement.path] = reading, placement

    def place(self, path: Path) -> str | None:
        """Say which part, row and column a value came from, if it came from a file."""
        for end in range(len(path), 0, -1):
            if source := self.sources.get(path[:end]):
                reading, placement = source
                cell = placement.locate(path[end:]) if placement else Place()
                return ", ".join(filter(None, (reading.place(cell.row, cell.header), cell.remark)))
        return None

    def located(self, path: Path, detail: str) -> str:
        return f"{place}: {detail}" if (place := self.place(path)) else detail

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Add its part, row and column to each refusal of a value that came from a file."""
        try:
            yield
        except InputError as error:
            raise InputError(error.path, self.located(error.path, error.detail)) from error
        except ValidationError as error:
            faults = islice(flatten(error.messages), MOST_ERRORS)
            raise ValidationError([nest(path, self.located(path, detail)) for path, detail in faults]) from error

    def located_notices(self, notices: Notices) -> Notices:
        """Give the reader's own warnings, and add its place in a file to each other that points at a value."""
        located = []
        for notice in notices:
            found = _POINTER.search(notice.message)
            steps = [step.replace("~1", "/").replace("~0", "~") for step in found[0].split("/")[1:]] if found else []
            path = tuple(int(step) if step.isdecimal() else step for step in steps)
            located.append(Notice(notice.code, self.located(path, notice.message)))
        return (*(notice for reading in self.readings for notice in reading.warnings), *located)


def read_form(schema: Schema, parts: Sequence[FormPart], parse: Callable[[bytes], Any], allowance: Allowance) -> Form:
    """`parse` reads JSON. Values go in before tables, since a value such as `approach` says what a table holds."""
    named = _by_name(parts)
    request = named.pop("request", None)
    document = parse(request.data) if request and request.data.strip() else {}
    if not isinstance(document, dict):
        raise InputError((), "The part `request` must be a JSON object.")
    root, form = fields.Nested(schema), Form(document)
    option_parts = [named.pop(name) for name in list(named) if name.partition(".")[0] == "files"]
    tables = []
    for part in sorted(named.values(), key=lambda part: not isinstance(resolve(root, part.name, document).field, Tag)):
        target = resolve(root, part.name, document)
        if _is_table(target, part):
            tables.append(part)
        elif isinstance(target.field, Scalar) or not _JSON_START.match(part.data):
            _put_text(document, target, part)
        else:
            put(document, target.path, parse(part.data), target.field)
    options = _options(document, option_parts, [part.name for part in tables], parse)
    _read_tables(form, root, tables, options, allowance)
    return form


def _by_name(parts: Sequence[FormPart]) -> dict[str, FormPart]:
    named: dict[str, FormPart] = {}
    # A browser sends an empty part for a file field that was left blank.
    for part in (part for part in parts if part.data or part.filename != ""):
        if named.setdefault(part.name, part) is not part:
            raise InputError((), f"Two parts are named {quote(part.name)}. Send each once.")
    return named


def _is_table(target: Target, part: FormPart) -> bool:
    if isinstance(target.field, Scalar) or _JSON_START.match(part.data):
        return False
    return part.filename is not None or b"\n" in part.data.strip() or b"\0" in part.data


def _put_text(document: dict[str, Any], target: Target, part: FormPart) -> None:
    try:
        text = part.data.decode("utf-8-sig").strip()
        value = read_text(target.field, text) if text else None
    except UnicodeError:
        raise InputError(target.path, "The part is not text in UTF-8.") from None
    except ValueError as error:
        raise InputError(target.path, str(error)) from None
    put(document, target.path, value, target.field)


def _options(
    document: dict[str, Any], parts: list[FormPart], tables: list[str], parse: Callable[[bytes], Any]
) -> dict[str, Options]:
    """Take `files` out of the request. A part such as `files.positions.sheet` adds to it."""
    for part in parts:
        dotted = part.name.removeprefix("files").removeprefix(".")
        owner = max((name for name in tables if f"{dotted}.".startswith(f"{name}.")), key=len, default=dotted)
        path, rest = ("files", owner) if dotted else ("files",), dotted.removeprefix(owner).removeprefix(".")
        if not rest:
            # A part that names no table goes in as it is, and is refused with those of the request.
            put(document, path, parse(part.data) if _JSON_START.match(part.data) else {})
            continue
        with within(*path):
            target = resolve(FILE_OPTIONS.value_field, rest)
        if target.path[0] == "columns" and not part.data.strip():
            put(document, (*path, *target.path), "")
        else:
            _put_text(document, Target((*path, *target.path), target.field, target.holder), part)
    stated = document.pop("files", None) or {}
    for name in stated if isinstance(stated, dict) else ():
        if name not in tables:
            raise InputError(("files", name[:200]), f"No part of this name holds a table. {choices(name, tables)}")
    try:
        return dict(FILE_OPTIONS.deserialize(stated))
    except ValidationError as error:
        raise ValidationError({"files": error.messages}) from error


def _read_tables(
    form: Form, root: fields.Nested, parts: list[FormPart], options: dict[str, Options], allowance: Allowance
) -> None:
    market: list[tuple[History, Reading]] = []
    series: list[tuple[History, Reading]] = []
    # A matrix is ordered by the names in the rest of the request, which another file may bring.
    for part in sorted(parts, key=lambda part: isinstance(resolve(root, part.name, form.document).field, Matrix)):
        target = resolve(root, part.name, form.document)
        reading = Reading(part.name, part.filename or None, options.get(part.name, Options()))
        form.readings.append(reading)
        _clear_if_empty(form.document, target)
        with _refusing(target.path, reading):
            result = read_table(target, part.data, form.document, allowance, reading)
        form.sources.setdefault(target.path, (reading, None))
        if isinstance(result, History):
            (market if is_market_history(target) else series).append((result, reading))
        else:
            form.add(result, reading)
    require_same_days(series)
    for history, reading in series + joined(market, form.document):
        form.add(history.placements(), reading)


def _clear_if_empty(document: dict[str, Any], target: Target) -> None:
    """A generated client sends an empty list for the very field that a file then gives."""
    if is_empty(target.field, value_at(document, target.path)) and isinstance(
        owner := value_at(document, target.path[:-1]), dict
    ):
        owner.pop(target.path[-1], None)


@contextmanager
def _refusing(path: Path, reading: Reading) -> Iterator[None]:
    try:
        yield
    except TooLargeError:
        raise
    except FileError as error:
        raise InputError(path, f"{reading.place(error.row, error.column)}: {error.detail}") from error
