"""The speed targets, over HTTP as a caller sees them. Words on the command line pick rows: `backtest isda`."""

import sys
from collections.abc import Iterable

from benchmarks import banking_book, capital, cds, credit, files, frtb, market, serving, starting
from benchmarks.timing import Target
from tests.server import running

AREAS = (credit, market, cds, capital, frtb, banking_book, files, serving, starting)


def print_table(targets: Iterable[Target]) -> None:
    print("| Work | Target | Median | Range | Met | Behind it |\n|---|---|---|---|---|---|")
    for name, sense, target, measure in targets:
        result = measure()
        met = result.median >= target if sense == ">=" else result.median <= target
        spread = f"{min(result.ratios):.4g} to {max(result.ratios):.4g}" if len(result.ratios) > 1 else ""
        cells = [name, f"{sense} {target}", f"{result.median:.4g}", spread, "yes" if met else "no", result.note]
        print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    words = [word.lower() for word in sys.argv[1:]]
    with running(workers=1, threads=1) as one, running(workers=1, threads=2) as two:
        rows = [row for area in AREAS for row in area.targets(one, two)]
        print_table(row for row in rows if not words or any(word in row[0].lower() for word in words))


if __name__ == "__main__":
    main()
