// A server and a browser for one file of tests, and what those do on a page.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import axe from "axe-core";
import { launch, serve, settled } from "./support.js";

export const [server, browser] = await Promise.all([serve(), launch()]);
export const folder = mkdtempSync(join(tmpdir(), "eigenserve-"));
after(async () => {
  await Promise.all([browser.close(), server.stop()]);
  rmSync(folder, { recursive: true });
});

export const linkTo = (matrix, options = {}) =>
  `/#${encodeURIComponent(JSON.stringify({ kind: "standard", matrices: [matrix], options }))}`;
export const grid = (rows) => rows.split(";").map((cells) => cells.trim().split(" "));
export const CHAIN = grid("2 -1 0; -1 2 -1; 0 -1 2");
export const CHAIN_VALUES = [2 - Math.SQRT2, 2, 2 + Math.SQRT2];

/** Any script error, breach of the content security policy or request to elsewhere fails the test. */
export async function visit(t, path = "/", { url = server.url, ...options } = {}) {
  const page = await browser.newPage({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on(
    "console",
    (note) => note.type() === "error" && !/status of (4|504)/.test(note.text()) && faults.push(note.text()),
  );
  page.on("request", (request) => request.url().includes(url) || faults.push(request.url()));
  t.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url + path);
  if (path !== "/docs" && url === server.url) await settled(page);
  return page;
}

export async function solve(page) {
  await page.click("#solve");
  await settled(page);
}

export async function paste(page, text, target = page.locator(".editor :is(input, textarea, button)").first()) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await target.press("Control+V");
}

export async function assertValues(page, wanted, tolerance = 1e-10) {
  const shown = await page.locator("#table td:nth-child(2)").allTextContents();
  const values = shown.map((text) => Number(text.replaceAll("−", "-")));
  assert.equal(values.length, wanted.length);
  wanted.forEach((value, k) => assert.ok(Math.abs(values[k] - value) < tolerance, `${shown} against ${wanted}`));
}

export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target)}`),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "it scrolls sideways");
}

export const cell = (page, i, j) => page.getByLabel(`Matrix A, row ${i}, column ${j}`);

export const rowsOf = (page, id) =>
  page
    .locator(`${id} tbody tr`)
    .evaluateAll((rows) => rows.map((r) => [...r.cells].map((c) => c.textContent).join(" ")));

export async function choose(page, example) {
  await page.getByRole("button", { name: example }).click();
  await settled(page);
}

/** The status is wiped, since the files are read before the page says that it is solving. */
export async function drop(page, files, target = "#answer") {
  const dataTransfer = await page.evaluateHandle((texts) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
    document.getElementById("status").replaceChildren();
    return transfer;
  }, files);
  await page.dispatchEvent(target, "drop", { dataTransfer });
}
