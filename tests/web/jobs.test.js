// The workbench's long solves.
import assert from "node:assert/strict";
import { test } from "node:test";
import { serve, settled } from "./support.js";
import { assertValues, drop, grid, linkTo, server, visit } from "./visits.js";

async function metric(url, name) {
  return Number((await (await fetch(`${url}/metrics`)).text()).match(`\neigenserve_${name} (\\d+)`)[1]);
}

async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    assert.ok(tries < 600);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

test("a long solve goes on as a job, is found after a reload, and can be cancelled", async (t) => {
  const page = await visit(t, linkTo(grid("0 0 1; 1 0 0; 0 1 0"), { method: "qr" }));
  await page.selectOption("#method", "power");
  await page.getByText("More options").click();
  await page.fill("[name=max_iterations]", "1e15");
  await page.selectOption("[name=trace]", "none");
  await page.click("#solve");
  await page.getByText("Solving as a job").waitFor();
  await page.reload();
  await page.getByText("Solving as a job").waitFor();
  assert.equal(await page.inputValue("#method"), "power");
  await until(async () => (await metric(server.url, "jobs_running")) === 1);
  assert.equal(await metric(server.url, "jobs_queued"), 0);
  await page.click("#cancel");
  await settled(page);
  await until(async () => (await metric(server.url, "jobs_stored_bytes")) === 0);
});

test("a file that passes the deadline is solved as a job, whose answer a reload brings back", async (t) => {
  const hasty = await serve("--timeout", "0.05");
  t.after(hasty.stop);
  const page = await visit(t, "/", { url: hasty.url });
  await settled(page);
  const n = 200_000;
  const entries = Array.from({ length: n }, (_, i) => `${i + 1} ${i + 1} 2\n${i ? `${i + 1} ${i} -1\n` : ""}`);
  await page.fill("[name=count]", "1");
  await page.fill("[name=shift]", "1.3");
  await page.getByText("More options").click();
  await page.fill("[name=vectors]", "false");
  await drop(page, {
    "A.mtx": `%%MatrixMarket matrix coordinate real symmetric\n${n} ${n} ${2 * n - 1}\n${entries.join("")}`,
  });
  const nearest = 2 - 2 * Math.cos((Math.round((Math.acos(0.35) * (n + 1)) / Math.PI) * Math.PI) / (n + 1));
  for (let visits = 0; visits < 2; visits++) {
    await settled(page);
    await assertValues(page, [nearest]);
    assert.match(await page.textContent("#editors"), /A\.mtx/);
    assert.equal(await metric(hasty.url, 'job_attempts_total{outcome="done"}'), 1);
    if (visits === 0) await page.reload();
  }
});
