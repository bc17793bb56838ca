"""A worker's memory for bodies and replies on their way, which all its connections share."""

import asyncio
import mmap
import time
from collections.abc import Awaitable, Iterator
from typing import Self, TypeVar

from service.guards.admission import busy
from service.problems import Refusal
from service.settings import Settings, variable

Result = TypeVar("Result")

SMALL_BYTES = 256 << 10
"""Up to this size a body or a reply is not counted, so that large ones cannot keep it out."""

_BLOCK_BYTES = 1 << 20
_PIECE_BYTES = 128 << 10
_SILENT_SECONDS = 2.0
"""When the memory is needed, a caller that has been silent for this long counts as stalled."""


class Buffers:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.free_bytes = settings.max_buffer_bytes
        self.silent_since: dict[Spool, float] = {}
        """The large spools that are waiting for their callers, the longest wait first."""

    def take_block(self) -> mmap.mmap:
        for spool, since in list(self.silent_since.items()) if self.free_bytes <= 0 else ():
            if self.free_bytes <= 0 and time.monotonic() - since > _SILENT_SECONDS:
                spool.cut_off()
        if self.free_bytes <= 0:
            raise busy(f"its buffers are full ({variable('max_buffer_bytes')})", self.settings)
        # Unlike the heap, a mapping goes back to the system when it is closed, and can be kept out of children.
        block = mmap.mmap(-1, _BLOCK_BYTES, mmap.MAP_PRIVATE)
        if hasattr(mmap, "MADV_DONTFORK"):
            block.madvise(mmap.MADV_DONTFORK)
        self.free_bytes -= _BLOCK_BYTES
        return block


class Spool:
    """One body or one reply. It takes memory as its bytes arrive, never for a length that was only announced."""

    def __init__(self, buffers: Buffers) -> None:
        self.size = 0
        self._buffers = buffers
        self._start = bytearray()
        self._blocks: list[mmap.mmap] = []
        self._patience: asyncio.Timeout | None = None
        self._is_cut_off = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.clear()

    def append(self, data: bytes) -> None:
        self.size += len(data)
        if self.size > (limit := self._buffers.settings.max_buffer_bytes) and self.size > SMALL_BYTES:
            raise Refusal(422, f"The reply is over the limit of {limit:,} bytes ({variable('max_buffer_bytes')}).")
        rest, room = memoryview(data), SMALL_BYTES - len(self._start)
        self._start += rest[:room]
        while rest := rest[room:]:
            if not self._blocks or self._blocks[-1].tell() == _BLOCK_BYTES:
                self._blocks.append(self._buffers.take_block())
            room = _BLOCK_BYTES - self._blocks[-1].tell()
            self._blocks[-1].write(rest[:room])

    def pieces(self) -> Iterator[bytes]:
        yield bytes(self._start)
        for block in self._blocks:
            for start in range(0, block.tell(), _PIECE_BYTES):
                yield block[start : min(start + _PIECE_BYTES, block.tell())]

    def clear(self) -> None:
        self._buffers.free_bytes += len(self._blocks) * _BLOCK_BYTES
        while self._blocks:
            self._blocks.pop().close()
        self._start.clear()
        self.size = 0

    async def wait_for_caller(self, step: Awaitable[Result]) -> Result:
        """Wait for the caller to send or take one more piece. Raise `TimeoutError` if it stalls."""
        if self._blocks:
            self._buffers.silent_since[self] = time.monotonic()
        try:
            async with asyncio.timeout(self._buffers.settings.stall_seconds) as self._patience:
                result = await step
        finally:
            self._buffers.silent_since.pop(self, None)
        if self._is_cut_off:
            raise TimeoutError
        return result

    def cut_off(self) -> None:
        self._is_cut_off = True
        self.clear()
        del self._buffers.silent_since[self]
        if self._patience and not self._patience.expired():
            self._patience.reschedule(0)
