// Steps through a trace.
/** @import { Answer, Matrix, Step, Trace } from "./types.js" */
import { find, html, part } from "./dom.js";
import { numbered } from "./numbering.js";
import { complex, counted, real } from "./numbers.js";
import { drawPlane } from "./plane.js";
import { Figure } from "./plot.js";
import { drawShape } from "./shape.js";
import { drawBrackets, drawHeatMap } from "./stages.js";

const INDICES = ["index", "p", "q", "column", "active"];
const LONGEST_VECTOR = 8; // that is written out

/**
 * Whatever fields the step has, so that one added to the API shows too.
 * @param {Step} step
 */
function describe({ vector, ...step }) {
  delete step.matrix;
  const components = vector?.re.map((re, i) => ({ re, im: vector.im?.[i] ?? 0 })) ?? [];
  const fields = Object.entries(vector && components.length <= LONGEST_VECTOR ? { ...step, vector: components } : step);
  /** @type {(value: unknown, name: string) => string} */
  const text = (value, name) => {
    const digits = name === "error" ? 2 : step.phase === "bisect" ? 16 : 8;
    if (Array.isArray(value)) return value.map((item) => text(item, name)).join(", ") || "none";
    if (value && typeof value === "object") return complex(/** @type {{re: number, im: number}} */ (value), digits);
    if (typeof value !== "number") return String(value);
    return INDICES.includes(name) ? String(numbered(value)) : real(value, digits);
  };
  return fields.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, text(value, name))));
}

export class Player {
  /** @type {Trace} */
  trace = { total: 0, truncated: false, steps: [] };
  /** What stands before the first step. @type {Matrix | undefined} */
  given;
  /** @type {string[] | undefined} */
  labels;
  timer = 0;
  slider = find("position", HTMLInputElement);
  figure = new Figure(part("stage"), (width) => this.draw(width));

  constructor() {
    /** @param {number} at */
    const seek = (at) => {
      this.pause();
      this.go(at);
    };
    this.slider.addEventListener("input", () => seek(this.slider.valueAsNumber));
    part("back").addEventListener("click", () => seek(this.slider.valueAsNumber - 1));
    part("forward").addEventListener("click", () => seek(this.slider.valueAsNumber + 1));
    part("play").addEventListener("click", () => (this.timer ? this.pause() : this.play()));
  }

  /** @param {Answer} [answer] */
  show(answer) {
    const { trace, labels } = answer?.result ?? answer?.reduced ?? {};
    this.pause();
    this.trace = trace ?? { total: 0, truncated: false, steps: [] };
    this.labels = labels;
    this.region = answer?.result?.disc;
    this.given = answer?.analysis?.matrix;
    part("steps").hidden = this.trace.steps.length === 0;
    this.slider.min = this.given ? "0" : "1";
    this.slider.max = String(this.trace.steps.length);
    if (this.trace.steps.length) this.go(0);
  }

  /** @param {number} wanted How many steps have been taken. */
  go(wanted) {
    this.slider.valueAsNumber = wanted;
    const taken = this.slider.valueAsNumber;
    const { total, steps } = this.trace;
    const skipped = total - steps.length;
    const number = taken + (taken - 1 >= steps.length / 2 ? skipped : 0);
    this.slider.ariaValueText = taken
      ? `Step ${number.toLocaleString("en")} of ${total.toLocaleString("en")}`
      : `The matrix as given; ${counted(total, "step")} to go`;
    part("place").textContent = this.slider.ariaValueText + (skipped ? `; ${counted(skipped, "step")} left out` : "");
    part("step").replaceChildren(...(taken ? describe(steps[taken - 1]) : []));
    this.figure.update();
  }

  play() {
    const last = this.trace.steps.length;
    if (this.slider.valueAsNumber === last) this.go(0);
    part("play").textContent = "Pause";
    const pace = Math.min(Math.max(12_000 / last, 40), 600);
    this.timer = setInterval(() => {
      this.go(this.slider.valueAsNumber + 1);
      if (this.slider.valueAsNumber === last) this.pause();
    }, pace);
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    part("play").textContent = "Play";
  }

  /**
   * Steps that have only values show them in the plane.
   * @param {number} width
   * @param {Step[]} taken
   */
  drawEstimates(width, taken) {
    const estimates = taken.flatMap(({ eigenvalue }) => eigenvalue ?? []);
    return drawPlane(width, estimates, { selected: estimates.at(-1), region: this.region });
  }

  /**
   * A step without a picture, such as a deflation, keeps that of the one before.
   * @param {number} width
   */
  draw(width) {
    const taken = this.trace.steps.slice(0, this.slider.valueAsNumber);
    const shown = taken.findLast((step) => step.matrix || step.vector || step.phase === "bisect");
    if (taken.length === 0) return this.given && drawHeatMap(width, this.given);
    if (!shown) return this.drawEstimates(width, taken);
    if (shown.matrix) return drawHeatMap(width, shown.matrix, taken[taken.length - 1]);
    if (!shown.vector) return drawBrackets(width, taken);
    const { re, im } = shown.vector;
    if (shown.phase !== "roots") return drawShape(width, shown.vector, this.labels);
    return drawPlane(
      width,
      re.map((x, i) => ({ re: x, im: im?.[i] ?? 0 })),
    );
  }
}
