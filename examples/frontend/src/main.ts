// Joins the tabs, the three ways to change a request, and the reply.
import { Editor } from "./editor";
import { Files } from "./files";
import { element, failure, refusal } from "./parts";
import { bodyOf, replacedBy, type Draft } from "./request";
import { Refusal, report } from "./service";
import { Settings } from "./settings";
import type { View } from "./view";
import { backtest } from "./views/backtest";
import { bankingBook } from "./views/banking-book";
import { creditRisk } from "./views/credit-risk";
import { frontier } from "./views/frontier";
import { frtb } from "./views/frtb";
import { ladder } from "./views/ladder";
import { marketRisk, varByDesk } from "./views/market-risk";

const VIEWS = [marketRisk, varByDesk, backtest, creditRisk, frontier, ladder, frtb, bankingBook];

const find = <Kind = HTMLElement>(selector: string) => document.querySelector(selector) as Kind;
const reply = find("#reply");
const reportButton = find<HTMLButtonElement>("#report");
const chooser = find<HTMLInputElement>("#drop input");
const editor = new Editor(find("#editor"), calculate, () => settings.show(current));
const settings: Settings = new Settings(find<HTMLFieldSetElement>("#settings"), editor, calculate);
const files = new Files(find("#files"), calculate);
const drafts = new Map<View, Draft>();
const tabs = new Map(VIEWS.map((view) => [view, tab(view)]));
let current = marketRisk;
let latestCall = 0;

function draft(): Draft {
  return { text: editor.text, attachments: files.attachments };
}

function tab(view: View): HTMLElement {
  function onclick(): void {
    drafts.set(current, draft());
    open(view, drafts.get(view));
  }
  return Object.assign(element("button", "", view.name), { onclick });
}

function open(view: View, { text, attachments } = view.example): void {
  current = view;
  for (const [tabView, button] of tabs) button.ariaCurrent = String(tabView === view);
  find("#route").textContent = `POST ${view.route}`;
  editor.open(text);
  settings.show(view);
  files.open(view, attachments);
  reply.replaceChildren();
  void calculate();
}

async function calculate(): Promise<void> {
  const [call, view] = [++latestCall, current];
  reply.ariaBusy = "true";
  reportButton.disabled = true;
  editor.dim(files.attachments.flatMap(replacedBy));
  const body = bodyOf(draft());
  const outcome = await body.then(view.calculate).catch((error: Error) => error);
  if (call !== latestCall) return; // A slow reply must not replace that of a later request.
  reply.ariaBusy = "false";
  const faults = outcome instanceof Refusal ? outcome.problem.errors : [];
  editor.mark(faults.filter(({ pointer }) => !files.hold(pointer)));
  files.mark(faults);
  if (outcome instanceof Error) return reply.replaceChildren(explained(outcome));
  reply.replaceChildren(...outcome);
  reportButton.disabled = false;
  // The report is that of the figures on show, whatever has been typed since.
  reportButton.onclick = async () => download(view, await body).catch((error) => reply.prepend(explained(error)));
}

function explained(error: Error): HTMLElement {
  if (!(error instanceof Refusal)) return failure("No reply", error.message);
  return refusal(error.problem, (pointer) => (files.hold(pointer) ? undefined : () => editor.reveal(pointer)));
}

async function download(view: View, body: string | FormData): Promise<void> {
  const href = URL.createObjectURL(await report(view.route, body));
  Object.assign(element("a", ""), { href, download: `tailgauge${view.route.replaceAll("/", "-")}.xlsx` }).click();
  URL.revokeObjectURL(href);
}

/** A JSON file is the request itself, and any other is one of its tables. */
async function take(dropped: File[]): Promise<void> {
  const request = dropped.find((file) => file.name.toLowerCase().endsWith(".json"));
  if (request) {
    editor.open(await request.text());
    settings.show(current);
    files.open(current, files.attachments.filter((attachment) => !current.example.attachments.includes(attachment)));
  }
  files.add(dropped.filter((file) => file !== request));
}

/** Files may be dropped anywhere. This listens before the editor does, which would paste their text. */
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") void take([...event.dataTransfer.files]);
}

for (const type of ["dragover", "dragleave", "drop"] as const) window.addEventListener(type, onDrag, { capture: true });
chooser.onchange = () => {
  void take([...chooser.files!]);
  chooser.value = ""; // So that the same file can be chosen again.
};
find("nav").append(...tabs.values());
find("#calculate").onclick = calculate;
find("#reset").onclick = () => open(current);
open(current);
