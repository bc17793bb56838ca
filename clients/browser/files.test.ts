// The front end with files: dropped or chosen, read, refused, and downloaded as a report.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { screenshot } from "./chromium";
import { choose, enter, firstFigure, marked, press, replyTo, scenario, setting, write } from "./page";

const koruna = (name: string) => join(import.meta.dirname, "../../examples/koruna", name);
const text = (name: string) => readFileSync(koruna(name), "utf8");
const row = (page: Page, name: string) => page.getByRole("listitem", { name, exact: true });
const readings = async (page: Page) => (await page.locator(".readings").textContent())!;

const BOOK = "id,type,factor,value\ncash,linear,EUR,1000\n";
const REQUEST = '{"method": "historical", "confidence": 0.75}';

/** Drop files on the editor, which would paste their text if the page did not take them first. */
async function drop(page: Page, files: Record<string, string | Buffer>): Promise<any> {
  const bytes = Object.entries(files).map(([name, data]) => ({ name, data: [...Buffer.from(data)] }));
  const dataTransfer = await page.evaluateHandle((bytes) => {
    const transfer = new DataTransfer();
    for (const { name, data } of bytes) transfer.items.add(new File([new Uint8Array(data)], name));
    return transfer;
  }, bytes);
  return replyTo(page, () => page.locator(".cm-content").dispatchEvent("drop", { dataTransfer }));
}

async function report(page: Page): Promise<{ name: string; path: string }> {
  const button = page.getByRole("button", { name: "Download report" });
  const [download] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}

function firstSheet(workbook: string): string {
  const unzip = "import sys, zipfile; print(zipfile.ZipFile(sys.argv[1]).read('xl/worksheets/sheet1.xml').decode())";
  return execFileSync("python3", ["-c", unzip, workbook], { encoding: "utf8" });
}

scenario("two dropped files take the place of the JSON's tables, and give its figures", async (page) => {
  const fromJson = await press(page, "Calculate");
  const reply = await drop(page, { "Prices 2008.csv": text("prices.csv"), "book.csv": text("book.csv") });
  assert.equal(reply.var, fromJson.var);
  assert.equal(await row(page, "book.csv").getByLabel("Part").inputValue(), "positions");
  assert.match(await readings(page), /Prices 2008.csv as market.prices251 rows of csv.*comma between cells/);
  assert.match((await page.locator(".replaced").first().textContent())!, /"positions"/);
  await screenshot(page, "files");

  await press(page, "Remove book.csv");
  assert.doesNotMatch(await readings(page), /book.csv/);
});

scenario("a chosen file with headers of its own is read once they are mapped", async (page) => {
  const fromJson = await press(page, "Calculate");
  await replyTo(page, () => page.locator("#drop input").setInputFiles(koruna("ledger.csv")));
  assert.match((await page.getByRole("alert").textContent())!, /ledger.csv/);
  assert.equal(await page.locator("#files .faulty").count(), 1);

  const ledger = row(page, "ledger.csv");
  if (!(await ledger.getByLabel("columns").isVisible())) await ledger.locator("summary").click();
  const columns = '{"Deal": "id", "Currency": "factor", "Market Value": "value"}';
  assert.equal((await enter(ledger.getByLabel("columns"), columns)).var, fromJson.var);
  assert.match(await readings(page), /semicolon between cells · decimal comma · headers in row 3 · skipped row 1/);
  assert.match(await readings(page), /Deal → id/);
  await screenshot(page, "readings");
});

scenario("a file that can be read in two ways unfolds the option that settles it", async (page) => {
  const prices = "date,EUR\n01/02/2024,25\n02/02/2024,24\n05/02/2024,24.5\n06/02/2024,25\n07/02/2024,25.5\n";
  await drop(page, { "request.json": REQUEST, "book.csv": BOOK, "prices.csv": prices });
  assert.match((await page.getByRole("alert").textContent())!, /date_order/);
  assert.equal(await marked(page), "");
  assert.ok(await page.getByRole("button", { name: "Download report" }).isDisabled());
  await screenshot(page, "ambiguous");

  await choose(row(page, "prices.csv").getByLabel("date order"), "dmy");
  assert.equal(await firstFigure(page), "40");
  assert.match(await readings(page), /day before month/);
});

scenario("a download of one price is given its part by hand, and its gap draws a warning", async (page) => {
  const closes = ["25", "24", ".", "25", "25.5"].map((close, day) => `2024-03-0${day + 4},1,${close}\n`);
  await drop(page, { "request.json": REQUEST, "book.csv": BOOK, "EURCZK.csv": `Date,Open,Close\n${closes.join("")}` });
  const part = row(page, "EURCZK.csv").getByLabel("Part");
  await part.selectOption("another part…");
  await enter(part, "market.prices.EUR");
  await choose(setting(page, "missing"), "fill");
  assert.equal(await firstFigure(page), "40");
  assert.ok((await page.locator(".warning code").allTextContents()).includes("gaps_filled"));
  assert.match(await readings(page), /Open → skipped/);
});

scenario("a file's name and headers are shown as text", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  await drop(page, { [`${markup}.csv`]: `id,type,factor,value,${markup}\ncash,linear,EUR,1000,a\n` });
  assert.match(await readings(page), /<img src=x onerror=.*<img src=x onerror=/);
  assert.equal(await page.locator("img[src=x]").count(), 0);
});

scenario("files stay with their tab", async (page) => {
  await drop(page, { "book.csv": BOOK });
  assert.equal((await press(page, "Backtest")).files, undefined);
  assert.equal((await press(page, "Market risk")).files[0].name, "book.csv");
  assert.equal((await press(page, "Reset")).files, undefined);
});

scenario("the report holds the figures on show, whatever has been typed since", async (page) => {
  const reply = await drop(page, { "book.csv": BOOK });
  await write(page, "{}");
  const { name, path } = await report(page);
  assert.equal(name, "tailgauge-var.xlsx");
  const cells = [...firstSheet(path).matchAll(/<v>(.*?)<\/v>/g)].map(([, value]) => Number(value));
  assert.ok(cells.some((cell) => Math.abs(cell / reply.var - 1) < 1e-12));
});

scenario("a workbook is sent unharmed, and its sheet can be named", async (page) => {
  const workbook = readFileSync((await report(page)).path);
  await drop(page, { "request.json": REQUEST, "pnl.xlsx": workbook });
  const file = row(page, "pnl.xlsx");
  if (!(await file.getByLabel("sheet").isVisible())) await file.locator("summary").click();
  await enter(file.getByLabel("sheet"), "contributions");
  await enter(file.getByLabel("column", { exact: true }), "component");
  assert.match(await readings(page), /4 rows of xlsx · sheet “contributions”/);
});
