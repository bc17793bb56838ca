// One labelled input for a field of the contract. A blank input leaves its field out, and shows the default.
import type { Field } from "./contract";
import { words } from "./format";
import { element } from "./parts";

type Change = (value: unknown) => void;

export function control(name: string, field: Field, value: unknown, change: Change): HTMLElement {
  const input = Object.assign(inputFor(field, value ?? undefined, change), { name, ariaLabel: words(name) });
  const label = element("label", "control", element("span", "", words(name)), input);
  return Object.assign(label, { title: field.description ?? "" });
}

function inputFor(field: Field, value: unknown, change: Change): HTMLInputElement | HTMLSelectElement {
  const type = [field.type].flat()[0];
  if (field.enum) return choice(field.enum, field.default, value, change);
  if (type === "boolean") {
    const box = Object.assign(element("input", ""), { type: "checkbox", checked: (value ?? field.default) === true });
    box.onchange = () => change(box.checked === (field.default ?? false) ? undefined : box.checked);
    return box;
  }
  const input = Object.assign(element("input", ""), { value: written(value), placeholder: written(field.default) });
  input.onchange = () => change(read(input.value.trim(), type));
  return input;
}

function choice(choices: unknown[], fallback: unknown, value: unknown, change: Change): HTMLSelectElement {
  const chosen = value ?? fallback;
  // Where no default stands in, the field can be left out. A wrong value in the JSON is shown as it is.
  const offered = [...new Set([...(fallback === undefined ? [undefined] : []), ...choices, chosen])];
  const select = element("select", "", ...offered.map((entry) => new Option(words(written(entry)))));
  select.selectedIndex = offered.indexOf(chosen);
  select.onchange = () => change(offered[select.selectedIndex]);
  return select;
}

function written(value: unknown): string {
  if (Array.isArray(value)) return value.join(", ");
  return typeof value === "string" ? value : (JSON.stringify(value) ?? "");
}

/** What is no number stays text, for the service to refuse in its own words. */
function read(text: string, type: string | undefined): unknown {
  if (text === "") return undefined;
  if (type === "array") return text.split(",").map((entry) => entry.trim());
  const isNumber = (type === "number" || type === "integer") && Number.isFinite(Number(text));
  return isNumber ? Number(text) : text;
}
