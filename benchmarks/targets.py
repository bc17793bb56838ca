"""The speed targets, over HTTP as a caller sees them. Words on the command line pick rows: `backtest isda`."""

import sys

from benchmarks import banking_book, capital, cds, credit, files, frtb, market, serving
from tests.server import running

AREAS = (credit, market, cds, capital, frtb, banking_book, files, serving)


def main() -> None:
    with running(workers=1, threads=1) as one, running(workers=1, threads=2) as two:
        print("| Work | Target | Median | Range | Met | Behind it |\n|---|---|---|---|---|---|")
        for name, sense, target, measure in (row for area in AREAS for row in area.targets(one, two)):
            if sys.argv[1:] and not any(word.lower() in name.lower() for word in sys.argv[1:]):
                continue
            result = measure()
            met = result.median >= target if sense == ">=" else result.median <= target
            spread = f"{min(result.ratios):.4g} to {max(result.ratios):.4g}" if len(result.ratios) > 1 else ""
            cells = [name, f"{sense} {target}", f"{result.median:.4g}", spread, "yes" if met else "no", result.note]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
