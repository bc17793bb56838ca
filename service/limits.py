"""What is refused before any work starts: counts over their limits, and sizes that no deadline could be met for."""

from collections.abc import Iterable
from dataclasses import dataclass

from riskmath.errors import Path
from service.problems import Refusal
from service.settings import Settings, variable

STEPS_A_SECOND = 1e10
"""More than the fastest kernel manages, so that nothing is refused that might have been answered in time."""


@dataclass(frozen=True)
class Count:
    """A number that has a limit of its own."""

    path: Path
    number: int
    setting: str = "max_positions"


@dataclass(frozen=True)
class Work:
    """A route's rough size: the fewest steps that it takes, such as loans x scenarios. `path` is the field to lower."""

    path: Path
    what: str
    steps: float


Sizes = Iterable[Count | Work]


def check_sizes(sizes: Sizes, settings: Settings) -> None:
    for size in sizes:
        if isinstance(size, Count):
            if size.number > (limit := getattr(settings, size.setting)):
                detail = f"Found {size.number:,}. The limit is {limit:,} ({variable(size.setting)})."
                raise Refusal(422, detail, size.path)
        elif size.steps > STEPS_A_SECOND * settings.max_work_seconds:
            allowed = f"{settings.max_work_seconds:g} s ({variable('max_work_seconds')})"
            raise Refusal(422, f"Found {size.what}, which cannot be worked through in {allowed}.", size.path)
