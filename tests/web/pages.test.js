// The workbench and the reference in a real browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { serve, settled } from "./support.js";
import {
  CHAIN,
  CHAIN_VALUES,
  assertAccessible,
  assertValues,
  cell,
  drop,
  folder,
  linkTo,
  paste,
  server,
  solve,
  visit,
} from "./visits.js";

test("it opens on a solved example, and every other one solves", async (t) => {
  const page = await visit(t);
  assert.equal(await page.locator("#table tbody tr").count(), 5);
  assert.equal(
    await page
      .locator("#plane .discs")
      .getAttribute("d")
      .then((d) => d.match(/M/g).length),
    5,
  );
  for (const example of await page.locator("#gallery button").all()) {
    await example.click();
    await settled(page);
    if (await page.inputValue("#task")) {
      assert.match(await page.textContent("#status"), /^Done/);
      continue;
    }
    assert.match(await page.textContent("#status"), /^Converged/);
    for (const entry of await page.locator("#legend li").allTextContents()) assert.match(entry, /\d iteration/);
    assert.ok(await page.locator("#shape .line").count());
  }
});

test("each method and variant that the server lists", async (t) => {
  const page = await visit(t, linkTo(CHAIN));
  const { methods } = await (await fetch(`${server.url}/v1/info`)).json();
  await page.fill("[name=count]", "1");
  await page.selectOption("[name=which]", "largest_magnitude");
  for (const { name, variants, options } of methods) {
    await page.selectOption("#method", name);
    const isNear = ["inverse", "contour", "direct"].includes(name);
    if (name === "contour") await page.fill("[name=within]", "1");
    if (await page.isVisible("[name=which]"))
      await page.selectOption("[name=which]", isNear ? "" : "largest_magnitude");
    assert.equal(await page.locator(".option:not([hidden]) [name=start]").count(), Number(options.includes("start")));
    for (const variant of variants) {
      if (variants.length > 1) await page.selectOption("#variant", variant.name);
      await solve(page);
      await assertValues(page, [CHAIN_VALUES[isNear ? 0 : 2]]);
      if (name !== "auto") assert.match(await page.textContent("#legend"), new RegExp(`${name}/${variant.name}`));
    }
  }
});

test("typing by keyboard alone; a fraction stays exact", async (t) => {
  const page = await visit(
    t,
    linkTo(
      [
        ["", ""],
        ["", ""],
      ],
      { method: "charpoly" },
    ),
  );
  await cell(page, 0, 0).focus();
  for (const [text, key] of [
    ["1/3", "ArrowRight"],
    ["1", "ArrowDown"],
    ["1/3", "Enter"],
  ]) {
    await page.keyboard.type(text);
    await page.keyboard.press(key);
  }
  await settled(page);
  await assertValues(page, [1 / 3, 1 / 3]);
  assert.deepEqual(await page.locator("#worked .sum mfrac mn").allTextContents(), ["2", "3", "1", "9"]);
  assert.match(await page.textContent("#warnings"), /ill_conditioned/);
});

test("an example's method gives way to the user's matrix, which survives a reload", async (t) => {
  const page = await visit(t);
  await page.getByLabel("Matrix A: smaller").click();
  await page.getByLabel("Matrix A: larger").click();
  assert.equal(await cell(page, 4, 4).inputValue(), "-8");
  await cell(page, 0, 1).fill("1.2345E-06");
  assert.ok(await cell(page, 0, 1).evaluate((input) => input.scrollWidth <= input.clientWidth), "it is cut off");
  await solve(page);
  await page.reload();
  await settled(page);
  assert.match(await page.textContent("#status"), /^Converged.*general/);
  assert.equal(await cell(page, 0, 1).inputValue(), "1.2345E-06");
});

test("two dropped files make a pencil", async (t) => {
  const page = await visit(t);
  await drop(page, { "B.csv": "2,0\n0,1", "A.csv": "6,0\n0,8" });
  await settled(page);
  await assertValues(page, [3, 8]);
});

test("a paste fills the grid, or a part of it", async (t) => {
  const page = await visit(t);
  await paste(page, "2\t-1\t0\r\n-1\t2\t-1\r\n0\t-1\t2\r\n");
  await settled(page);
  await assertValues(page, CHAIN_VALUES);
  await paste(page, "0\t7\n", cell(page, 2, 1));
  await solve(page);
  await assertValues(page, [1, 3, 7]);
});

