// What an engineer does on the workbench, and a nonlinear problem.
import assert from "node:assert/strict";
import { test } from "node:test";
import { serve, settled } from "./support.js";
import { assertAccessible, choose, drop, rowsOf, solve, visit } from "./visits.js";

const hertz = (omega) => String(Number((omega / 2 / Math.PI).toPrecision(7)));
const frequencies = async (page) => (await rowsOf(page, "#table")).map((row) => row.split(" ")[1]);

test("dropped files go to K, C and M by their names", async (t) => {
  const page = await visit(t);
  await drop(page, { "tower_mass.csv": "2,0\n0,1", "towerK.csv": "8,0\n0,9" });
  await settled(page);
  assert.deepEqual(await frequencies(page), [hertz(2), hertz(3)]);
  await drop(page, { "K.csv": "8,0\n0,9", "M.csv": "2,0\n0,1", "damping.csv": "0.8,0\n0,0" });
  await settled(page);
  assert.match((await rowsOf(page, "#table"))[0], new RegExp(`^0 ${hertz(2)} \\S+ 10.00 %`));
});

test("where the names do not say, it asks", async (t) => {
  const page = await visit(t);
  await drop(page, { "one.csv": "2,0\n0,1", "two.csv": "6,0\n0,8" });
  await page.getByLabel("one.csv").selectOption("M");
  assert.ok(await page.locator("#use-roles").isDisabled());
  await page.getByLabel("two.csv").selectOption("K");
  await assertAccessible(page);
  await page.click("#use-roles");
  await page.locator("#editors", { hasText: /two.csv.*one.csv/s }).waitFor();
  await settled(page);
  assert.match((await rowsOf(page, "#table")).join(), /^0 .3 .*,1 .8 /);
});

test("a pair that is too large for all its modes opens on the lowest", async (t) => {
  const small = await serve("--max-order", "50");
  t.after(small.stop);
  const page = await visit(t, "/", { url: small.url });
  await settled(page);
  const diagonal = (entry) => JSON.stringify({ diagonals: { 0: Array.from({ length: 300 }, (_, k) => entry(k)) } });
  await drop(page, { "A.json": diagonal((k) => (k + 1) ** 2), "B.json": diagonal(() => 1) });
  await settled(page);
  assert.deepEqual((await frequencies(page)).slice(-2), [hertz(9), hertz(10)]);
});

test("a mode moves on its nodes, by direction, and the mass adds up", async (t) => {
  const page = await visit(t);
  await drop(page, {
    "bar.mas": "1 1 1\n2 2 1\n3 3 1\n4 4 1\n",
    "bar.sti": "1 1 20\n2 2 2\n1 3 -10\n3 3 10\n2 4 -1\n4 4 1\n",
    "bar.dof": "2.1\n2.2\n3.1\n3.2\n",
    "bar.inp": "*NODE\n1, 0, 0\n2, 1, 0\n3, 2, 0\n*ELEMENT, TYPE=T2D2\n1, 1, 2\n2, 2, 3\n",
  });
  await settled(page);
  assert.deepEqual(await page.locator("#mass-legend li").allTextContents(), [
    "direction x 100.0 %",
    "direction y 100.0 %",
  ]);
  await page.locator("#moving").scrollIntoViewIfNeeded();
  const outline = (kind) => page.locator(`#moving ${kind}`).getAttribute("d");
  const first = await outline(".line");
  assert.equal(first.match(/M/g).length, 2);
  await page.waitForFunction((d) => document.querySelector("#moving .line").getAttribute("d") !== d, first);
  await page.click("#move");
  await page.selectOption("#direction", "x");
  await settled(page);
  assert.equal(await outline(".line"), await outline(".at-rest"));
  await assertAccessible(page);
});

test("a nonlinear problem has its disc, survives a reload, and marks a bad function", async (t) => {
  const page = await visit(t);
  await choose(page, "A delay");
  assert.equal(await page.locator("#plane .region").count(), 1);
  await assertAccessible(page);
  await page.getByLabel("Term 2, function of z").fill("exp(-y)");
  await page.getByText("Keep them").click();
  await solve(page);
  assert.equal(await page.locator("[aria-invalid]:focus").evaluate((box) => box.value[box.selectionStart]), "y");
  await page.getByLabel("Term 2, function of z").fill("2");
  await solve(page);
  await page.reload();
  await settled(page);
  assert.equal((await rowsOf(page, "#table")).length, 2);
});
