// A server on a free loopback port, and Debian's Chromium.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const HERE = fileURLToPath(new URL(".", import.meta.url));
export const ROOT = join(HERE, "../..");
export const BINARY = process.env.EIGENSERVE_BINARY ?? join(ROOT, "build/eigenserve");

export async function serve(...flags) {
  const state = mkdtempSync(join(tmpdir(), "eigenserve-"));
  const child = spawn(BINARY, ["--host", "127.0.0.1", "--port", "0", "--log", "text", ...flags], {
    env: { ...process.env, STATE_DIRECTORY: state },
    stdio: ["ignore", "ignore", "pipe"],
  });
  child.on("exit", () => rmSync(state, { recursive: true }));
  const url = await new Promise((resolve, reject) => {
    createInterface({ input: child.stderr }).on("line", (line) => {
      const listening = line.match(/listening on (\S+)/);
      if (listening) resolve(listening[1]);
    });
    child.on("error", reject).on("exit", (code) => reject(new Error(`The server ended with ${code}.`)));
  });
  return { url, stop: () => child.kill() && once(child, "exit") };
}

export function launch() {
  const found = process.env.PATH.split(delimiter)
    .flatMap((folder) => [join(folder, "chromium"), join(folder, "chromium-browser")])
    .find(existsSync);
  return chromium.launch({
    executablePath: process.env.CHROMIUM ?? found,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}

/** Resolves when the workbench has an outcome, its comparisons have ended, and the figures are drawn. */
export async function settled(page) {
  await page
    .locator("#status")
    .filter({ hasText: /onverged|Done|Not solved|Cancelled/ })
    .waitFor();
  for (let quiet = 0; quiet < 3; quiet = (await page.locator("#running").isHidden()) ? quiet + 1 : 0)
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 20))));
}
