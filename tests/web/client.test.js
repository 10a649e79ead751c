// The generated client, in a page on another origin.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { HERE, launch, serve } from "./support.js";

const SCRIPTS = { "/app.js": "generated/front-end.js", "/fetch.js": "node_modules/openapi-fetch/dist/index.mjs" };
const PAGE = '<!doctype html><script type="importmap">{"imports": {"openapi-fetch": "/fetch.js"}}</script>';

test("a typed client solves across origins, and only from a named one", async (t) => {
  const site = createServer(({ url }, reply) => {
    reply.setHeader("Content-Type", SCRIPTS[url] ? "text/javascript" : "text/html");
    reply.end(SCRIPTS[url] ? readFileSync(join(HERE, SCRIPTS[url])) : PAGE);
  }).listen(0, "127.0.0.1");
  await once(site, "listening");
  const origin = `http://127.0.0.1:${site.address().port}`;
  const folder = mkdtempSync(join(tmpdir(), "eigenserve-"));
  writeFileSync(join(folder, "keys"), "sesame\n");
  const [open, closed, browser] = await Promise.all([
    serve("--cors-origin", origin, "--api-key-file", join(folder, "keys")),
    serve(),
    launch(),
  ]);
  t.after(async () => {
    await Promise.all([browser.close(), open.stop(), closed.stop(), site.close()]);
    rmSync(folder, { recursive: true });
  });

  const page = await browser.newPage();
  await page.goto(origin);
  const run = ({ url }) => page.evaluate(async (base) => (await import("/app.js")).run(base, "sesame"), url);
  const { value, vector: x, timing, ...rest } = await run(open);
  const image = [4 * x[0] + x[1] + 4 * x[2], x[0] + 10 * x[1] + x[2], 4 * x[0] + x[1] + 10 * x[2]];
  assert.ok(Math.hypot(...image.map((y, i) => y - value * x[i])) < 1e-10 && Math.abs(value - 9.348385226) < 1e-9);
  assert.match(timing, /solve;dur=/);
  assert.deepEqual(rest, { counted: 2, pointers: ["/matrix/1", "/method"], orders: [3, 2], below: 1, corner: 0 });
  await assert.rejects(run(closed), /Failed to fetch/);
});
