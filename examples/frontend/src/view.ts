// A view is one tab: a route, the request that it opens with, and how its reply is drawn.
import { warnings } from "./parts";
import { readings } from "./readings";
import type { Draft } from "./request";
import { post, type Reply, type Route } from "./service";

interface Tab<Path extends Route> {
  name: string;
  route: Path;
  example: Draft;
  /** The dotted paths of the fields that the form offers. */
  settings: string[];
  /** The part that a dropped file fills, unless its name points to another. */
  book: string;
}

export interface View extends Tab<Route> {
  calculate(body: string | FormData): Promise<Node[]>;
}

export function view<Path extends Route>(tab: Tab<Path>, draw: (reply: Reply<Path>) => Node[]): View {
  async function calculate(body: string | FormData): Promise<Node[]> {
    const reply = await post(tab.route, body);
    const common = reply as Reply<Route>;
    return [...warnings(common.warnings), ...draw(reply), ...readings(common.files)];
  }
  return { ...tab, calculate };
}

/** Put more fields at the top of a request, and leave the layout of the rest as it is. */
export function withFields(request: string, fields: Record<string, number | boolean>): string {
  const lines = Object.entries(fields).map(([name, value]) => `\n"${name}": ${value},`);
  return request.replace("{", `{${lines.join("")}`);
}
