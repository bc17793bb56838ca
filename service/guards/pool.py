"""Running requests in child processes, under the deadline and the memory cap."""

import asyncio
import logging
import signal
import time
from collections.abc import Callable, Hashable
from dataclasses import replace

from service.guards import usage
from service.guards.admission import Lanes, Slots, busy
from service.guards.buffers import SMALL_BYTES, Buffers, Spool
from service.guards.child import Child, Report, Task
from service.problems import HttpReply, Refusal, over_deadline, over_memory, problem_for
from service.settings import Settings

logger = logging.getLogger("tailgauge")

ALLOWANCE_SECONDS = 0.1
ALLOWANCE_BYTES = 128 << 20
"""A request that takes more processor time or more memory than these is heavy."""

_MOST_KEPT_BYTES = 80 << 20
"""A child whose allocator keeps more than this is replaced, to leave the next request its allowance."""

_LOOK_SECONDS = 0.01


class _NoSlotError(Exception):
    """The request outran its allowance while every slot was taken."""


class _Watch:
    """Looks at a working child a hundred times a second, and kills it once there is a `verdict`."""

    def __init__(self, child: Child, settings: Settings, move_to_slot: Callable[[], bool] | None) -> None:
        self.verdict: Exception | None = None
        self._child, self._settings, self._move_to_slot = child, settings, move_to_slot
        self._started = time.monotonic()
        self._look_later(settings.max_work_seconds)

    def stop(self) -> None:
        self._timer.cancel()

    def _look_later(self, seconds_left: float) -> None:
        self._timer = asyncio.get_running_loop().call_later(min(_LOOK_SECONDS, seconds_left), self._look)

    def _look(self) -> None:
        seconds, held = time.monotonic() - self._started, self._child.held_bytes()
        if held > self._settings.max_memory_bytes:
            self.verdict = over_memory(self._settings)
        elif seconds >= self._settings.max_work_seconds:
            self.verdict = over_deadline(self._settings)
        elif self._move_to_slot:
            # Processor time, so that a busy machine does not make a cheap request heavy.
            used = self._child.processor_seconds() if usage.MEASURABLE else seconds
            if used > ALLOWANCE_SECONDS or held > ALLOWANCE_BYTES:
                self.verdict = None if self._move_to_slot() else _NoSlotError()
                self._move_to_slot = None
        if self.verdict:
            self._child.kill()
        else:
            self._look_later(self._settings.max_work_seconds - seconds)


class Pool:
    """A worker's children. They are forked as needed, with the kernels compiled, and serve many requests each."""

    def __init__(self, task: Task, settings: Settings, count_heavy: Callable[[int, int], None]) -> None:
        self._task, self._settings = task, settings
        self._lanes, self._slots = Lanes(settings), Slots(settings, count_heavy)
        self._idle: list[Child] = []

    async def run(self, route: str, order: object, body: Spool, reply: Spool) -> Report:
        """Fill `reply`, or raise a `Refusal`. To cancel this is to stop the work."""
        if body.size <= SMALL_BYTES:
            try:
                return await self._run_in_lane((route, body.size.bit_length()), order, body, reply)
            except _NoSlotError:
                reply.clear()  # It starts afresh in its turn, so that a request in the queue holds only its body.
        await self._slots.take()
        try:
            return await self.run_at_once(order, body, reply)
        finally:
            self._slots.give_back()

    async def _run_in_lane(self, kind: Hashable, order: object, body: Spool, reply: Spool) -> Report:
        place: Lanes | Slots = self._lanes

        def move_to_slot() -> bool:
            nonlocal place
            self._lanes.note_heavy(kind)
            if self._slots.take_if_free():
                self._lanes.give_back()
                place = self._slots
            return place is self._slots

        await self._lanes.take(kind)
        try:
            return await self.run_at_once(order, body, reply, move_to_slot)
        finally:
            place.give_back()

    async def run_at_once(
        self, order: object, body: Spool, reply: Spool, move_to_slot: Callable[[], bool] | None = None
    ) -> Report:
        child = self._child()
        watch = _Watch(child, self._settings, move_to_slot)
        try:
            report = await child.ask(order, body, reply)
        except BaseException as error:
            watch.stop()
            exit_code = await child.end()
            if isinstance(error, ConnectionError):
                raise watch.verdict or self._cause_of_death(exit_code) from None
            raise
        watch.stop()
        most_kept = min(_MOST_KEPT_BYTES, self._settings.max_memory_bytes // 4)
        if watch.verdict or report.overran_memory or report.kept_bytes > most_kept:
            await child.end()
        else:
            self._idle.append(child)
        return report

    async def close(self) -> None:
        while self._idle:
            await self._idle.pop().end()

    def _child(self) -> Child:
        while self._idle:
            if (child := self._idle.pop()).is_alive():
                return child
        try:
            return Child(self._task, self._settings)
        except OSError as error:
            logger.error("fork failed", exc_info=error)
            raise busy("it could not start a process", self._settings) from error

    def _cause_of_death(self, exit_code: int | None) -> Refusal:
        logger.error("calculation died", extra={"fields": {"exit_code": exit_code}})
        if exit_code == -signal.SIGABRT:  # This is how Rust and C++ take an allocation that the kernel refuses.
            return over_memory(self._settings)
        return Refusal(500, "The calculation died. The log has the cause, under this reply's X-Request-ID.")


def guarded(work: Callable[[], HttpReply], settings: Settings) -> HttpReply:
    """Do one piece of work in a child, under the deadline and the memory cap. Whatever goes wrong is a problem."""

    async def run() -> HttpReply:
        pool = Pool(lambda order, body: work(), settings, lambda running, waiting: None)
        buffers = Buffers(replace(settings, max_buffer_bytes=settings.max_memory_bytes))
        with Spool(buffers) as body, Spool(buffers) as reply:
            try:
                report = await pool.run_at_once(None, body, reply)
            except Refusal as refusal:
                return problem_for(refusal)
            finally:
                await pool.close()
            return HttpReply(report.status, report.headers, b"".join(reply.pieces()))

    return asyncio.run(run())
