const formatter = (options: Intl.NumberFormatOptions) => new Intl.NumberFormat("en-US", options).format;

export const money = formatter({ notation: "compact", maximumSignificantDigits: 4 });
export const percent = formatter({ style: "percent", maximumSignificantDigits: 4 });
export const number = formatter({ maximumSignificantDigits: 2 });
export const count = formatter({});

/** `zones_1_2` becomes `zones 1 and 2`. */
export const words = (name: string) => name.replace(/(\d)_(\d)/, "$1 and $2").replaceAll("_", " ");

export const standardError = (error?: number) => (error === undefined ? "" : `standard error ${money(error)}`);

/** The service files a record without the tag under the empty name. */
export const groupName = (path: string[]) => path.map((name) => name || "(none)").join(" / ");

/** The numbers of an object, by name. A reply's objects are open to later fields, which may be of any type. */
export function numbersOf(fields: object): [name: string, amount: number][] {
  return Object.entries(fields).filter(([, value]) => typeof value === "number");
}
