"""Children, lanes, slots and buffers, with made-up work whose cost is known."""

import asyncio
import mmap
import os
import random
import signal
import sys
import time

import numpy as np
import pytest

from riskmath.errors import InputError
from service.guards import buffers as buffering
from service.guards.admission import LANES, Lanes
from service.guards.buffers import SMALL_BYTES, Buffers, Spool
from service.guards.pool import ALLOWANCE_SECONDS, Pool, guarded
from service.problems import HttpReply, Refusal
from service.settings import Settings

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="memory and processor time are read from /proc")

MIB = 1 << 20


def spin(seconds):
    until = time.process_time() + seconds
    while time.process_time() < until:
        pass


def hold(size, seconds=0):
    # Fresh pages: the allocator might otherwise hand out some that the child inherited from a long run of tests.
    block = np.frombuffer(mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE), np.uint8)
    block[:] = 1
    time.sleep(seconds)
    return block


def refuse():
    raise InputError(("field",), "Wrong.")


def die(by):
    os.kill(os.getpid(), by)


def carry_out(order, body):
    work, arguments = order
    work(*arguments)
    return HttpReply(200, {"process": os.getpid()}, body)


class Worker:
    def __init__(self, **settings):
        self.heavy, self.buffers = [], Buffers(Settings(**settings))
        self.pool = Pool(carry_out, Settings(**settings), lambda *counts: self.heavy.append(counts))

    async def ask(self, work, *arguments, body=b""):
        """Give the id of the child that answered, or the refusal's detail."""
        with Spool(self.buffers) as sent, Spool(self.buffers) as reply:
            sent.append(body)
            try:
                report = await self.pool.run("/route", (work, arguments), sent, reply)
            except Refusal as refusal:
                return refusal.detail
            assert (report.status, b"".join(reply.pieces())) == (200, body)
            return report.headers["process"]

    async def occupy(self):
        task = asyncio.create_task(self.ask(time.sleep, 50, body=bytes(SMALL_BYTES + 1)))
        await asyncio.sleep(0)
        return task


def play(scene, **settings):
    async def run():
        worker = Worker(**settings)
        try:
            async with asyncio.timeout(40):
                await scene(worker)
        finally:
            await worker.pool.close()

    asyncio.run(run())


@pytest.mark.parametrize(
    ("work", "settings", "status", "words"),
    [
        (lambda: hold(20 * MIB), {"max_memory_bytes": 50 * MIB}, 200, "done"),
        (lambda: spin(50), {"max_work_seconds": 0.05}, 422, "0.05 s (TAILGAUGE_MAX_WORK_SECONDS)"),
        (lambda: hold(60 * MIB, 50), {"max_memory_bytes": 50 * MIB}, 422, "TAILGAUGE_MAX_MEMORY_BYTES"),
        (lambda: hold(40 * MIB).size, {"max_memory_bytes": 35 * MIB}, 422, "TAILGAUGE_MAX_MEMORY_BYTES"),
        (lambda: np.empty(4 << 30, np.uint8), {"max_memory_bytes": 50 * MIB}, 422, "TAILGAUGE_MAX_MEMORY_BYTES"),
        (lambda: die(signal.SIGABRT), {}, 422, "TAILGAUGE_MAX_MEMORY_BYTES"),
        (lambda: die(signal.SIGKILL), {}, 500, "died"),
        (refuse, {}, 422, "#/field: Wrong."),
    ],
    ids=["within", "deadline", "held", "brief peak", "never touched", "abort", "killed", "refused"],
)
def test_one_piece_of_work_under_the_guards(work, settings, status, words):
    def answer():
        work()
        return HttpReply(200, {}, b"done")

    reply = guarded(answer, Settings(**settings))
    assert (reply.status, words in reply.body.decode()) == (status, True)


def test_cheap_requests_share_a_child_and_never_add_up_to_a_heavy_one():
    async def scene(worker):
        assert len({await worker.ask(spin, ALLOWANCE_SECONDS / 4) for _ in range(6)}) == 1
        assert isinstance(await worker.ask(time.sleep, 2 * ALLOWANCE_SECONDS), int)
        assert worker.heavy == []

    play(scene)


