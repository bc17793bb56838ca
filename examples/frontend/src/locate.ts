// From a refusal's JSON pointer to a place in the text of the request.
import { findNodeAtLocation, parseTree, type Node, type ParseError } from "jsonc-parser";

export interface Span {
  from: number;
  to: number;
}

export function locate(text: string, pointer: string): Span {
  const syntaxErrors: ParseError[] = [];
  let node = parseTree(text, syntaxErrors, { disallowComments: true });
  if (syntaxErrors[0]) return span(syntaxErrors[0]);
  if (!node) return { from: 0, to: 0 };
  for (const name of names(pointer)) {
    const child: Node | undefined = findNodeAtLocation(node, [node.type === "array" ? Number(name) : name]);
    if (!child) break; // A field that is missing is shown at the object that lacks it.
    node = child;
  }
  const start = node.parent?.type === "property" ? node.parent.offset : node.offset;
  // A list or an object may run for pages, so its mark ends with its opening bracket.
  return { from: start, to: node.offset + (node.children ? 1 : node.length) };
}

/** Give the whole of each of these fields that the text has, from its name to the end of its value. */
export function extents(text: string, paths: string[][]): Span[] {
  const root = paths.length > 0 && parseTree(text);
  const fields = root ? paths.flatMap((path) => findNodeAtLocation(root, path)?.parent ?? []) : [];
  return fields.map(span);
}

/** Split an RFC 6901 pointer. The service writes `#` before it, and percent-encodes nothing. */
export function names(pointer: string): string[] {
  const escaped = pointer.split("/").slice(1);
  return escaped.map((name) => name.replaceAll("~1", "/").replaceAll("~0", "~"));
}

function span({ offset, length }: ParseError | Node): Span {
  return { from: offset, to: offset + length };
}
