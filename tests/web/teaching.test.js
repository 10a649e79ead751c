// What a student does on the workbench.
import assert from "node:assert/strict";
import { test } from "node:test";
import { settled } from "./support.js";
import {
  CHAIN,
  CHAIN_VALUES,
  assertAccessible,
  assertValues,
  cell,
  choose,
  grid,
  linkTo,
  rowsOf,
  solve,
  visit,
} from "./visits.js";

/** The MathML in a line, with the structure that its text alone would lose. */
const read = (locator) =>
  locator.evaluate((root) => {
    const line = (node) => {
      const parts = [...node.children].map(line);
      const [a, b, c] = parts;
      const forms = { mfrac: `{${a}}/{${b}}`, msqrt: `√{${a}}`, msub: `${a}_${b}`, msup: `${a}^${b}` };
      Object.assign(forms, { msubsup: `${a}_${b}^${c}`, mtr: parts.join(" "), mtable: `[${parts.join("; ")}]` });
      return forms[node.localName] ?? (parts.length ? parts.join("") : node.textContent);
    };
    return line(root);
  });
const group = (page, name) => read(page.getByRole("group", { name, exact: true }));

test("the exact answer comes first, with its steps and its LaTeX", async (t) => {
  const page = await visit(t, linkTo(grid("1 2; 3 4")));
  assert.equal(await page.locator(".panels > :visible").first().getAttribute("id"), "exact");
  assert.equal(await group(page, "The characteristic polynomial"), "det(λI−A)=λ^2−5λ−2");
  assert.match(await group(page, "Eigenvalue 1"), /^λ_1=\{5\+√\{33\}\}\/\{2\}≈ 5.372281323.*\[−3\+√\{33\}; 6\]$/);
  assert.match(await group(page, "The Jordan form"), /^A=PJP\^−1P=\[−3−√\{33\} −3\+√\{33\}; 6 6\]J=/);
  await page.getByText("The steps by hand").click();
  assert.match(await group(page, "Row reduction for eigenvalue 0"), /→\[1 \{3\+√\{33\}\}\/\{6\}; 0 0\]/);
  await page.click("#copy-latex");
  await page.getByText("Copied.").waitFor();
  assert.ok((await page.evaluate(() => navigator.clipboard.readText())).includes("\\frac{5 + \\sqrt{33}}{2}"));
  await assertAccessible(page);
});

test("a Jordan block, a cubic's roots, and entries that are not exact", async (t) => {
  const defective = await visit(t, linkTo(grid("5 1; -1 3")));
  assert.equal(await defective.textContent("#verdict"), "Not diagonalizable");
  assert.match(await group(defective, "The Jordan form"), /J=\[4 1; 0 4\]$/);

  const cubic = await visit(t, linkTo(grid("0 0 2; 1 0 0; 0 1 0")));
  await cubic.getByText("A = P J P⁻¹").click();
  assert.match(await group(cubic, "The Jordan form"), /P=\[λ_0\^2 λ_1\^2 λ_2\^2; λ_0 λ_1 λ_2; 1 1 1\]/);

  const inexact = await visit(t, linkTo(grid("pi 0; 0 1")));
  await assertValues(inexact, [1, Math.PI]);
  assert.ok(await inexact.locator("#exact").isHidden());
});

test("small vectors stand side by side, and only a zero within its bound reads 0", async (t) => {
  const page = await visit(t, linkTo(grid("0.1 -0.1 0; -0.1 0.2 -0.1; 0 -0.1 0.1"), { method: "jacobi" }));
  assert.equal((await page.locator("#table td:nth-child(2)").first().textContent()).trim(), "0");
  assert.equal((await rowsOf(page, "#all-vectors"))[1], "1 0.57735 0 0.816497");
  await assertValues(await visit(t, linkTo(grid("1e-20 0; 0 1"))), [1e-20, 1], 1e-30);
  await assertValues(await visit(t, linkTo(grid("1e-9 1; 0 1e-9"))), [1e-9, 1e-9], 1e-20);
});