test("a paste with labels and decimal commas goes to the server, and its labels stay text", async (t) => {
  const page = await visit(t);
  const label = "<img src=x onerror=alert(1)>";
  await paste(page, `\t${label}\tb\n${label}\t1,5\t0,5\nb\t0,5\t1,5\n`);
  await settled(page);
  await assertValues(page, [1, 2]);
  assert.equal(await page.locator("#components td").first().textContent(), label);
  assert.equal(await page.locator("main img").count(), 0);
});

test("an error marks its cell, its place in a text, or its field", async (t) => {
  const page = await visit(t, linkTo(CHAIN));
  await cell(page, 2, 1).fill("seven");
  await solve(page);
  assert.match(await page.textContent("#error"), /seven/);
  assert.equal(await page.locator("[aria-invalid]:focus").getAttribute("aria-label"), "Matrix A, row 2, column 1");
  assert.ok(await page.locator("#values").isHidden());
  await assertAccessible(page);

  await page.getByLabel("Matrix A: as text").click();
  await solve(page);
  const selection = (box) => box.value.slice(box.selectionStart, box.selectionEnd);
  assert.equal(await page.locator("textarea[aria-invalid]").evaluate(selection), "seven");

  await page.fill(".editor textarea", "[1 2; 2 1]");
  await page.fill("[name=count]", "3");
  await solve(page);
  assert.equal(await page.locator("[aria-invalid]").getAttribute("name"), "count");
});

test("a pencil and a polynomial, with a fault in a later matrix", async (t) => {
  const page = await visit(t, linkTo([["-8"]]));
  await page.selectOption("#kind", "pencil");
  await page.getByLabel("Matrix B, row 0, column 0").fill("2");
  await solve(page);
  await assertValues(page, [-4]);
  await page.selectOption("#kind", "polynomial");
  await solve(page);
  await assertValues(page, [-2, 2]);
  await page.getByLabel("Coefficient of λ, row 0, column 0").fill("?");
  await solve(page);
  assert.match(await page.locator("[aria-invalid]").getAttribute("aria-label"), /^Coefficient of λ,/);
});

test("the chart grows while the solve runs, and Cancel frees the worker", async (t) => {
  const page = await visit(
    t,
    linkTo(
      [
        ["0", "0", "1"],
        ["1", "0", "0"],
        ["0", "1", "0"],
      ],
      { method: "qr" },
    ),
  );
  const busy = async () => (await (await fetch(`${server.url}/metrics`)).text()).match(/^\w+workers_busy (\d+)/m)[1];
  await page.selectOption("#method", "power");
  await page.getByText("More options").click();
  await page.fill("[name=max_iterations]", "1e15");
  await page.click("#solve");
  await page.locator("#elapsed").filter({ hasText: "s" }).waitFor();
  assert.ok((await page.locator("#chart .line").getAttribute("d")).split("L").length > 100);
  assert.equal(await busy(), "1");
  await page.click("#cancel");
  await settled(page);
  assert.equal(await page.textContent("#status"), "Cancelled.");
  for (let tries = 0; (await busy()) !== "0"; tries++) assert.ok(tries < 5000);
});

test("methods are compared on one chart, and one that refuses says why", async (t) => {
  const page = await visit(
    t,
    linkTo(
      [
        ["4", "1"],
        ["2", "3"],
      ],
      { method: "power" },
    ),
  );
  for (const other of ["qr/unshifted", "jacobi/cyclic"]) {
    await page.selectOption("#compare", other);
    await page.click("#add-comparison");
    await settled(page);
  }
  assert.match(await page.locator("#legend li").last().textContent(), /symmetric/i);
  await page.getByLabel("Remove jacobi/cyclic").click();
  await settled(page);
  assert.equal(await page.locator("#chart .line").count(), 2);
});

test("the player shows the off-diagonal entries going, and brackets closing in", async (t) => {
  const page = await visit(t);
  const shades = (cells) => cells.reduce((sum, { attributes }) => sum + Number(attributes["fill-opacity"].value), 0);
  const offDiagonal = () => page.locator("#stage .series-1").evaluateAll(shades);
  assert.ok((await offDiagonal()) > 5);
  await page.press("#position", "End");
  await settled(page);
  assert.ok((await offDiagonal()) < 0.01);

  await page.selectOption("#method", "bisection");
  await solve(page);
  await page.locator("#position").fill("40");
  await page.click("#play");
  await page
    .locator("#place")
    .filter({ hasText: /Step (4[5-9]|[5-9]\d) / })
    .waitFor();
  assert.ok((await page.locator("#stage rect").count()) >= 9);
});

