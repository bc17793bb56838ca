"""Compiling and importing all that a request may need, by answering the examples.

Few examples bring in a kernel or a module that no earlier one did. The kernel cache remembers which do not, and later
starts leave those out, so that a route with no kernel of its own adds no arithmetic to the start.
"""

import hashlib
import logging
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import orjson
from numba.core import event

from service.answering import JSON, Calculation, Content, answer, load_readers
from service.examples import examples_for
from service.launch.kernel_cache import source_digest
from service.settings import Settings

logger = logging.getLogger("tailgauge")

LATE_KERNEL = "kernel compiled during a request"

_COMPILER_LOCK = "numba:compiler_lock"
"""Numba takes this lock both to compile a kernel and to load one from the cache."""


def answer_examples(calculations: Mapping[str, Calculation], cache: Path | None = None) -> None:
    load_readers()
    examples = [(route, orjson.dumps(body)) for route in calculations for body in examples_for(route).values()]
    note = cache / _note_name(examples) if cache else None
    if note and (noted := _read(note)):
        for place in noted:
            _answer(calculations, *examples[place])
        return
    needed = [place for place, example in enumerate(examples) if _brings_in_code(calculations, *example)]
    if note:
        with suppress(OSError):
            note.write_bytes(orjson.dumps(needed))


def warn_of_late_kernels() -> None:
    """From now on, log a kernel that no example brought in: every new child would spend a request's time on it."""
    event.register(_COMPILER_LOCK, _LateKernels())


class _LateKernels(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._has_warned = False

    def on_start(self, locking: event.Event) -> None:
        if not self._has_warned:
            logger.warning(LATE_KERNEL)
        self._has_warned = True

    def on_end(self, locking: event.Event) -> None:
        pass


def _note_name(examples: list[tuple[str, bytes]]) -> str:
    """What one example adds depends on those before it, so a note holds for exactly this list and this code."""
    digest = hashlib.sha256(repr((examples, source_digest("schemas", "service"))).encode())
    return f"needed-examples-{digest.hexdigest()[:16]}.json"


def _answer(calculations: Mapping[str, Calculation], route: str, body: bytes) -> None:
    # With the default limits, since the operator's may be too tight for an example.
    answer(calculations[route], Content(body), JSON, Settings())


def _brings_in_code(calculations: Mapping[str, Calculation], route: str, body: bytes) -> bool:
    modules = len(sys.modules)
    with event.install_recorder(_COMPILER_LOCK) as locking:
        _answer(calculations, route, body)
    return bool(locking.buffer) or len(sys.modules) > modules


def _read(note: Path) -> list[int]:
    try:
        return list(orjson.loads(note.read_bytes()))
    except (OSError, ValueError):
        return []
