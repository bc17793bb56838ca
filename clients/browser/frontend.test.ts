// The example front end, used as a person would, against the real service.
import assert from "node:assert/strict";
import type { Locator } from "playwright-core";
import { screenshot } from "./chromium";
import { calculate, chart, firstFigure, marked, marks, press, scenario } from "./page";

const MARKUP = "<img src=x onerror=alert(1)>";

function book(...positions: object[]): object {
  return {
    method: "historical",
    confidence: 0.75,
    contributions: true,
    positions: positions.map((fields, index) => ({ id: `${index}`, type: "linear", factor: "EUR", value: 1000, ...fields })),
    market: { prices: { EUR: [25, 24, 24.5, 25, 25.5] } },
  };
}

function sizes(bars: Locator, side: "width" | "height"): Promise<number[]> {
  return bars.evaluateAll((all, side) => all.map((bar) => Number(bar.getAttribute(side))), side);
}

function assertToScale(pixels: number[], amounts: number[]): void {
  assert.equal(pixels.length, amounts.length);
  const scale = Math.max(...pixels) / Math.max(...amounts.map(Math.abs));
  assert.ok(scale > 0);
  for (const [index, amount] of amounts.entries()) assert.ok(Math.abs(pixels[index]! - Math.abs(amount) * scale) < 1);
}

scenario("VaR and CVaR are marked where they lie in the distribution", async (page) => {
  const reply = await press(page, "Calculate");
  const distribution = await chart(page, "Loss distribution");
  const bars = marks(distribution, "rect");
  const { edges } = reply.histogram;
  assert.equal(await bars.count(), edges.length - 1);
  const pixels = async (mark: Locator, attribute: string) => Number(await mark.getAttribute(attribute));
  const left = await pixels(bars.first(), "x");
  const scale = ((await pixels(bars.last(), "x")) - left) / (edges.at(-2) - edges[0]);
  for (const [name, loss] of [["VaR", reply.var], ["CVaR", reply.cvar]]) {
    const drawn = await pixels(distribution.locator(`[aria-description="${name}"] line`), "x1");
    assert.ok(Math.abs(drawn - left - (loss - edges[0]) * scale) < 2, `${name} is misplaced.`);
  }
  const contributions = await chart(page, "Contributions");
  assert.deepEqual(await marks(contributions, "y-axis tick label").allTextContents(), ["eur", "usd", "gbp", "pln"]);
  await screenshot(page, "market-risk");
});

scenario("VaR is drawn for each desk and book, on its own and as a share", async (page) => {
  const { groups } = await press(page, "VaR by desk");
  const drawn = await chart(page, "VaR of each group");
  const names = await marks(drawn, "y-axis tick label").allTextContents();
  assert.deepEqual(names, groups.map((group: any) => group.path.join(" / ")));
  const amounts = ["var", "component"].flatMap((figure) => groups.map((group: any) => group[figure]));
  assertToScale(await sizes(marks(drawn, "bar"), "width"), amounts);
  await screenshot(page, "desks");
});

scenario("of very many groups, every desk and the largest books are drawn", async (page) => {
  const positions = [...Array(40).keys()].map((at) => ({ value: 1 + at, tags: { desk: `d${at % 2}`, book: `b${at}` } }));
  await calculate(page, { ...book(...positions), group_by: ["desk", "book"] });
  const names = await marks(await chart(page, "30 of 42"), "y-axis tick label").allTextContents();
  const largest = positions.slice(-28).map(({ tags }) => `${tags.desk} / ${tags.book}`);
  assert.deepEqual(new Set(names), new Set(["d0", "d1", ...largest]));
});

scenario("the backtest marks each exception", async (page) => {
  const reply = await press(page, "Backtest");
  assert.ok(reply.exceptions > 0);
  assert.equal(await marks(await chart(page, "against the VaR"), "dot").count(), reply.exceptions);
  await screenshot(page, "backtest");
});

scenario("credit risk shows the largest contributions, and the reply's warnings", async (page) => {
  const reply = await press(page, "Credit risk");
  const largest = reply.contributions.reduce((one: any, other: any) => (other.cvar > one.cvar ? other : one));
  assert.equal(await marks(await chart(page, "by exposure"), "y-axis tick label").first().textContent(), largest.id);
  const [{ code, message }] = reply.warnings;
  assert.equal(await page.locator(".warning").first().textContent(), `${code} ${message}`);
  await screenshot(page, "credit-risk");
});

