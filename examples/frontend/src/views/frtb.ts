import * as Plot from "@observablehq/plot";
import defaults from "../../../frtb/default_exposures.csv?raw";
import residualRisks from "../../../frtb/residual_risks.csv?raw";
import sensitivities from "../../../frtb/sensitivities.csv?raw";
import { amounts, chart, colours, rowsLayout } from "../charts";
import { groupName, money, words } from "../format";
import { figures } from "../parts";
import { attachment } from "../request";
import type { Reply } from "../service";
import { view } from "../view";

const MEASURES = ["delta", "vega", "curvature"] as const;

const tab = {
  name: "FRTB",
  route: "/capital/frtb/standardized" as const,
  example: {
    text: JSON.stringify({ regime: "crr", reporting_currency: "EUR", group_by: ["desk"] }, null, 2),
    attachments: [
      attachment("sensitivities", "sensitivities.csv", sensitivities),
      attachment("default_exposures", "default_exposures.csv", defaults),
      attachment("residual_risks", "residual_risks.csv", residualRisks),
    ],
  },
  settings: ["regime", "reporting_currency", "group_by", "eu_relief"],
  book: "sensitivities",
};

export const frtb = view(tab, (reply) => {
  const groups = reply.groups?.map(({ path, capital }): [string, number] => [groupName(path), capital]);
  return [
    figures(
      ["Capital", money(reply.capital)],
      ["Sensitivities", money(reply.sensitivities_charge), `with ${reply.scenario} correlations`],
      ["Default risk", money(reply.default_risk)],
      ["Residual risk", money(reply.residual_risk)],
    ),
    ...(reply.risk_classes.length > 0 ? [byRiskClass(reply)] : []),
    ...(groups ? [amounts("Capital of each group on its own", groups)] : []),
  ];
});

function byRiskClass({ risk_classes: classes }: Reply<typeof tab.route>): HTMLElement {
  const rows = classes.map((row) => ({ ...row, name: words(row.risk_class) }));
  const pieces = rows.flatMap((row) => MEASURES.map((measure) => ({ name: row.name, measure, charge: row[measure] })));
  return chart("Charge by risk class", {
    ...rowsLayout(rows.length),
    y: { type: "band", domain: rows.map(({ name }) => name), padding: 0.25, label: null, tickSize: 0 },
    color: { legend: true, domain: MEASURES, range: [colours.blue, colours.pale, colours.amber] },
    marks: [
      Plot.barX(pieces, { x: "charge", y: "name", fill: "measure", title: (bar) => `${bar.measure} ${money(bar.charge)}` }),
      Plot.ruleX([0]),
      Plot.text(rows, { x: "charge", y: "name", text: (row) => money(row.charge), textAnchor: "start", dx: 6 }),
    ],
  });
}
