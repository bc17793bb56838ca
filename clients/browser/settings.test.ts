// The front end's form of settings, and the JSON beside it.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { calculate, choose, editor, enter, marked, press, replyTo, scenario, setting, write } from "./page";

const REQUEST = { method: "historical", confidence: 0.75, pnl: [-40, 10, 20, 30, -10, 5, 15, 25] };

const typed = async (page: Page) => JSON.parse((await editor(page).locator(".cm-line").allTextContents()).join("\n"));

scenario("the form changes the JSON, and a blank leaves its field out", async (page) => {
  await calculate(page, REQUEST);
  assert.equal((await enter(setting(page, "horizon_days"), "4")).settings.horizon_days, 4);
  assert.deepEqual(await typed(page), { ...REQUEST, horizon_days: 4 });
  await enter(setting(page, "horizon_days"), "");
  assert.deepEqual(await typed(page), REQUEST);
});

scenario("the form follows the JSON, and waits while that is broken", async (page) => {
  await write(page, REQUEST);
  assert.equal(await setting(page, "confidence").inputValue(), "0.75");
  await write(page, '{"method": ');
  assert.ok(await setting(page, "confidence").isDisabled());
});

scenario("another method brings its own settings, and drops those that it does not take", async (page) => {
  await calculate(page, { ...REQUEST, weighting: "age" });
  assert.equal(await setting(page, "distribution").count(), 0);
  assert.equal((await choose(setting(page, "method"), "parametric")).settings.method, "parametric");
  assert.deepEqual(await typed(page), { ...REQUEST, method: "parametric" });
  assert.equal(await setting(page, "distribution").inputValue(), "normal");
});

scenario("a box that is cleared takes its chart away", async (page) => {
  await replyTo(page, () => setting(page, "contributions").uncheck());
  assert.deepEqual(await page.locator(".chart h2").allTextContents(), ["Loss distribution"]);
});

scenario("a wrong setting is refused in the service's words, and marked in the JSON", async (page) => {
  await enter(setting(page, "confidence"), "99");
  assert.match((await page.getByRole("alert").textContent())!, /For 99%, send 0.99/);
  assert.equal(await marked(page), '"confidence": 99');
});

scenario("every tab opens with a reply and a form", async (page) => {
  for (const name of await page.locator("nav button").allTextContents()) {
    await press(page, name);
    assert.deepEqual(await page.getByRole("alert").allTextContents(), [], name);
    assert.ok(await page.locator("#settings .control").count(), name);
  }
});
