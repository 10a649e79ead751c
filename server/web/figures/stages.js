// Pictures of one step: the matrix as a heat map, and bisection's brackets.
/** @import { Matrix, Step } from "./types.js" */
import { svg } from "./dom.js";
import { complex, real } from "./numbers.js";
import { canvas } from "./plot.js";

const HEIGHT = 250;
const DECADES = 16;
const CHARACTER = 7; // pixels

/**
 * As many as a cell of this width holds, after a sign, a point and leading zeros or an exponent.
 * @param {number} size
 * @param {number} pixels
 */
function digitsFor(size, pixels) {
  const overhead = size < 1e-4 || size >= 1e5 ? 6 : size < 1 ? 2 - Math.floor(Math.log10(size)) : 2;
  return Math.max(1, Math.min(size < 1e-4 ? 2 : 7, Math.floor((pixels - 6) / CHARACTER) - overhead));
}

/**
 * A complex entry that does not fit is given by its modulus, between bars.
 * @param {number} re
 * @param {number} im
 * @param {number} pixels
 */
function spelled(re, im, pixels) {
  const size = Math.hypot(re, im);
  if (im === 0) return real(re, digitsFor(size, pixels));
  const whole = complex({ re, im }, 2).replaceAll(" ", "");
  return whole.length * CHARACTER < pixels ? whole : `|${real(size, digitsFor(size, pixels - CHARACTER))}|`;
}

/**
 * Shade follows the logarithm of the modulus, so that an entry can be seen fading all the way to rounding level.
 * @param {number} width
 * @param {Matrix} matrix
 * @param {{p?: number, q?: number}} [plane] Of a rotation, whose entries are marked.
 */
export function drawHeatMap(width, { re, im }, { p, q } = {}) {
  const n = re.length;
  const sizes = re.map((entries, i) => entries.map((entry, j) => Math.hypot(entry, im?.[i][j] ?? 0)));
  const largest = Math.max(...sizes.flat()) || 1;
  const tall = HEIGHT / n;
  const wide = Math.min(width / n, n <= 7 ? 92 : tall);
  const root = canvas("The matrix at this step, darker where an entry is larger", width, HEIGHT);
  sizes.forEach((entries, i) =>
    entries.forEach((size, j) => {
      const box = { x: (width - wide * n) / 2 + j * wide + 1, y: i * tall + 1, width: wide - 2, height: tall - 2 };
      const shade = Math.max(0, 1 + Math.log10(size / largest) / DECADES) ** 2;
      const pivot = (i === p && j === q) || (i === q && j === p);
      const kind = `cell series-${i === j ? 0 : 1}${pivot ? " pivot" : ""}`;
      root.append(svg("rect", { ...box, rx: Math.min(4, tall / 8), class: kind, "fill-opacity": shade * 0.55 }));
      if (wide < 46) return;
      const at = { x: box.x + box.width / 2, y: box.y + box.height / 2 + 4, "text-anchor": "middle", class: "entry" };
      root.append(svg("text", at, spelled(re[i][j], im?.[i][j] ?? 0, wide)));
    }),
  );
  return root;
}

/**
 * The brackets of the last few iterations, one iteration a row. The view closes in with the current bracket.
 * @param {number} width
 * @param {Step[]} steps Up to the current one.
 */
export function drawBrackets(width, steps) {
  const ROWS = 9;
  const now = steps[steps.length - 1];
  const recent = steps.flatMap(({ iteration, lower, upper, midpoint }) =>
    typeof lower === "number" && typeof upper === "number" && iteration > now.iteration - ROWS
      ? [{ iteration, lower, upper, midpoint: midpoint ?? lower }]
      : [],
  );
  const current = recent[recent.length - 1];
  const view = current && recent.find(({ lower, upper }) => lower <= current.lower && current.upper <= upper);
  if (!view) return undefined;
  const left = 28;
  /** @param {number} value */
  const x = (value) => left + ((value - view.lower) / (view.upper - view.lower)) * (width - left - 2);
  const root = canvas("The brackets of the last iterations, each half of one above it", width, HEIGHT);
  for (let at = view.iteration; at <= now.iteration; at++)
    root.append(svg("text", { x: left - 8, y: 38 + 24 * (at - view.iteration), "text-anchor": "end" }, String(at)));
  for (const bracket of recent) {
    const { iteration, lower, upper, midpoint } = bracket;
    if (iteration < view.iteration || lower < view.lower || upper > view.upper) continue;
    const y = 26 + 24 * (iteration - view.iteration);
    const box = { x: x(lower) + 0.5, y, width: Math.max(x(upper) - x(lower) - 1, 2), height: 16, rx: 2 };
    root.append(svg("rect", { ...box, class: `cell series-${bracket === current ? 1 : 0}`, "fill-opacity": 0.55 }));
    if (box.width > 8) root.append(svg("path", { class: "zero", d: `M${x(midpoint)} ${y}v16` }));
  }
  const digits = Math.min(17, 4 + Math.ceil(view.iteration * Math.LOG10E * Math.LN2));
  root.append(
    svg("text", { x: left, y: 14 }, real(view.lower, digits)),
    svg("text", { x: width - 2, y: 14, "text-anchor": "end" }, real(view.upper, digits)),
  );
  return root;
}
