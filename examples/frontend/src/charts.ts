// What the views' charts have in common, and the kinds that several of them draw.
import * as Plot from "@observablehq/plot";
import { money, percent } from "./format";
import { element } from "./parts";
import type { Schemas } from "./service";

export const colours = { blue: "#3b6ea8", pale: "#a9c1de", amber: "#c77700", red: "#b3261e", ink: "#1c2733" };
const MOST_BARS = 15;

/** A titled chart, drawn again whenever its width changes. */
export function chart(title: string, options: Plot.PlotOptions): HTMLElement {
  const area = element("div", "");
  let drawnWidth = 0;
  new ResizeObserver(() => {
    const width = area.clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    const layout = { width, height: 300, marginLeft: 56, marginTop: 28, marginBottom: 40, style: { fontSize: "12px" } };
    // Drawing changes the height, which an observer may not do within its own call.
    requestAnimationFrame(() => area.replaceChildren(Plot.plot({ ...layout, ariaLabel: title, ...options })));
  }).observe(area);
  return element("section", "card chart", element("h2", "", title), area);
}

export function lossDistribution(reply: { histogram: Schemas["Histogram"]; var: number; cvar: number }): HTMLElement {
  const { edges, probabilities } = reply.histogram;
  const bins = probabilities.map((probability, index) => ({ from: edges[index]!, to: edges[index + 1]!, probability }));
  // VaR is never above CVaR, so labels that face away from each other cannot overlap.
  const marker = (name: string, loss: number, colour: string, textAnchor: "start" | "end") => [
    Plot.ruleX([loss], { stroke: colour, strokeWidth: 2, ariaDescription: name }),
    Plot.text([`${name} ${money(loss)}`], {
      x: () => loss,
      frameAnchor: "top",
      textAnchor,
      dx: textAnchor === "end" ? -6 : 6,
      fill: colour,
      fontWeight: 600,
    }),
  ];
  return chart("Loss distribution", {
    x: { label: "Loss", tickFormat: money, insetRight: 80 },
    y: { label: "Probability", tickFormat: percent, grid: true, ticks: 5 },
    marks: [
      Plot.rectY(bins, {
        x1: "from",
        x2: "to",
        y: "probability",
        insetLeft: 1,
        fill: colours.blue,
        title: (bin) => `${money(bin.from)} to ${money(bin.to)}: ${percent(bin.probability)}`,
      }),
      Plot.ruleY([0]),
      marker("VaR", reply.var, colours.amber, "end"),
      marker("CVaR", reply.cvar, colours.red, "start"),
    ],
  });
}

/** Room for rows of bars, with their names on the left and their amounts on the right. */
export function rowsLayout(rows: number, rowHeight = 26): Plot.PlotOptions {
  const margins = { marginTop: 4, marginBottom: 4, marginLeft: 150, marginRight: 70 };
  return { height: rowHeight * rows + 8, ...margins, x: { axis: null } };
}

/** Bars in the order given or, if there are too many to read, the largest of them. */
export function amounts(title: string, entries: [name: string, amount: number][]): HTMLElement {
  const isCut = entries.length > MOST_BARS;
  const shown = isCut ? [...entries].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])).slice(0, MOST_BARS) : entries;
  const rows = shown.map(([name, amount]) => ({ name, amount }));
  return chart(isCut ? `${title}: the ${MOST_BARS} largest of ${entries.length}` : title, {
    ...rowsLayout(rows.length),
    y: { type: "band", domain: rows.map(({ name }) => name), padding: 0.25 },
    marks: [
      Plot.axisY({ label: null, tickSize: 0, lineWidth: 12, textOverflow: "ellipsis" }),
      Plot.barX(rows, { x: "amount", y: "name", fill: (bar) => (bar.amount < 0 ? colours.pale : colours.blue) }),
      Plot.ruleX([0]),
      Plot.text(rows, {
        x: (bar) => Math.max(bar.amount, 0),
        y: "name",
        text: (bar) => money(bar.amount),
        textAnchor: "start",
        dx: 6,
      }),
    ],
  });
}
