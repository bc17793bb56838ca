"""Each route at a usual size and at ten times that. Words on the command line pick rows."""

import gc
import sys
import tracemalloc

from benchmarks import banking_book, capital, cds, credit, frtb, market
from benchmarks.timing import seconds
from service.answering import JSON, Content, answer
from service.app import CALCULATIONS, create_app, warm_up
from service.settings import Settings
from tests.support import encode

JOBS = [job for area in (market, credit, cds, capital, frtb, banking_book) for job in area.JOBS]


def usage(route: str, body: dict) -> tuple[float, int]:
    """Give the seconds and the peak bytes of answering in process."""
    content = Content(encode(body))

    def work() -> None:
        answer(CALCULATIONS[route], content, JSON, Settings())

    took = min(seconds(work) for _ in range(2))
    tracemalloc.start()
    work()
    _, memory = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return took, memory


def main() -> None:
    app = create_app(Settings())
    warm_up(app)
    gc.freeze()
    print("| Route | Size | Seconds | At ten times | Growth in time | In memory |\n|---|---|---|---|---|---|")
    with app.app_context():
        for route, what, size, body in JOBS:
            if sys.argv[1:] and not any(word in f"{route} {what}" for word in sys.argv[1:]):
                continue
            (took, memory), (longer, more) = (usage(route, body(count)) for count in (size, 10 * size))
            figures = f"{took:.2g} | {longer:.2g} | {longer / took:.1f} | {more / memory:.1f}"
            print(f"| `{route}` | {what}: {size:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
