// The convergence chart: what each method's stopping test watches, against the iteration.
/** @import { Step } from "./types.js" */
import { button, find, html, part, svg } from "./dom.js";
import { extent, superscript } from "./numbers.js";
import { Figure, dots, frame, linearAxis, polyline } from "./plot.js";

const MOST_POINTS = 1500;
const STYLES = 8;
const RUNNING = "running";

/** One run's errors, in bounded memory: when the points get too many, every other one goes. */
export class Series {
  /** The iteration, and the logarithm of the error. @type {[number, number][]} */
  points = [];
  stride = 1;
  iterations = 0;
  lastIteration = 0;
  note = RUNNING;

  /**
   * @param {string} name
   * @param {number} style
   */
  constructor(name, style) {
    this.name = name;
    this.style = style;
  }

  /** @param {Step} step */
  add({ phase, iteration, error }) {
    if (typeof error !== "number") return;
    const level = error > 0 ? Math.log10(error) : -Infinity;
    const last = this.points[this.points.length - 1];
    if (iteration === this.lastIteration) {
      // One iteration has many steps where it halves every bracket, or rotates every pair.
      last[1] = phase === "bisect" ? Math.max(last[1], level) : level;
      return;
    }
    this.lastIteration = iteration;
    if (last && (last[0] - 1) % this.stride !== 0) this.points.pop();
    this.points.push([++this.iterations, level]);
    if (this.points.length <= MOST_POINTS) return;
    this.stride *= 2;
    this.points = this.points.filter(([at]) => (at - 1) % this.stride === 0 || at === this.iterations);
  }
}

export class Convergence {
  /** @type {Series[]} */
  series = [];
  logarithmic = find("log-iterations", HTMLInputElement);
  figure = new Figure(part("chart"), (width) => this.draw(width));

  /** @param {(name: string) => void} removed */
  constructor(removed) {
    this.removed = removed;
    this.logarithmic.addEventListener("change", () => this.figure.update());
  }

  /** @param {string} name */
  add(name) {
    let style = 0;
    while (this.series.some((other) => other.style === style)) style++;
    const series = new Series(name, style);
    this.series.push(series);
    this.update();
    return series;
  }

  update() {
    const entries = this.series.map((series, k) => {
      const remove = () => {
        this.removed(series.name);
        this.remove(series);
      };
      const sample = svg("path", { class: `line series-${series.style % STYLES}`, d: "M1 5H27" });
      return html(
        "li",
        {},
        svg("svg", { width: 28, height: 10, "aria-hidden": "true" }, sample),
        html("span", {}, html("b", {}, series.name), ` ${series.note}`),
        k > 0 && button("×", remove, { class: "quiet", "aria-label": `Remove ${series.name}` }),
      );
    });
    part("legend").replaceChildren(...entries);
    const select = find("compare", HTMLSelectElement);
    for (const option of select.options) option.disabled = this.has(option.value);
    if (this.has(select.value)) select.selectedIndex = [...select.options].findIndex(({ disabled }) => !disabled);
    this.redraw();
  }

  /** While a solve runs, the card stays as it is until there is something to draw, so that the page does not jump. */
  redraw() {
    const empty = this.series.reduce((sum, { points }) => sum + points.length, 0) < 2;
    if (!empty || this.series.every(({ note }) => note !== RUNNING)) part("convergence").hidden = empty;
    this.figure.update();
  }

  /** @param {string} name */
  has(name) {
    return this.series.some((series) => series.name === name);
  }

  /** @param {Series} gone */
  remove(gone) {
    this.series = this.series.filter((series) => series !== gone);
    this.update();
  }

  /** @param {number} width */
  draw(width) {
    const levels = this.series.flatMap(({ points }) => points.map(([, level]) => level));
    if (levels.length === 0) return undefined;
    const [least, most] = extent([0, ...levels.map((level) => Math.max(level, -18))]);
    const [low, high] = [Math.min(Math.floor(least), -4), Math.ceil(most)];
    const longest = Math.max(2, ...this.series.map(({ iterations }) => iterations));
    const spread = this.logarithmic.checked ? Math.log10 : Number;
    const end = spread(longest);
    const across = linearAxis(spread(1) - end / 60, end * 1.02, width / 80, 1);
    const { root, area, x, y } = frame({
      label: `The error at each iteration of ${this.series.map(({ name }) => name).join(", ")}, on a log scale`,
      width,
      height: 280,
      across: this.logarithmic.checked ? { ...across, label: (power) => (10 ** power).toLocaleString("en") } : across,
      up: { ...linearAxis(low - 0.5, high + 0.5, 9, 1), label: (power) => (power ? `10${superscript(power)}` : "1") },
      caption: "iteration",
    });
    for (const { points, style } of [...this.series].reverse()) {
      /** @type {[number, number][]} */
      const pixels = points.map(([at, level]) => [x(spread(at)), y(Math.max(level, low))]);
      const weight = points.length > 600 ? "line hair" : "line";
      area.append(svg("path", { class: `${weight} series-${style % STYLES}`, d: polyline(pixels) }));
      if (points.length <= 40)
        area.append(svg("path", { class: `dots series-${style % STYLES}`, "stroke-width": 5, d: dots(pixels) }));
    }
    return root;
  }
}
