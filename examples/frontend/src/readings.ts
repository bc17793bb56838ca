// How the service read each file, for its owner to check.
import { count } from "./format";
import { element } from "./parts";
import type { Schemas } from "./service";

type Reading = Schemas["FileReading"];

const MARKS: Record<string, string> = { ",": "comma", ".": "point", ";": "semicolon", "\t": "tab", "|": "bar" };
const ORDERS: Record<string, string> = { dmy: "day before month", mdy: "month before day" };
const MOST_COLUMNS = 24;

export function readings(files: Reading[] = []): HTMLElement[] {
  if (files.length === 0) return [];
  return [element("section", "card readings", element("h2", "", "How the files were read"), ...files.map(reading))];
}

function reading(file: Reading): HTMLElement {
  const title = element("h3", "", file.name ?? "", " as ", element("code", "", file.part));
  return element("div", "", title, element("p", "", facts(file).join(" · ")), columns(file.columns ?? []));
}

function facts(file: Reading): string[] {
  const { sheet, delimiter, decimal, date_order, header_row, skipped_rows } = file;
  const found = [
    `${count(file.rows)} ${file.rows === 1 ? "row" : "rows"} of ${file.format}`,
    sheet && `sheet “${sheet}”`,
    file.encoding,
    delimiter && `${MARKS[delimiter] ?? delimiter} between cells`,
    decimal && `decimal ${MARKS[decimal]}`,
    date_order && ORDERS[date_order],
    header_row && `headers in row ${header_row}`,
    skipped_rows?.length && `skipped ${skipped_rows.length === 1 ? "row" : "rows"} ${skipped_rows.join(", ")}`,
  ];
  return found.filter((fact) => typeof fact === "string");
}

/** Columns that were skipped or renamed come first: in a wide file they are the ones to look at. */
function columns(all: Schemas["FileColumn"][]): HTMLElement {
  const isPlain = ({ header, field }: Schemas["FileColumn"]) => header === field;
  const ordered = all.length > MOST_COLUMNS ? [...all].sort((a, b) => Number(isPlain(a)) - Number(isPlain(b))) : all;
  const chips = ordered.slice(0, MOST_COLUMNS).map((column) => {
    const text = isPlain(column) ? column.header : `${column.header} → ${column.field || "skipped"}`;
    return element("li", column.field ? "" : "skipped", text);
  });
  const rest = all.length - chips.length;
  return element("ul", "columns", ...chips, ...(rest ? [element("li", "", `and ${count(rest)} more`)] : []));
}
