import * as Plot from "@observablehq/plot";
import text from "../../../requests/backtest/1-koruna-through-2008.json?raw";
import { chart, colours } from "../charts";
import { count, money, number } from "../format";
import { figures } from "../parts";
import type { Schemas } from "../service";
import { view } from "../view";

const tab = {
  name: "Backtest",
  route: "/backtest" as const,
  example: { text, attachments: [] },
  settings: ["method", "confidence", "window", "weighting", "distribution", "market.missing"],
  book: "positions",
};

export const backtest = view(tab, (reply) => [
  figures(
    ["Exceptions", count(reply.exceptions), `in ${count(reply.observations)} days`],
    ["Expected", number(reply.expected_exceptions)],
    ["Kupiec test", reply.reject ? "rejected" : "not rejected", `p-value ${number(reply.p_value)}`],
    ["Traffic light", reply.traffic_light.zone],
  ),
  record(reply.series),
]);

function record(series: Schemas["BacktestSeries"]): HTMLElement {
  const days = series.pnl.map((pnl, index) => ({
    day: series.dates ? new Date(series.dates[index]!) : index + 1,
    loss: -pnl,
    var: series.var[index],
    exception: series.exception[index],
    title: `${series.dates?.[index] ?? `Day ${index + 1}`}: loss ${money(-pnl)}, VaR ${money(series.var[index]!)}`,
  }));
  const exceptions = days.filter((day) => day.exception);
  return chart("Each day's loss against the VaR forecast the day before", {
    height: 440,
    x: { label: null, inset: 6 },
    y: { label: "Loss", tickFormat: money, grid: true, nice: true },
    color: { legend: true, domain: ["loss", "VaR", "exception"], range: [colours.pale, colours.amber, colours.red] },
    marks: [
      Plot.ruleX(days, { x: "day", y: "loss", stroke: () => "loss", strokeWidth: 2, title: "title" }),
      Plot.ruleY([0]),
      Plot.line(days, { x: "day", y: "var", stroke: () => "VaR", strokeWidth: 2, curve: "step" }),
      Plot.dot(exceptions, { x: "day", y: "loss", fill: () => "exception", r: 4, title: "title" }),
    ],
  });
}
