// The API reference.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { test } from "node:test";
import { assertAccessible, visit } from "./visits.js";

async function run(card) {
  await card.getByRole("button", { name: "Run" }).click();
  return card.locator(".reply .badge").textContent();
}

test("it is short, and every route's example runs", async (t) => {
  const page = await visit(t, "/docs");
  await page.locator("#Problem").waitFor();
  assert.ok((await page.evaluate(() => document.body.scrollHeight)) < 6000);
  for (const link of await page.locator("#route-list a").all()) {
    await link.click();
    const card = page.locator(await link.getAttribute("href"));
    let status = await run(card);
    for (let tries = 0; status === "409" && tries < 200; tries++) status = await run(card);
    assert.match(status, /^20[04]$/, await link.textContent());
  }
  for (const index of [1, 2, 3]) {
    await page.locator("#solve").getByLabel("Example").selectOption({ index });
    assert.equal(await run(page.locator("#solve")), "200");
  }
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
