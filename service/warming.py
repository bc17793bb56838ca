"""Compiling and importing all that a request may need, by answering the examples.

Few examples bring in a kernel or a module that no earlier one did. The kernel cache remembers which do not, and later
starts leave those out, so that a route with no kernel of its own adds no arithmetic to the start.
"""

import hashlib
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import orjson
from numba.core import event

from service.answering import JSON, Calculation, Content, answer, load_readers
from service.examples import examples_for
from service.settings import Settings


def answer_examples(calculations: Mapping[str, Calculation], cache: Path | None = None) -> None:
    load_readers()
    examples = [(route, orjson.dumps(body)) for route in calculations for body in examples_for(route).values()]
    # What one example adds depends on those before it, so a note holds for exactly this list.
    digest = hashlib.sha256(repr(examples).encode()).hexdigest()[:16]
    note = cache / f"needed-examples-{digest}.json" if cache else None
    if note and (noted := _read(note)):
        for place in noted:
            _answer(calculations, *examples[place])
        return
    needed = [place for place, example in enumerate(examples) if _brings_in_code(calculations, *example)]
    if note:
        with suppress(OSError):
            note.write_bytes(orjson.dumps(needed))


def _answer(calculations: Mapping[str, Calculation], route: str, body: bytes) -> None:
    # With the default limits, since the operator's may be too tight for an example.
    answer(calculations[route], Content(body), JSON, Settings())


def _brings_in_code(calculations: Mapping[str, Calculation], route: str, body: bytes) -> bool:
    modules = len(sys.modules)
    # Numba takes this lock both to compile a kernel and to load one from the cache.
    with event.install_recorder("numba:compiler_lock") as locking:
        _answer(calculations, route, body)
    return bool(locking.buffer) or len(sys.modules) > modules


def _read(note: Path) -> list[int]:
    try:
        return list(orjson.loads(note.read_bytes()))
    except (OSError, ValueError):
        return []
