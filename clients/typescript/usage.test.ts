// The generated client as a caller would write against it. docs/calling/clients.md quotes this file.
import assert from "node:assert/strict";
import { test } from "node:test";

import createClient from "openapi-fetch";
import type { components, paths } from "./build/tailgauge";

const client = createClient<paths>({
  baseUrl: process.env.SERVICE_URL,
  headers: { Authorization: `Bearer ${process.env.SERVICE_KEY}` },
});

function oneHolding(factor: string): components["schemas"]["VarRequest"] {
  return {
    method: "historical",
    confidence: 0.75,
    positions: [{ id: "cash", type: "linear", factor, value: 1000 }],
    market: { prices: { EUR: [25, 24, 24.5, 25, 25.5] } },
  };
}

test("a union request is answered", async () => {
  const { data } = await client.POST("/var", { body: oneHolding("EUR") });
  assert.equal(data?.var.toFixed(2), "40.00"); // The worst of four days took 4% off 1,000.
});

test("a refusal points at its field", async () => {
  const { error } = await client.POST("/var", { body: oneHolding("USD") });
  assert.equal(error?.errors[0]?.pointer, "#/positions/0/factor");
});

test("a wrong key is refused", async () => {
  const { error } = await client.POST("/var", { body: oneHolding("EUR"), headers: { Authorization: "Bearer wrong" } });
  assert.equal(error?.status, 401);
});

test("the types and the service both refuse a field of another method", async () => {
  const body: components["schemas"]["VarRequest"] = {
    method: "historical",
    confidence: 0.75,
    pnl: [-1, 0, 1, 2],
    // @ts-expect-error Only the parametric method has an approximation.
    approximation: "delta_gamma",
  };
  const { error } = await client.POST("/var", { body });
  assert.equal(error?.errors[0]?.pointer, "#/approximation");
});
