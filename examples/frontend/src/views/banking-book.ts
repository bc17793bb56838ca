import * as Plot from "@observablehq/plot";
import positions from "../../../bank/banking-book.csv?raw";
import text from "../../../bank/banking-book.json?raw";
import { amounts, chart, colours } from "../charts";
import { money, numbersOf, percent, words } from "../format";
import { figures } from "../parts";
import { attachment } from "../request";
import type { Reply } from "../service";
import { view } from "../view";

type BankingBook = Reply<typeof tab.route>;

const tab = {
  name: "Banking book",
  route: "/interest-rate/banking-book" as const,
  example: { text, attachments: [attachment("positions", "banking-book.csv", positions)] },
  settings: ["regime", "tier1", "slotting"],
  book: "positions",
};

export const bankingBook = view(tab, (reply) => {
  const { economic_value: value, net_interest_income: income } = reply;
  const incomeLosses = numbersOf(income.losses).map(([shock, loss]): [string, number] => [words(shock), loss]);
  return [
    figures(
      ["Economic value", money(value.base)],
      ["Its worst loss", money(Math.max(...numbersOf(value.losses).map(([, loss]) => loss))), words(value.worst)],
      ["Share of Tier 1", percent(value.ratio), `the threshold is ${percent(value.threshold)}`],
      ["Outlier", value.outlier ? "yes" : "no", "by economic value"],
    ),
    shocks(reply),
    amounts("Loss of a year's net interest income", incomeLosses),
  ];
});

function shocks({ economic_value: value, settings }: BankingBook): HTMLElement {
  const bars = numbersOf(value.losses).map(([shock, loss]) => ({ shock, loss }));
  const limit = value.threshold * settings.tier1;
  const halo = { fill: colours.ink, stroke: "white" }; // A label may lie on the threshold.
  const label = { x: "shock", y: "loss", text: (bar: { loss: number }) => money(bar.loss), ...halo };
  const limitLabel = `${percent(value.threshold)} of Tier 1: ${money(limit)}`;
  return chart("Loss of economic value under the six shocks", {
    x: { label: null, type: "band", domain: bars.map(({ shock }) => shock), tickFormat: words, padding: 0.35 },
    y: { label: "Loss", tickFormat: money, grid: true, ticks: 6, inset: 20 },
    marks: [
      Plot.barY(bars, {
        x: "shock",
        y: "loss",
        fill: ({ loss }) => (loss > limit ? colours.red : loss < 0 ? colours.pale : colours.blue),
      }),
      Plot.ruleY([0]),
      Plot.ruleY([limit], { stroke: colours.red, strokeDasharray: "5 4", ariaDescription: "Threshold" }),
      Plot.text([limitLabel], { y: () => limit, frameAnchor: "right", dy: -9, fill: colours.red, fontWeight: 600 }),
      Plot.text(bars.filter(({ loss }) => loss >= 0), { ...label, dy: -9 }),
      Plot.text(bars.filter(({ loss }) => loss < 0), { ...label, dy: 9 }),
    ],
  });
}