@pytest.mark.parametrize("work", [(spin, 2 * ALLOWANCE_SECONDS), (hold, 140 * MIB, 0.1)], ids=["time", "memory"])
def test_a_small_request_that_proves_heavy_needs_a_slot(work):
    async def scene(worker):
        assert isinstance(await worker.ask(*work), int)
        assert worker.heavy == [(1, 0), (0, 0)]
        occupant = await worker.occupy()
        waiting = asyncio.create_task(worker.ask(*work))
        while worker.heavy[-1] != (1, 1):
            await asyncio.sleep(0.01)
        assert "TAILGAUGE_QUEUE_LENGTH" in await worker.ask(*work)
        assert isinstance(await worker.ask(spin, 0), int)
        occupant.cancel()
        assert isinstance(await waiting, int)
        assert worker.heavy[-1] == (0, 0)

    play(scene, queue_length=1, queue_seconds=30)


def test_a_wait_in_the_queue_runs_out_and_a_caller_that_leaves_it_frees_its_place():
    async def scene(worker):
        occupant, leaving = await worker.occupy(), await worker.occupy()
        leaving.cancel()
        await asyncio.wait([leaving])
        assert "TAILGAUGE_QUEUE_SECONDS" in await worker.ask(spin, 0, body=bytes(MIB))
        occupant.cancel()
        await asyncio.wait([occupant])
        assert worker.heavy[-1] == (0, 0)

    play(scene, queue_length=1, queue_seconds=0.05)


def test_a_death_takes_no_other_request_with_it():
    async def scene(worker):
        beside, dead = await asyncio.gather(worker.ask(time.sleep, 0.2), worker.ask(die, signal.SIGKILL))
        assert "died" in dead
        os.kill(beside, signal.SIGKILL)
        os.waitid(os.P_PID, beside, os.WEXITED | os.WNOWAIT)
        assert isinstance(await worker.ask(spin, 0), int)

    play(scene)


def test_requests_like_one_that_proved_heavy_give_way_and_go_newest_first():
    async def scene(worker):
        lanes, served = Lanes(Settings()), []

        async def visit(name):
            await lanes.take(name[:4])
            served.append(name)
            await asyncio.sleep(0)
            lanes.give_back()

        for _ in range(LANES):
            await lanes.take("slow")
        visits = asyncio.gather(*map(visit, ["slow 1", "slow 2", "fast 1", "slow 3", "fast 2"]))
        await asyncio.sleep(0)
        lanes.note_heavy("slow")
        for _ in range(LANES):
            lanes.give_back()
        await visits
        assert served == ["fast 1", "fast 2", "slow 3", "slow 2", "slow 1"]

    play(scene)


def test_bytes_of_any_size_go_to_a_child_and_back_and_leave_the_buffers_free():
    async def scene(worker):
        for size in (0, 1, SMALL_BYTES, SMALL_BYTES + 1, SMALL_BYTES + MIB, 3 * MIB + 7):
            assert isinstance(await worker.ask(spin, 0, body=random.Random(size).randbytes(size)), int)
        assert worker.buffers.free_bytes == Settings.max_buffer_bytes

    play(scene)


def test_full_buffers_refuse_large_bodies_only_until_a_holder_stalls(monkeypatch):
    async def scene(worker):
        with Spool(worker.buffers) as holder, Spool(worker.buffers) as other:
            holder.append(bytes(4 * MIB))
            waiting = asyncio.create_task(holder.wait_for_caller(asyncio.sleep(50)))
            assert isinstance(await worker.ask(spin, 0, body=bytes(SMALL_BYTES)), int)
            monkeypatch.setattr(buffering, "_SILENT_SECONDS", 50)
            with pytest.raises(Refusal, match=r"busy.*TAILGAUGE_MAX_BUFFER_BYTES"):
                other.append(bytes(MIB))
            other.clear()
            monkeypatch.setattr(buffering, "_SILENT_SECONDS", 0)
            other.append(bytes(4 * MIB))
            with pytest.raises(TimeoutError):
                await waiting
            with pytest.raises(Refusal, match="reply is over"):
                other.append(b"1")

    play(scene, max_buffer_bytes=4 * MIB)
