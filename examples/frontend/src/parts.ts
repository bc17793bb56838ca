// The pieces that a reply is shown in. Strings become text nodes here, so an id or a message is never read as markup.
import type { Schemas } from "./service";

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function figures(...entries: [label: string, value: string, note?: string][]): HTMLElement {
  const tiles = entries.map(([label, value, note = ""]) =>
    element("div", "", element("dt", "", label), element("dd", "", value), element("dd", "note", note)),
  );
  return element("dl", "figures", ...tiles);
}

export function warnings(notices: Schemas["Notice"][]): HTMLElement[] {
  return notices.map(({ code, message }) => element("p", "warning", element("code", "", code), " ", message));
}

export function failure(title: string, ...details: (Node | string)[]): HTMLElement {
  return Object.assign(element("div", "failure", element("h2", "", title), ...details), { role: "alert" });
}

/** A fault in the JSON links to its place. One in a file has no link, since its words name the row and the column. */
export function refusal(problem: Schemas["Problem"], linkTo: (pointer: string) => (() => void) | undefined): HTMLElement {
  const faults = problem.errors.map(({ pointer, detail }) => {
    const onclick = linkTo(pointer);
    if (!onclick) return element("p", "", detail);
    return element("p", "", Object.assign(element("button", "pointer", pointer), { onclick }), " ", detail);
  });
  return failure(`Refused: ${problem.status} ${problem.title}`, ...faults);
}