test("the curl command runs, the link opens, and downloads hold the result", async (t) => {
  const page = await visit(t, linkTo("it's,b\n2,1\n1,2", { method: "jacobi" }));
  const copy = async (name) => {
    await page.getByText(name).click();
    await page.getByText("Copied.").waitFor();
    return page.evaluate(() => navigator.clipboard.readText());
  };
  const run = (command) => JSON.parse(execFileSync("sh", ["-c", command], { cwd: folder, stdio: "pipe" }));
  const save = async (format) => {
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByText(`Save .${format}`).click()]);
    return readFileSync(await download.path(), "latin1");
  };
  const reply = run(await copy("Copy as curl"));
  assert.deepEqual([reply.method, reply.labels], ["jacobi", ["it's", "b"]]);
  assert.deepEqual(JSON.parse(await save("json")).eigenvalues, reply.eigenvalues);
  assert.match(await save("csv"), /it's/);
  assert.match(await save("npz"), /^PK.*eigenvalues\.npy/s);
  await assertValues(await visit(t, (await copy("Copy link")).slice(server.url.length)), [1, 3]);

  writeFileSync(join(folder, "my; it's.csv"), "\ufeff5;0\r\n0;6\r\n", "utf16le");
  await page.setInputFiles("[type=file]", join(folder, "my; it's.csv"));
  await settled(page);
  await assertValues(page, [5, 6]);
  assert.deepEqual(
    run(await copy("Copy as curl")).eigenvalues.map(({ re }) => re),
    [5, 6],
  );
  assert.match(await (await visit(t, "/#%7B%22kind")).textContent("#error"), /link is cut/);
});

test("a dropped file of order 1,000 leaves a small page", async (t) => {
  const page = await visit(t);
  const line = (_, i) => Array.from({ length: 1000 }, (_, j) => Math.min(i, j) + 1).join(",");
  await drop(page, { "min.csv": Array.from({ length: 1000 }, line).join("\n") }, ".editor");
  await settled(page);
  await page.getByText("Last", { exact: true }).click();
  const exact = Array.from({ length: 50 }, (_, k) => 0.25 / Math.sin(((99 - 2 * k) * Math.PI) / 4002) ** 2);
  await assertValues(page, exact, 1e-7);
  assert.ok((await page.locator("*").count()) < 2500);
});

test("it asks for the key when the server wants one", async (t) => {
  writeFileSync(join(folder, "keys"), "sesame\n");
  const locked = await serve("--api-key-file", join(folder, "keys"));
  t.after(locked.stop);
  const page = await visit(t, linkTo(CHAIN), { url: locked.url });
  for (const key of ["wrong", "sesame"]) {
    await page.locator("#key[aria-invalid]").fill(key);
    await page.press("#key", "Enter");
  }
  await settled(page);
  await assertValues(page, CHAIN_VALUES);
  await page.getByText("Copy as curl").click();
  assert.match(await page.inputValue("#copied"), /Bearer \$EIGENSERVE_KEY/);
});

for (const [colorScheme, width] of [
  ["light", 1400],
  ["dark", 360],
])
  test(`both pages are accessible, ${colorScheme} and ${width} pixels wide`, async (t) => {
    const options = { colorScheme, viewport: { width, height: 800 } };
    const page = await visit(t, "/", options);
    await assertAccessible(page);
    await page.getByText("A defective matrix").click();
    await settled(page);
    for (const summary of await page.locator("summary").all()) await summary.click();
    await assertAccessible(page);

    const reference = await visit(t, "/docs", options);
    await reference.locator("#Problem").waitFor();
    assert.match(await reference.textContent("#solve"), /POST \/v1\/eigen.*curl/s);
    await reference.locator("details").evaluateAll((cards) => cards.forEach((card) => (card.open = true)));
    const broken = (links) => links.filter(({ hash }) => !document.getElementById(hash.slice(1))).map(String);
    assert.deepEqual(await reference.locator("a[href^='#']").evaluateAll(broken), []);
    await assertAccessible(reference);
  });
