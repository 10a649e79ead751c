// Figures in SVG, drawn at the size of their box so that text keeps its size on a phone.
import { svg } from "./dom.js";
import { real, scientific } from "./numbers.js";

/** @typedef {{low: number, high: number, ticks: number[], label: (value: number) => string}} Axis */

/** Redraws when its box changes width, and at most once a frame when asked to. */
export class Figure {
  pending = false;
  width = 0;

  /**
   * @param {HTMLElement} box
   * @param {(width: number) => SVGElement | undefined} draw
   */
  constructor(box, draw) {
    this.box = box;
    this.draw = draw;
    new ResizeObserver(() => box.clientWidth !== this.width && this.update()).observe(box);
  }

  update() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.width = this.box.clientWidth;
      this.box.replaceChildren((this.width > 0 && this.draw(this.width)) || "");
    });
  }
}

/**
 * Ticks at multiples of 1, 2 or 5 times a power of ten.
 * @param {number} low
 * @param {number} high
 * @param {number} most About how many ticks.
 * @param {number} [least] The smallest step.
 * @returns {Axis}
 */
export function linearAxis(low, high, most, least = 0) {
  const rough = Math.max((high - low) / most, least);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const length = Math.min(Math.floor(high / step) - first + 1, 50) || 0;
  const ticks = Array.from({ length }, (_, k) => (first + k) * step);
  /** @param {number} value */
  const label = (value) => {
    const digits = Math.max(1, Math.floor(Math.log10(Math.abs(value) / unit + 0.5)) + 1);
    return Math.abs(value) < 1e-3 && value ? scientific(value, digits) : real(value, Math.min(digits, 15));
  };
  return { low, high, ticks, label };
}

/** @param {string} label What a screen reader says of it. @param {number} width @param {number} height */
export function canvas(label, width, height) {
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
}

export const MARGIN = { left: 56, right: 14, top: 10, bottom: 38 };

/**
 * A canvas with axes. `x` and `y` take values to pixels; what is added to `area` is clipped to the axes.
 * @param {{label: string, width: number, height: number, across: Axis, up: Axis, caption: string}} layout
 */
export function frame({ label, width, height, across, up, caption }) {
  const [left, right, top, bottom] = [MARGIN.left, width - MARGIN.right, MARGIN.top, height - MARGIN.bottom];
  /** @param {number} value */
  const x = (value) => left + ((value - across.low) / (across.high - across.low)) * (right - left);
  /** @param {number} value */
  const y = (value) => bottom - ((value - up.low) / (up.high - up.low)) * (bottom - top);
  const box = { x: left, y: top, width: Math.max(right - left, 0), height: bottom - top };
  const area = svg("svg", { ...box, viewBox: Object.values(box).join(" ") });
  const root = canvas(label, width, height);
  for (const tick of across.ticks)
    root.append(
      svg("line", { class: "rule", x1: x(tick), x2: x(tick), y1: top, y2: bottom }),
      svg("text", { x: x(tick), y: bottom + 16, "text-anchor": "middle" }, across.label(tick)),
    );
  for (const tick of up.ticks)
    root.append(
      svg("line", { class: "rule", x1: left, x2: right, y1: y(tick), y2: y(tick) }),
      svg("text", { x: left - 7, y: y(tick) + 4, "text-anchor": "end" }, up.label(tick)),
    );
  root.append(svg("text", { x: (left + right) / 2, y: height - 4, "text-anchor": "middle" }, caption), area);
  return { root, area, x, y };
}

/** @param {[number, number][]} points */
export function polyline(points) {
  return points.map(([x, y], k) => `${k ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");
}

/**
 * Dots as one path, whose stroke gives them their size.
 * @param {[number, number][]} points
 */
export function dots(points) {
  return [...new Set(points.map(([x, y]) => `M${x.toFixed(1)} ${y.toFixed(1)}h0`))].join("");
}
