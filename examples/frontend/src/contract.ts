// What the contract says of a request's fields, so that the forms repeat no choice, default or description.
import text from "../../../openapi/openapi.json?raw";
import type { Route } from "./service";

interface Discriminator {
  propertyName: string;
  mapping: Record<string, string>;
}

export interface Field {
  $ref?: string;
  type?: string | string[];
  description?: string;
  enum?: (string | number)[];
  default?: unknown;
  properties?: Record<string, Field>;
  discriminator?: Discriminator;
  "x-optional-discriminator"?: Discriminator;
}

const contract: {
  paths: Record<Route, { post: { requestBody: { content: Record<string, { schema: Field }> } } }>;
  components: { schemas: Record<string, Field> };
} = JSON.parse(text);

const component = (reference: string) => contract.components.schemas[reference.split("/").at(-1)!]!;
const body = (route: Route, mediaType: string) => contract.paths[route].post.requestBody.content[mediaType]!.schema;

export const fileOptions = component("ReadingOptions").properties!;

/** The parts of a route's form that are files. */
export function fileParts(route: Route): string[] {
  return Object.keys(fieldsOf(body(route, "multipart/form-data"), {})).filter((name) => name !== "request");
}

/** Find a field by its path, unless the method that the request has chosen does not take it. */
export function fieldAt(route: Route, request: unknown, path: string[]): Field | undefined {
  let field: Field | undefined = body(route, "application/json");
  for (const [depth, name] of path.entries()) field &&= fieldsOf(field, valueAt(request, path.slice(0, depth)))[name];
  return field;
}

export function valueAt(request: unknown, path: string[]): unknown {
  return path.reduce((value, name) => (value as Record<string, unknown> | null | undefined)?.[name], request);
}

/** Of a union, give the fields of the member that the value picks, with every member's tag on offer. */
function fieldsOf(field: Field, value: unknown): Record<string, Field> {
  const schema = field.$ref ? component(field.$ref) : field;
  const union = schema.discriminator ?? schema["x-optional-discriminator"];
  if (!union) return schema.properties ?? {};
  const tags = Object.keys(union.mapping);
  const chosen = tags.find((tag) => tag === valueAt(value, [union.propertyName])) ?? tags[0]!;
  const fields = component(union.mapping[chosen]!).properties!;
  return { ...fields, [union.propertyName]: { ...fields[union.propertyName], enum: tags } };
}
