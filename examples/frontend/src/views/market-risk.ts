import * as Plot from "@observablehq/plot";
import desks from "../../../koruna/desks.csv?raw";
import prices from "../../../koruna/prices.csv?raw";
import text from "../../../requests/var/1-koruna-book.json?raw";
import { amounts, chart, colours, lossDistribution, rowsLayout } from "../charts";
import { count, groupName, money, percent, standardError, words } from "../format";
import { figures } from "../parts";
import { attachment } from "../request";
import type { Reply, Schemas } from "../service";
import { view } from "../view";

const MOST_GROUPS = 30;
const MEASURES = { var: "on its own", component: "share of the total" } as const;

const tab = {
  name: "Market risk",
  route: "/var" as const,
  example: { text, attachments: [] },
  settings: [
    ...["method", "confidence", "horizon_days", "window", "weighting", "distribution"],
    ...["market.missing", "group_by", "contributions"],
  ],
  book: "positions",
};

const request = { method: "historical", confidence: 0.99, horizon_days: 10, group_by: ["desk", "book"] };
const byDesk = {
  text: JSON.stringify(request, null, 2),
  attachments: [attachment("positions", "desks.csv", desks), attachment("market.prices", "prices.csv", prices)],
};

export const marketRisk = view(tab, draw);
export const varByDesk = view({ ...tab, name: "VaR by desk", example: byDesk }, draw);

function draw(reply: Reply<typeof tab.route>): Node[] {
  const shares = reply.contributions?.map(({ id, component }): [string, number] => [id, component]);
  return [
    figures(
      [`VaR at ${percent(reply.settings.confidence)}`, money(reply.var), standardError(reply.standard_errors?.var)],
      [`CVaR at ${percent(reply.settings.confidence)}`, money(reply.cvar), standardError(reply.standard_errors?.cvar)],
      ["Horizon in days", count(reply.settings.horizon_days)],
      ["Method", words(reply.settings.method)],
    ),
    ...(reply.groups ? [byGroup(reply.groups)] : []),
    lossDistribution(reply),
    ...(shares ? [amounts("Contributions to VaR", shares)] : []),
  ];
}

/** A row for each group, below its parent. Of too many, the upper levels are kept, and then the largest. */
function byGroup(groups: Schemas["MarketGroup"][]): HTMLElement {
  const kept = new Set([...groups].sort((a, b) => a.path.length - b.path.length || b.var - a.var).slice(0, MOST_GROUPS));
  const rows = groups.filter((group) => kept.has(group));
  const y = (_: unknown, index: number) => index; // Names may repeat, and rows must not merge.
  const cut = rows.length < groups.length ? `: ${rows.length} of ${groups.length}` : "";
  return chart(`VaR of each group${cut}`, {
    ...rowsLayout(rows.length),
    marginLeft: 190,
    marginRight: 150,
    y: { type: "band", domain: rows.map(y), padding: 0.25, label: null },
    color: { legend: true, domain: Object.values(MEASURES), range: [colours.pale, colours.blue] },
    marks: [
      Plot.axisY({ tickFormat: (at) => groupName(rows[at]!.path), tickSize: 0, lineWidth: 15, textOverflow: "ellipsis" }),
      Plot.barX(rows, { x: "var", y, fill: () => MEASURES.var }),
      Plot.barX(rows, { x: "component", y, fill: () => MEASURES.component, insetTop: 5, insetBottom: 5 }),
      Plot.ruleX([0]),
      Plot.text(rows, {
        x: (row) => Math.max(row.var, row.component, 0),
        y,
        text: (row) => `${money(row.var)}, share ${money(row.component)}`,
        textAnchor: "start",
        dx: 6,
      }),
    ],
  });
}
