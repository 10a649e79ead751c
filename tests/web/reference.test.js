// The API reference.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { test } from "node:test";
import { assertAccessible, visit } from "./visits.js";

async function run(card) {
  await card.getByRole("button", { name: "Run" }).click();
  return card.locator(".reply .badge").textContent();
}

async function runUntilEnded(card) {
  let status = await run(card);
  for (let tries = 0; status === "409" && tries < 200; tries++) status = await run(card);
  return status;
}

async function open(page, anchor) {
  await page.click(`#route-list a[href="${anchor}"]`);
  return page.locator(anchor);
}

test("it is short, and every route's example runs", async (t) => {
  const page = await visit(t, "/docs");
  await page.locator("#Problem").waitFor();
  assert.ok((await page.evaluate(() => document.body.scrollHeight)) < 6000);
  for (const link of await page.locator("#route-list a").all()) {
    const card = await open(page, await link.getAttribute("href"));
    assert.match(await runUntilEnded(card), /^20[04]$/, await link.textContent());
  }
  for (const index of [1, 2, 3]) {
    await page.locator("#solve").getByLabel("Example").selectOption({ index });
    assert.equal(await run(page.locator("#solve")), "200");
  }
});

test("after a job is cancelled, the next example gets a new one", async (t) => {
  const page = await visit(t, "/docs");
  const card = page.locator("#solve");
  const endless = { matrix: "[0 0 1; 1 0 0; 0 1 0]", method: "power", max_iterations: 1e15, trace: false };
  await card.getByLabel("Body", { exact: true }).fill(JSON.stringify(endless));
  await card.getByLabel("As a job").check();
  assert.equal(await run(card), "202");
  assert.equal(await run(await open(page, "#deleteJob")), "200");
  assert.equal(await runUntilEnded(await open(page, "#jobResult")), "200");
  assert.match(await page.textContent("#jobResult .reply pre"), /"eigenvalues"/);
});

test("an example is edited, run and copied, and a reply stays text", async (t) => {
  const page = await visit(t, "/docs");
  const card = page.locator("#solve");
  await card.getByLabel("Body", { exact: true }).fill(",<b>it's</b>,y\n<b>it's</b>,2,1\ny,1,2");
  await card.getByLabel("Accept").selectOption("text/plain");
  assert.equal(await run(card), "200");
  const shown = await card.locator(".reply pre").textContent();
  assert.match(shown, /<b>it's<\/b>/);
  await card.getByRole("button", { name: "Copy as curl" }).click();
  await card.getByText("Copied.").waitFor();
  const command = await card.getByLabel("The curl command").inputValue();
  assert.equal(execSync(`${command} -s --noproxy '*'`, { encoding: "utf8" }), shown);
  await card.getByLabel("Path and query").fill("/v1/eigen?count=9");
  assert.equal(await run(card), "422");
  await card.getByLabel("As a job").check();
  assert.equal(await run(card), "202");
  await assertAccessible(page);
});

test("the search finds a field, and a link ends it", async (t) => {
  const page = await visit(t, "/docs");
  await page.locator("#Problem").waitFor();
  await page.keyboard.press("/");
  await page.keyboard.type("damping_ratio");
  assert.equal(await page.textContent("#found"), "1 result");
  assert.deepEqual(await page.locator("tbody tr:visible td:first-child").allTextContents(), ["damping_ratio"]);
  await page.fill("#search", "left_eigenvectors");
  await page.locator("tr:visible").getByRole("link", { name: "Vector" }).click();
  await page.locator("#Vector table").waitFor();
  assert.equal(await page.inputValue("#search"), "");
});