scenario("the frontier shows every point", async (page) => {
  const reply = await press(page, "Hedge frontier");
  assert.equal(await marks(await chart(page, "Risk and return"), "dot").count(), reply.points.length);
  await screenshot(page, "frontier");
});

scenario("the ladder shows every band and every charge", async (page) => {
  const [{ bands, charges }] = (await press(page, "Capital ladder")).currencies;
  assert.equal(await marks(await chart(page, "by band"), "bar").count(), 2 * bands.length);
  assert.equal(await marks(await chart(page, "the charges"), "bar").count(), Object.keys(charges).length);
  await screenshot(page, "ladder");
});

scenario("FRTB's charge is drawn by risk class, to scale, and by desk", async (page) => {
  const reply = await press(page, "FRTB");
  const bars = marks(await chart(page, "by risk class"), "bar");
  const charges: number[] = reply.risk_classes.flatMap((row: any) => [row.delta, row.vega, row.curvature]);
  assertToScale(await sizes(bars, "width"), charges);
  const desks = marks(await chart(page, "each group"), "y-axis tick label");
  assert.deepEqual(await desks.allTextContents(), reply.groups.map((group: any) => group.path[0]));
  await screenshot(page, "frtb");
});

scenario("the six shocks are drawn to scale", async (page) => {
  const { losses } = (await press(page, "Banking book")).economic_value;
  const shocks = await chart(page, "six shocks");
  assert.equal(await marks(shocks, "x-axis tick label").count(), 6);
  assertToScale(await sizes(marks(shocks, "bar"), "height"), Object.values(losses));
  await screenshot(page, "banking-book");
});

scenario("a refusal is marked at its field until it is put right", async (page) => {
  await calculate(page, book({}, { factor: "EURO" }));
  assert.equal(await marked(page), '"factor": "EURO"');
  assert.equal(await page.locator(".chart").count(), 0);
  await page.getByRole("button", { name: "#/positions/1/factor" }).click();
  await screenshot(page, "refusal");

  await page.keyboard.insertText('"factor": "EUR"'); // The click selected the field.
  await press(page, "Calculate");
  assert.equal(await marked(page), "");
  assert.equal(await firstFigure(page), "80");
});

scenario("odd names, missing fields and broken JSON are located too", async (page) => {
  await calculate(page, { ...book({}), market: { prices: { "EUR/CZK~5%": [25, "24"] } } });
  assert.equal(await marked(page), '"24"');
  await calculate(page, book({}, { value: undefined }));
  assert.equal(await page.locator(".cm-line:has(.cm-lintRange-error)").textContent(), "    {");
  await calculate(page, '{"method": historical}');
  assert.equal(await marked(page), "historical");
});

scenario("ids and messages are shown as text", async (page) => {
  async function assertText(place: Locator): Promise<void> {
    assert.match((await place.first().textContent())!, /<img src=x onerror=/);
    assert.equal(await page.locator("img[src=x]").count(), 0);
  }
  await calculate(page, book({ id: MARKUP }));
  await assertText(await chart(page, "Contributions"));

  await calculate(page, { ...book({}), [MARKUP]: 1 });
  await assertText(page.locator(".pointer"));

  await calculate(page, book({ factor: MARKUP }));
  await assertText(page.getByRole("alert"));
  await page.locator(".cm-lint-marker-error").hover();
  await assertText(page.locator(".cm-diagnostic"));

  await press(page, "Capital ladder");
  const leg = { id: MARKUP, currency: "USD", market_value: 100, maturity: 2, coupon: 0.05 };
  await calculate(page, { method: "maturity", positions: [leg, leg] });
  await assertText(page.locator(".warning", { hasText: "duplicate_id" }));
});

scenario("an edit outlasts a visit to another tab, but not Reset", async (page) => {
  await calculate(page, book({}));
  await press(page, "Backtest");
  assert.equal((await press(page, "Market risk")).settings.confidence, 0.75);
  assert.equal((await press(page, "Reset")).settings.confidence, 0.99);
});

scenario("a service that is down is reported", async (page) => {
  await page.route("**/api/**", (route) => route.fulfill({ status: 502 }));
  await press(page, "Calculate");
  assert.match((await page.getByRole("alert").textContent())!, /did not answer \(HTTP 502\)/);
});
