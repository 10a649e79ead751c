// A vector as a mode shape: its components against their index.
/** @import { Vector } from "./types.js" */
import { svg } from "./dom.js";
import { numbered } from "./numbering.js";
import { extent } from "./numbers.js";
import { canvas, dots, frame, linearAxis, polyline } from "./plot.js";

/**
 * A long vector is cut to the extremes within each pixel, which look the same.
 * @param {number[]} components
 * @param {number} pixels
 * @returns {[number, number][]}
 */
function outline(components, pixels) {
  const stride = Math.ceil(components.length / pixels);
  if (stride <= 2) return components.map((value, i) => [i, value]);
  return Array.from({ length: Math.ceil(components.length / stride) }, (_, k) => k * stride).flatMap((i) =>
    extent(components.slice(i, i + stride)).map((value) => /** @type {[number, number]} */ ([i, value])),
  );
}

/** @param {Vector} vector */
function partsOf({ re, im }) {
  const parts = im ? [re, im] : [re];
  return { parts, reach: 1.12 * (Math.max(...parts.flatMap(extent).map(Math.abs)) || 1) };
}

/**
 * @param {number} width
 * @param {Vector} vector
 * @param {string[]} [labels]
 */
export function drawShape(width, vector, labels) {
  const { parts, reach } = partsOf(vector);
  const n = vector.re.length;
  const across = linearAxis(-0.5, n - 0.5, width / (n > 100 ? 80 : 44), 1);
  const room = Math.max(3, Math.floor(width / 9 / across.ticks.length));
  /** @param {string} text */
  const short = (text) => (text.length > room ? `${text.slice(0, room - 1)}…` : text);
  const { root, area, x, y } = frame({
    label: `The ${n} components of the vector`,
    width,
    height: 230,
    across: { ...across, label: (i) => (labels?.length === n ? short(labels[i]) : String(numbered(i))) },
    up: linearAxis(-reach, reach, 5),
    caption: vector.im ? "component; dashed: imaginary part" : "component",
  });
  area.append(svg("path", { class: "zero", d: `M0 ${y(0)}H${width}` }));
  parts.forEach((components, k) => {
    /** @type {[number, number][]} */
    const points = outline(components, width).map(([i, value]) => [x(i), y(value)]);
    const closed = `${polyline(points)}V${y(0)}H${x(0)}Z`;
    if (k === 0) area.append(svg("path", { class: "shade series-0", d: closed }));
    area.append(svg("path", { class: `line series-${k}`, d: polyline(points) }));
    if (n <= 40) area.append(svg("path", { class: `dots series-${k}`, "stroke-width": 7, d: dots(points) }));
  });
  return root;
}

/** @param {Vector} vector */
export function drawThumbnail(vector) {
  const [width, height] = [52, 30];
  const { parts, reach } = partsOf(vector);
  const root = canvas("mode shape", width, height);
  root.append(svg("path", { class: "zero", d: `M0 ${height / 2}H${width}` }));
  const step = (width - 4) / Math.max(vector.re.length - 1, 1);
  parts.forEach((components, k) => {
    const d = polyline(outline(components, width).map(([i, v]) => [2 + i * step, (height / 2) * (1 - v / reach)]));
    root.append(svg("path", { class: `line thin series-${k}`, d }));
  });
  return root;
}
