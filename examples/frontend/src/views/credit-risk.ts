import loanBook from "../../../loan_book.json?raw";
import { amounts, lossDistribution } from "../charts";
import { count, money, percent, standardError } from "../format";
import { figures } from "../parts";
import { view, withFields } from "../view";

const text = withFields(loanBook, { contributions: true, histogram_bins: 120 });

const tab = {
  name: "Credit risk",
  route: "/creditmetrics" as const,
  example: { text, attachments: [] },
  settings: ["confidence", "scenarios", "seed", "contributions"],
  book: "exposures",
};

export const creditRisk = view(tab, (reply) => {
  const confidence = percent(reply.settings.confidence);
  const byRating = reply.contributions_by_rating?.map(({ rating, cvar }): [string, number] => [rating, cvar]);
  const byExposure = reply.contributions?.map(({ id, cvar }): [string, number] => [id, cvar]);
  return [
    figures(
      [`VaR at ${confidence}`, money(reply.var), standardError(reply.standard_errors?.var)],
      [`CVaR at ${confidence}`, money(reply.cvar), standardError(reply.standard_errors?.cvar)],
      ["Expected loss", money(reply.expected_loss)],
      ["Obligors", count(reply.obligors)],
    ),
    lossDistribution(reply),
    ...(byRating ? [amounts("Contributions to CVaR by rating", byRating)] : []),
    ...(byExposure ? [amounts("Contributions to CVaR by exposure", byExposure)] : []),
  ];
});
