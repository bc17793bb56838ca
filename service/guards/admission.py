"""Where a request may work: first in a lane, for a short allowance, and then, if it proves heavy, in a slot."""

import asyncio
import math
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from service.problems import Refusal
from service.settings import Settings, variable

LANES = 3
_LANE_WAIT_SECONDS = 10.0
_REMEMBERED_SECONDS = 2.0


def busy(reason: str, settings: Settings) -> Refusal:
    retry = str(max(1, math.ceil(settings.queue_seconds)))
    return Refusal(503, f"The service is busy: {reason}. Try again.", headers={"Retry-After": retry})


@dataclass(frozen=True)
class _Waiter:
    turn: asyncio.Future[None]
    kind: Hashable


class _Places:
    """A semaphore whose owner says which waiter is next."""

    def __init__(self, count: int, choose: Callable[[], _Waiter | None]) -> None:
        self.free, self._choose = count, choose
        self.waiters: list[_Waiter] = []

    async def take(self, seconds: float, kind: Hashable = None) -> None:
        waiter = _Waiter(asyncio.get_running_loop().create_future(), kind)
        self.waiters.append(waiter)
        self._hand_out()
        if waiter.turn.done():
            return
        try:
            async with asyncio.timeout(seconds):
                await asyncio.shield(waiter.turn)
        except BaseException:
            if waiter.turn.done():
                self.give_back()
            else:
                self.waiters.remove(waiter)
            raise

    def give_back(self) -> None:
        self.free += 1
        self._hand_out()

    def _hand_out(self) -> None:
        while self.free and self.waiters and (waiter := self._choose()):
            self.free -= 1
            self.waiters.remove(waiter)
            waiter.turn.set_result(None)


class Slots:
    """`heavy_slots` requests compute, `queue_length` more wait briefly and in order, and the rest are sent away."""

    def __init__(self, settings: Settings, report: Callable[[int, int], None]) -> None:
        """`report` is told how many run and how many wait."""
        self._settings, self._report = settings, report
        self._places: _Places = _Places(settings.heavy_slots, lambda: self._places.waiters[0])

    def take_if_free(self) -> bool:
        if not self._places.free:
            return False
        self._places.free -= 1
        self._count()
        return True

    async def take(self) -> None:
        if self.take_if_free():
            return
        if len(self._places.waiters) >= self._settings.queue_length:
            raise busy(f"its queue is full ({variable('queue_length')})", self._settings)
        self._count(joining=1)
        try:
            await self._places.take(self._settings.queue_seconds)
        except TimeoutError:
            raise busy(f"no slot came free in time ({variable('queue_seconds')})", self._settings) from None
        finally:
            self._count()

    def give_back(self) -> None:
        self._places.give_back()
        self._count()

    def _count(self, joining: int = 0) -> None:
        self._report(self._settings.heavy_slots - self._places.free, len(self._places.waiters) + joining)


class Lanes:
    """Small requests take turns here. Those that look like one that has just proved heavy give way to the others.

    Forty slow requests would otherwise keep a cheap one waiting for forty allowances. They are served newest first,
    so that a cheap request that merely looks like them waits for one.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._places = _Places(LANES, self._next)
        self._proved_heavy: dict[Hashable, float] = {}

    async def take(self, kind: Hashable) -> None:
        try:
            await self._places.take(_LANE_WAIT_SECONDS, kind)
        except TimeoutError:
            raise busy("too many small requests are waiting", self._settings) from None

    def give_back(self) -> None:
        self._places.give_back()

    def note_heavy(self, kind: Hashable) -> None:
        self._proved_heavy[kind] = time.monotonic()

    def _next(self) -> _Waiter | None:
        forgotten = time.monotonic() - _REMEMBERED_SECONDS
        for waiter in self._places.waiters:
            if self._proved_heavy.get(waiter.kind, -math.inf) < forgotten:
                return waiter
        return self._places.waiters[-1] if self._places.free > 1 else None
