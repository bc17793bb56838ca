// The generated client, and the one place that calls it.
import createClient, { type MethodResponse } from "openapi-fetch";
import type { components, paths } from "../build/tailgauge";

export type Schemas = components["schemas"];
export type Route = { [Path in keyof paths]: paths[Path] extends { post: object } ? Path : never }[keyof paths];
export type Reply<Path extends Route> = MethodResponse<typeof client, "post", Path>;

const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

// A body is JSON as it was typed, or a form, and either goes as it is.
const client = createClient<paths>({ baseUrl: "/api", bodySerializer: (body: unknown) => body });

export class Refusal extends Error {
  constructor(readonly problem: Schemas["Problem"]) {
    super(problem.detail);
  }
}

export async function post<Path extends Route>(route: Path, body: string | FormData): Promise<Reply<Path>> {
  return (await send(route, body, "json", "application/json")) as Reply<Path>;
}

export async function report(route: Route, body: string | FormData): Promise<Blob> {
  return (await send(route, body, "blob", WORKBOOK)) as Blob;
}

async function send(route: Route, body: string | FormData, parseAs: "json" | "blob", accept: string): Promise<unknown> {
  // No compiler can check what a user types. The service does, and the reply is typed by its route.
  const options = { body: body as never, parseAs, headers: { Accept: accept } };
  const { data, error, response } = await client.POST<Route, typeof options>(route, options);
  if (data) return data;
  if (error?.errors) throw new Refusal(error);
  throw new Error(`The service did not answer (HTTP ${response.status}). Is it running?`);
}
