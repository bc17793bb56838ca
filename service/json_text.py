"""JSON coming in: one place decodes a body, and refuses what a parser would lose or choke on."""

import codecs
import gc
import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import orjson

from riskmath.errors import Path
from schemas.kit.scalars import LONGEST_TEXT
from service.problems import Refusal
from service.settings import Settings, variable

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}":'))
_DEPTH_STEPS = np.zeros(256, np.int8)
_DEPTH_STEPS[list(b"[{")], _DEPTH_STEPS[list(b"]}")] = 1, -1
_LARGEST_SEARCH = 32 << 20
"""Bytes. Finding the field at fault takes a slow second parse, which needs some twenty times the text's memory."""


def parse(body: bytes, settings: Settings) -> Any:
    text = _as_utf8(body)
    if not text or text.isspace():
        raise Refusal(400, "The body is empty. Send a JSON object.")
    keys = _check_structure(text, settings)
    try:
        document = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        _refuse_by_field(text)
        raise Refusal(400, f"The body is not JSON in UTF-8, or in UTF-16 with a byte-order mark: {error}.") from error
    if not _has_keys(document, keys):
        _refuse_by_field(text)
        if len(text) > _LARGEST_SEARCH:
            raise Refusal(400, "A name appears twice in one object, or a list mixes objects with other values.")
    return document


def _as_utf8(body: bytes) -> bytes:
    if not body.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return body.removeprefix(codecs.BOM_UTF8)
    try:
        return body.decode("utf-16").encode()
    except UnicodeError as error:
        raise Refusal(400, "The body starts with UTF-16's byte-order mark, but is not UTF-16.") from error


def _check_structure(text: bytes, settings: Settings) -> int:
    """Hold the nesting to its limit before parsing, and count the keys."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(text.translate(None, _NOT_STRUCTURE), np.uint8)
    marks = marks[~np.logical_xor.accumulate(marks == ord('"'))]
    steps = _DEPTH_STEPS[marks]
    if (depth := np.cumsum(steps, dtype=np.int32).max(initial=0)) > settings.max_depth:
        raise Refusal(422, f"The body nests {depth} deep. The limit is {settings.max_depth} ({variable('max_depth')}).")
    return int(np.count_nonzero(marks == ord(":")))


def _has_keys(document: Any, expected: int) -> bool:
    """Tell whether no key was lost to a later one of the same name. It goes no deeper than the last key."""
    level = [document] if type(document) in (dict, list) else []
    while level:
        expected -= sum([len(node) for node in level if type(node) is dict])
        if expected == 0:
            return True
        level = [
            child
            for node in filter(gc.is_tracked, level)  # An untracked object holds only plain values.
            for child in (node.values() if type(node) is dict else node)
            if type(child) is dict or (type(child) is list and child and type(child[0]) in (dict, list))
        ]
    return expected == 0


def _refuse_by_field(text: bytes) -> None:
    """Name a repeated key or a number that JSON cannot hold, if that is what is wrong."""
    if len(text) > _LARGEST_SEARCH:
        return
    try:
        document = json.loads(text.decode(), object_pairs_hook=tuple, parse_int=float)
    except ValueError:
        return
    for path, detail in _faults(document, ()):
        raise Refusal(400, detail, path)


def _faults(node: Any, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(node, tuple):
        seen = set()
        for key, value in node:
            place = (*path, key[:LONGEST_TEXT].encode(errors="replace").decode())
            if key in seen:
                yield place, "This name appears twice in one object. Send it once."
            seen.add(key)
            yield from _faults(value, place)
    elif isinstance(node, list):
        for index, value in enumerate(node):
            if type(value) is not float or not math.isfinite(value):
                yield from _faults(value, (*path, index))
    elif isinstance(node, float) and not math.isfinite(node):
        yield path, "Found NaN, an infinity or a number beyond 1e308, which JSON cannot hold. Send a finite number."
