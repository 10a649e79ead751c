// Steps through a trace.
/** @import { Eigensystem, Step } from "./types.js" */
import { find, html, part } from "./dom.js";
import { complex, counted, real } from "./numbers.js";
import { drawPlane } from "./plane.js";
import { Figure } from "./plot.js";
import { drawShape } from "./shape.js";
import { drawBrackets, drawHeatMap } from "./stages.js";

/**
 * Whatever fields the step has, so that one added to the API shows too.
 * @param {Step} step
 */
function describe(step) {
  const fields = Object.entries(step).filter(([name]) => name !== "matrix" && name !== "vector");
  /** @type {(value: unknown, digits: number) => string} */
  const text = (value, digits) => {
    if (Array.isArray(value)) return value.map((item) => text(item, digits)).join(", ") || "none";
    if (value && typeof value === "object") return complex(/** @type {{re: number, im: number}} */ (value), digits);
    return typeof value === "number" && !Number.isInteger(value) ? real(value, digits) : String(value);
  };
  return fields.map(([name, value]) =>
    html(
      "div",
      {},
      html("dt", {}, name),
      html("dd", {}, text(value, name === "error" ? 2 : step.phase === "bisect" ? 16 : 8)),
    ),
  );
}

export class Player {
  /** @type {Eigensystem | undefined} */
  result;
  /** @type {Step[]} */
  steps = [];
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

  /** @param {Eigensystem} [result] */
  show(result) {
    this.pause();
    this.result = result;
    this.steps = result?.trace?.steps ?? [];
    part("steps").hidden = this.steps.length === 0;
    this.slider.max = String(this.steps.length - 1);
    if (this.steps.length) this.go(0);
  }

  /** @param {number} wanted */
  go(wanted) {
    this.slider.valueAsNumber = wanted;
    const at = this.slider.valueAsNumber;
    const total = this.result?.trace?.total ?? 0;
    const skipped = total - this.steps.length;
    const place = `Step ${(at + 1 + (at >= this.steps.length / 2 ? skipped : 0)).toLocaleString("en")}`;
    this.slider.ariaValueText = `${place} of ${total.toLocaleString("en")}`;
    part("place").textContent = this.slider.ariaValueText + (skipped ? `; ${counted(skipped, "step")} left out` : "");
    part("step").replaceChildren(...describe(this.steps[at]));
    this.figure.update();
  }

  play() {
    const last = this.steps.length - 1;
    if (this.slider.valueAsNumber === last) this.go(0);
    part("play").textContent = "Pause";
    const pace = Math.min(Math.max(12_000 / this.steps.length, 40), 600);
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
   * A step without a picture, such as a deflation, keeps that of the one before.
   * @param {number} width
   */
  draw(width) {
    const at = this.slider.valueAsNumber;
    const shown = this.steps.slice(0, at + 1).findLast((step) => step.matrix || step.vector || step.phase === "bisect");
    if (shown?.matrix) return drawHeatMap(width, shown.matrix, this.steps[at]);
    if (shown?.phase === "bisect") return drawBrackets(width, this.steps.slice(0, at + 1));
    if (!shown?.vector) return undefined;
    const { re, im } = shown.vector;
    if (shown.phase !== "roots") return drawShape(width, shown.vector, this.result?.labels);
    return drawPlane(
      width,
      re.map((x, i) => ({ re: x, im: im?.[i] ?? 0 })),
    );
  }
}