test("a reduction is played from the matrix as given", async (t) => {
  const page = await visit(t);
  await choose(page, "Givens's reduction");
  assert.match(await group(page, "R"), /^R=\[1 1.732051 0 0; 1.732051 20.66667 10.27402 0;/);
  const firstRow = async () => (await page.locator("#stage text").allTextContents()).slice(0, 4);
  assert.deepEqual(await firstRow(), ["1", "1", "1", "1"]);
  await page.click("#forward");
  await settled(page);
  assert.deepEqual(await firstRow(), ["1", "1.414214", "0", "1"]);
  await assertAccessible(page);

  await page.selectOption("[name=reduction]", "");
  await page.selectOption("[name=form]", "frobenius");
  await solve(page);
  assert.match(await group(page, "R"), /^R=\[29 −72 29 −1; 1 0 0 0;/);
  await page.selectOption("[name=form]", "jordan");
  await solve(page);
  assert.equal(await group(page, "The characteristic polynomial"), "det(λI−A)=λ^4−29λ^3+72λ^2−29λ+1");
});

test("the Sturm table and the discs", async (t) => {
  const page = await visit(t);
  await choose(page, "A Sturm table");
  assert.deepEqual((await rowsOf(page, "#sturm")).slice(1, 3), ["1 1 0 −1 −4 −15 1", "2 1 −1 −2 −2 8 2"]);
  assert.equal(await page.locator("#sturm tr:last-child mark").count(), 4);
  assert.match(await page.textContent("#brackets"), /in \[0, 1\), 1 in \[1, 2\), 1 in \[4, 5\), 1 in \[9, 10\)/);
  await assertAccessible(page);
  const discs = await visit(t, linkTo(grid("1 0.1 -0.1; 0 2 0.4; -0.2 0 3"), { task: "analyze" }));
  assert.deepEqual(await rowsOf(discs, "#radii"), ["0 1 0.2 0.2", "1 2 0.4 0.1", "2 3 0.2 0.5"]);
});

test("Krylov's vectors and a rounded polynomial are written out", async (t) => {
  const options = { method: "charpoly", variant: "krylov", start: "1, 0, 0, 0" };
  const page = await visit(t, linkTo(grid("3 2 -2 -1; -1 3 -1 0; 1 -2 4 1; 3 0 1 3"), options));
  await page.locator("#position").fill("2");
  assert.match(await page.textContent("#step"), /vector2, −7, 12, 19/);
  assert.match(await page.textContent("#formula"), /≈ λ⁴ −\s13λ³/);
});

test("x is dragged round the circle until Ax lines up with it", async (t) => {
  const page = await visit(t, linkTo(grid("2 1; 1 2")));
  await page.locator("#circle").scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator("#circle").boundingBox();
  await page.mouse.move(x + width / 2 + 80, y + height / 2);
  await page.mouse.down();
  assert.equal(await read(page.locator("#image")), "x=[1; 0]Ax=[2; 1]");
  await page.mouse.move(x + width / 2 + 80, y + height / 2 - 76);
  assert.match(await page.textContent("#about-image"), /eigenvector: Ax = 3 x/);
});

test("the numbering can start at 1, and stays so", async (t) => {
  const page = await visit(t, linkTo(grid("4 1 4; 1 10 1; 4 1 10"), { method: "jacobi", variant: "classical" }));
  await page.getByLabel("Number from 1").check();
  await page.reload();
  await settled(page);
  assert.equal(await cell(page, 1, 3).inputValue(), "4");
  assert.deepEqual(await page.locator("#table td:first-child").allTextContents(), ["1", "2", "3"]);
  await page.click("#forward");
  assert.match(await page.textContent("#step"), /p1q3/);
});

test("an example's options do not outlive it, unless they are kept", async (t) => {
  const page = await visit(t);
  await choose(page, "Slow power iteration");
  for (const [k, text] of CHAIN.flat().entries()) await cell(page, Math.floor(k / 3), k % 3).fill(text);
  await solve(page);
  await assertValues(page, CHAIN_VALUES);

  await choose(page, "Slow power iteration");
  await cell(page, 0, 0).fill("20");
  await page.getByText("Keep them").click();
  assert.equal(await page.inputValue("#method"), "power");
});

test("examples and Clear can be undone", async (t) => {
  const page = await visit(t, linkTo(CHAIN, { method: "bisection" }));
  await choose(page, "A graph");
  await choose(page, "A shear building");
  await choose(page, "Undo");
  await assertValues(page, CHAIN_VALUES);
  assert.equal(await page.inputValue("#method"), "bisection");

  await page.getByRole("button", { name: "Clear" }).click();
  assert.deepEqual([await cell(page, 0, 0).inputValue(), await page.inputValue("#method")], ["", "auto"]);
  assert.equal(await page.locator(".panels > :visible").count(), 0);
  await choose(page, "Undo");
  await assertValues(page, CHAIN_VALUES);
});

test("the running method is not compared with itself, and an empty chart is not shown", async (t) => {
  const page = await visit(t, linkTo(CHAIN, { method: "power" }));
  assert.ok(await page.locator("#compare option", { hasText: "power/plain" }).isDisabled());
  await page.click("#add-comparison");
  await settled(page);
  await page.selectOption("#variant", "aitken");
  await solve(page);
  assert.deepEqual(await page.locator("#legend b").allTextContents(), ["power/aitken"]);
  assert.ok(await (await visit(t, linkTo(grid("1 0; 0 2")))).locator("#convergence").isHidden());
});

test("on a phone, Solve brings the answer into view", async (t) => {
  const page = await visit(t, linkTo(grid("1 2; 3 4")), { viewport: { width: 360, height: 640 } });
  await solve(page);
  const { y } = await page.locator("#status").boundingBox();
  assert.ok(y >= 0 && y < 100, `it is at ${y}`);
  await assertAccessible(page);
});
