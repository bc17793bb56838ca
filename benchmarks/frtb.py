"""FRTB: the speed targets, and each route at its usual size."""

from benchmarks.timing import Job, Target
from tests.server import Server


def targets(one: Server, two: Server) -> list[Target]:
    return []


JOBS: list[Job] = []
