import * as Plot from "@observablehq/plot";
import loanBook from "../../../loan_book.json?raw";
import { chart, colours } from "../charts";
import { count, money, percent, words } from "../format";
import { figures } from "../parts";
import type { Schemas } from "../service";
import { view, withFields } from "../view";

type Point = Schemas["FrontierPoint"];

const text = withFields(loanBook, { proportional_cost: 0.01, fixed_cost: 150_000 });

const tab = {
  name: "Hedge frontier",
  route: "/creditmetrics/hedge" as const,
  example: { text, attachments: [] },
  settings: ["confidence", "scenarios", "proportional_cost", "fixed_cost"],
  book: "exposures",
};

export const frontier = view(tab, ({ points, least_risky: best }) => [
  figures(
    ["Least risk", percent(best.risk), "of notional"],
    ["Its expected return", percent(best.expected_return)],
    ["Loans hedged", count(best.hedged), `ranked by ${words(best.selection)}`],
    ["Cost of hedging", money(best.cost)],
  ),
  curves(points, best),
]);

function curves(points: Point[], best: Point): HTMLElement {
  const place = { x: "risk", y: "expected_return" };
  const rule = (point: Point) => `ranked by ${words(point.selection)}`;
  const title = (point: Point) =>
    `${count(point.hedged)} hedged: risk ${percent(point.risk)}, return ${percent(point.expected_return)}`;
  const efficient = points.filter((point) => point.efficient);
  const others = points.filter((point) => !point.efficient);
  return chart("Risk and return as more loans are hedged; filled points are efficient", {
    height: 440,
    x: { label: "Unexpected loss and cost, of notional", tickFormat: percent, grid: true, inset: 12, insetLeft: 90 },
    y: { label: "Expected return", tickFormat: percent, grid: true, inset: 12 },
    color: { legend: true, range: [colours.blue, colours.amber] },
    marks: [
      Plot.line(points, { ...place, stroke: rule }),
      Plot.dot(others, { ...place, stroke: rule, fill: "white", r: 3.5, title }),
      Plot.dot(efficient, { ...place, fill: rule, r: 4.5, title }),
      Plot.text([best], { ...place, text: () => "least risk", textAnchor: "end", dx: -10, fontWeight: 600 }),
    ],
  });
}
