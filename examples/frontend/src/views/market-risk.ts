import text from "../../../requests/var/1-koruna-book.json?raw";
import { amounts, lossDistribution } from "../charts";
import { count, money, percent, standardError, words } from "../format";
import { figures } from "../parts";
import { view } from "../view";

const tab = {
  name: "Market risk",
  route: "/var" as const,
  example: { text, attachments: [] },
  settings: ["method", "confidence", "horizon_days", "window", "weighting", "distribution", "market.missing", "contributions"],
  book: "positions",
};

export const marketRisk = view(tab, (reply) => {
  const shares = reply.contributions?.map(({ id, component }): [string, number] => [id, component]);
  return [
    figures(
      [`VaR at ${percent(reply.settings.confidence)}`, money(reply.var), standardError(reply.standard_errors?.var)],
      [`CVaR at ${percent(reply.settings.confidence)}`, money(reply.cvar), standardError(reply.standard_errors?.cvar)],
      ["Horizon in days", count(reply.settings.horizon_days)],
      ["Method", words(reply.settings.method)],
    ),
    lossDistribution(reply),
    ...(shares ? [amounts("Contributions to VaR", shares)] : []),
  ];
});
