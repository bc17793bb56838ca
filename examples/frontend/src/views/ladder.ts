import * as Plot from "@observablehq/plot";
import text from "../../../requests/capital-standardized/1-ready-legs.json?raw";
import { amounts, chart, colours } from "../charts";
import { money, numbersOf, words } from "../format";
import { figures } from "../parts";
import type { Schemas } from "../service";
import { view } from "../view";

const tab = {
  name: "Capital ladder",
  route: "/capital/standardized" as const,
  example: { text, attachments: [] },
  settings: ["method", "regime"],
  book: "positions",
};

export const ladder = view(tab, (reply) => [
  figures(
    ["Capital", money(reply.capital)],
    ["General risk", money(reply.general_risk)],
    ["Specific risk", money(reply.specific_risk)],
  ),
  ...reply.currencies.flatMap(({ currency, general_risk, bands, charges }) => [
    weightedPositions(currency, bands),
    amounts(
      `${currency}: the charges that add up to ${money(general_risk)}`,
      numbersOf(charges).map(([step, charge]) => [words(step), charge]),
    ),
  ]),
]);

function weightedPositions(currency: string, bands: Schemas["Band"][]): HTMLElement {
  const sides = bands.flatMap(({ band, long, short }) => [
    { band, side: "long", amount: long },
    { band, side: "short", amount: -short },
  ]);
  const zoneStarts = bands.filter(({ zone }, index) => zone !== bands[index - 1]?.zone);
  return chart(`${currency}: weighted positions by band`, {
    x: { label: "Band", type: "band", padding: 0.2 },
    y: { label: null, tickFormat: money, grid: true, nice: true, ticks: 6 },
    color: { legend: true, domain: ["long", "short", "net"], range: [colours.blue, colours.amber, colours.ink] },
    marks: [
      Plot.barY(sides, { x: "band", y: "amount", fill: "side", title: (bar) => `${bar.side} ${money(bar.amount)}` }),
      Plot.ruleY([0]),
      Plot.dot(bands, { x: "band", y: "net", fill: () => "net", stroke: "white", r: 4 }),
      Plot.text(zoneStarts, { x: "band", text: ({ zone }) => `zone ${zone} →`, frameAnchor: "top", dy: -18 }),
    ],
  });
}
