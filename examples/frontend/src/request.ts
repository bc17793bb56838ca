// A request as its user holds it, JSON and files, and the body that is sent for it.
import { applyEdits, modify } from "jsonc-parser";
import { valueAt } from "./contract";
import { names } from "./locate";

export interface Attachment {
  part: string;
  file: File;
  options: Record<string, unknown>;
}

export interface Draft {
  text: string;
  attachments: Attachment[];
}

/** The service joins a market's files on their dates, and so takes no history in JSON beside them. */
const HISTORIES = ["dates", "prices", "returns", "volatilities"];
const HISTORY_PART = /^market\.(prices|returns|volatilities|curves|spread_curves)(?:\.(.+))?$/;

export function attachment(part: string, name: string, text: string): Attachment {
  return { part, file: new File([text], name), options: {} };
}

/** Give the request as an object, or nothing while its JSON is broken. */
export function parsed(text: string): object | undefined {
  try {
    const request = JSON.parse(text);
    return request?.constructor === Object ? request : undefined;
  } catch {
    return undefined;
  }
}

/** The fields of the JSON that a file takes the place of. */
export function replacedBy({ part }: Attachment): string[][] {
  const [, kind, name] = HISTORY_PART.exec(part) ?? [];
  if (!kind) return [part.split(".")];
  const histories = HISTORIES.map((history) => ["market", history]);
  if (!name || HISTORIES.includes(kind)) return histories;
  return [...histories, ["market", kind, name, "tenors"], ["market", kind, name, "rates"]]; // Its conventions stay.
}

/** Whether a refusal's pointer leads into a file or its options, and so not into the JSON. */
export function holds(attachment: Attachment, pointer: string): boolean {
  const steps = names(pointer);
  const paths = [...replacedBy(attachment), ["files", attachment.part]];
  return paths.some((path) => path.every((name, depth) => name === steps[depth]));
}

/** The JSON goes as it was typed: parsing it here would hide a repeated name or a number out of range. */
export async function bodyOf({ text, attachments }: Draft): Promise<string | FormData> {
  if (attachments.length === 0) return text;
  const form = new FormData();
  form.append("request", attachments.flatMap(replacedBy).reduce(without, text));
  for (const { part, file, options } of attachments) {
    form.append(part, await contents(file), file.name);
    for (const [name, value] of Object.entries(options)) {
      if (value !== undefined) form.append(`files.${part}.${name}`, String(value));
    }
  }
  return form;
}

function without(text: string, path: string[]): string {
  return valueAt(parsed(text), path) === undefined ? text : applyEdits(text, modify(text, path, undefined, {}));
}

async function contents(file: File): Promise<Blob> {
  try {
    return new Blob([await file.arrayBuffer()]);
  } catch {
    throw new Error(`${file.name} has changed or moved since it was dropped. Drop it again.`);
  }
}
