"""A forked process that answers one request at a time, and that can be measured and ended at any moment."""

import asyncio
import contextvars
import ctypes
import gc
import logging
import os
import pickle
import resource
import signal
import socket
import struct
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NoReturn

from service.guards import usage
from service.guards.buffers import SMALL_BYTES, Spool
from service.problems import HttpReply, over_memory, problem_for
from service.settings import Settings

Task = Callable[[Any, bytes], HttpReply]
"""What a child does with an order and its body. The order is pickled; the task itself comes with the fork."""

logger = logging.getLogger("tailgauge")

_LENGTHS = struct.Struct("!QQ")
"""Each message is these two lengths, a pickle and a body."""

_SET_PARENT_DEATH_SIGNAL = 1


@dataclass(frozen=True)
class Report:
    """What comes before the body of a reply."""

    status: int
    headers: Mapping[str, str]
    processor_seconds: float
    kept_bytes: int
    overran_memory: bool


class Child:
    def __init__(self, task: Task, settings: Settings) -> None:
        self._channel, far_end = socket.socketpair()
        self._inherited_bytes = usage.held_bytes(os.getpid())
        self._earlier_seconds = 0.0
        self._exit_code: int | None = None
        with far_end:
            self.process = os.fork()
            if self.process == 0:
                contextvars.Context().run(_live, far_end, task, settings)
        self._channel.setblocking(False)

    async def ask(self, order: object, body: Spool, reply: Spool) -> Report:
        """Have the task done, and fill `reply`. Raise `ConnectionError` if the child ends first."""
        loop = asyncio.get_running_loop()
        head, pieces = pickle.dumps(order), body.pieces()
        await loop.sock_sendall(self._channel, _LENGTHS.pack(len(head), body.size) + head + next(pieces))
        for piece in pieces:
            await loop.sock_sendall(self._channel, piece)
            await asyncio.sleep(0)  # A child that keeps up would otherwise have the loop to itself.
        received = b""
        while len(received) < _LENGTHS.size or len(received) < _LENGTHS.size + _LENGTHS.unpack_from(received)[0]:
            received += await self._receive()
        head_size, reply_size = _LENGTHS.unpack_from(received)
        report: Report = pickle.loads(received[_LENGTHS.size : _LENGTHS.size + head_size])
        reply.append(received[_LENGTHS.size + head_size :])
        while reply.size < reply_size:
            reply.append(await self._receive())
            await asyncio.sleep(0)
        self._earlier_seconds = report.processor_seconds
        return report

    async def _receive(self) -> bytes:
        if data := await asyncio.get_running_loop().sock_recv(self._channel, SMALL_BYTES):
            return data
        raise ConnectionResetError

    def processor_seconds(self) -> float:
        """Give what the present request has used."""
        return usage.processor_seconds(self.process) - self._earlier_seconds

    def held_bytes(self) -> int:
        """Give what the child holds beyond the code and the kernels that it was forked with."""
        return usage.held_bytes(self.process) - self._inherited_bytes

    def is_alive(self) -> bool:
        if self._exit_code is None:
            ended, status = os.waitpid(self.process, os.WNOHANG)
            if ended:
                self._exit_code = os.waitstatus_to_exitcode(status)
                self._channel.close()
        return self._exit_code is None

    def kill(self) -> None:
        if self._exit_code is None:
            os.kill(self.process, signal.SIGKILL)

    async def end(self) -> int | None:
        """Kill the child, and wait until its memory is free. Give its exit code, which is minus a fatal signal."""
        self.kill()
        while self.is_alive():
            await asyncio.sleep(0.002)
        return self._exit_code


def _live(channel: socket.socket, task: Task, settings: Settings) -> NoReturn:
    """Never return, because the frames below this one are the parent's."""
    try:
        _leave_parent(channel)
        # The parent's watch on resident memory is the cap. This stops the absurd before a page of it is touched,
        # and leaves room for what is allocated and never used: orjson asks for twelve times the size of its text.
        usage.limit_allocations(2 * settings.max_memory_bytes + 12 * settings.max_body_bytes + (settings.threads << 26))
        _answer_orders(channel, task, settings)
    except ConnectionError:
        pass
    except BaseException:
        logger.exception("child failed")
    finally:
        os._exit(1)


def _leave_parent(channel: socket.socket) -> None:
    gc.freeze()  # The parent's objects are not ours to collect: some would close files, and all would be copied.
    signal.set_wakeup_fd(-1)
    # A signal to the whole process group asks for a graceful stop, which is the parent's to arrange.
    for stop in (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT, signal.SIGHUP):
        signal.signal(stop, signal.SIG_IGN)
    signal.signal(signal.SIGABRT, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core file would hold the request.
    # A copy of a caller's connection would keep it open after the parent has closed it.
    os.closerange(3, channel.fileno())
    os.closerange(channel.fileno() + 1, os.sysconf("SC_OPEN_MAX"))
    if usage.MEASURABLE:
        ctypes.CDLL(None).prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        with suppress(OSError):
            usage.go_first_when_memory_runs_out()


def _answer_orders(channel: socket.socket, task: Task, settings: Settings) -> None:
    process, orders = os.getpid(), channel.makefile("rb")
    inherited = usage.held_bytes(process)
    while lengths := orders.read(_LENGTHS.size):
        order_size, body_size = _LENGTHS.unpack(lengths)
        try:
            reply = task(pickle.loads(orders.read(order_size)), orders.read(body_size))
        except Exception as error:
            reply = problem_for(error)
        # A peak between two of the parent's looks counts too, so that a refusal is not a matter of luck.
        most = usage.most_held_bytes() - inherited
        if overran := most > settings.max_memory_bytes:
            reply = problem_for(over_memory(settings))
        kept = usage.held_bytes(process) - inherited - len(reply.body)
        head = pickle.dumps(Report(reply.status, reply.headers, time.process_time(), kept, overran))
        channel.sendall(_LENGTHS.pack(len(head), len(reply.body)) + head + reply.body[:SMALL_BYTES])
        if len(reply.body) > SMALL_BYTES:
            channel.sendall(memoryview(reply.body)[SMALL_BYTES:])
        del reply
