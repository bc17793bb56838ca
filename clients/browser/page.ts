// What a person does on the example front end, and sees there.
import { test } from "node:test";
import type { Locator, Page } from "playwright-core";
import { visit } from "./chromium";

export function scenario(name: string, use: (page: Page) => Promise<void>): void {
  test(name, () =>
    visit(process.env.FRONTEND_URL!, async (page) => {
      await chart(page, "Loss distribution");
      await use(page);
    }),
  );
}

/** Do something that sends a request, and give the reply once the page has shown it. */
export async function replyTo(page: Page, act: () => Promise<unknown>): Promise<any> {
  const [response] = await Promise.all([page.waitForResponse("**/api/**"), act()]);
  await page.locator("#reply[aria-busy=false]").waitFor();
  return response.json().catch(() => null);
}

export function press(page: Page, name: string): Promise<any> {
  return replyTo(page, () => page.getByRole("button", { name, exact: true }).click());
}

export async function write(page: Page, request: object | string): Promise<void> {
  await editor(page).press("ControlOrMeta+a");
  await page.keyboard.insertText(typeof request === "string" ? request : JSON.stringify(request, null, 2));
}

export async function calculate(page: Page, request: object | string): Promise<any> {
  await write(page, request);
  return press(page, "Calculate");
}

/** Type into a field of a form, and leave it. */
export function enter(field: Locator, text: string): Promise<any> {
  return replyTo(field.page(), () => field.fill(text).then(() => field.press("Tab")));
}

export function choose(field: Locator, label: string): Promise<any> {
  return replyTo(field.page(), () => field.selectOption({ label }));
}

export async function chart(page: Page, title: string): Promise<Locator> {
  const found = page.locator(`svg[aria-label*="${title}"]`).first();
  await found.waitFor();
  return found;
}

export const editor = (page: Page) => page.getByRole("textbox", { name: "Request as JSON" });
export const setting = (page: Page, name: string) => page.locator(`#settings [name="${name}"]`);
export const firstFigure = (page: Page) => page.locator(".figures dd").first().textContent();
export const marks = (chart: Locator, kind: string) => chart.locator(`g[aria-label="${kind}"] > *`);
export const marked = async (page: Page) => (await page.locator(".cm-lintRange-error").allTextContents()).join("");
