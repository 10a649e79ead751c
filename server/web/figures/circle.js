// What a real 2 × 2 matrix does: x on the unit circle, and Ax on its image. Where the two line up, x is an eigenvector.
/** @import { Answer } from "./types.js" */
import { find, part, svg } from "./dom.js";
import { math, matrix, mi, mn, mo } from "./mathml.js";
import { real, roundingLevel } from "./numbers.js";
import { Figure, canvas, polyline } from "./plot.js";

/** @typedef {[number, number]} Point */

const HEIGHT = 300;
const SNAP = 3; // degrees within which a drag settles on an eigenvector
const LEAST_REACH = 0.5; // of the image, in radii; beyond these it is drawn to another scale
const MOST_REACH = 2.5;
const ROUND = Array.from({ length: 121 }, (_, k) => 3 * k);

/** @type {(degrees: number) => Point} */
const unit = (degrees) => [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
/** @type {(point: number[]) => number} */
const angleOf = ([x, y]) => ((Math.atan2(y, x) * 180) / Math.PI + 360) % 360;

/**
 * @param {Point} from
 * @param {Point} to
 */
function arrow(from, to) {
  const angle = angleOf([to[0] - from[0], to[1] - from[1]]);
  const length = Math.min(10, Math.hypot(to[0] - from[0], to[1] - from[1]));
  /** @type {(turn: number) => Point} */
  const barb = (turn) => [to[0] - length * unit(angle + turn)[0], to[1] - length * unit(angle + turn)[1]];
  return `${polyline([from, to])}${polyline([to, barb(20), barb(-20)])}Z`;
}

export class Circle {
  a = [
    [0, 0],
    [0, 0],
  ];
  /** Of the real eigenvectors, both ways. @type {number[]} */
  directions = [];
  hasComplexValues = false;
  slider = find("angle", HTMLInputElement);
  figure = new Figure(part("circle"), (width) => this.draw(width));

  constructor() {
    const box = part("circle");
    box.addEventListener("pointerdown", (event) => {
      box.setPointerCapture(event.pointerId);
      this.follow(event);
    });
    box.addEventListener("pointermove", (event) => box.hasPointerCapture(event.pointerId) && this.follow(event));
    this.slider.addEventListener("input", () => this.turnTo(this.slider.valueAsNumber, SNAP * 0.6));
  }

  /** @param {Answer} [answer] */
  show(answer) {
    const { result, analysis } = answer ?? {};
    const given = analysis?.order === 2 && !analysis.matrix?.im ? analysis.matrix : undefined;
    part("action").hidden = !result || !given;
    if (!result || !given) return;
    this.a = given.re;
    this.hasComplexValues = result.eigenvalues.some((_, k) => result.eigenvectors?.[k]?.im);
    const vectors = result.converged && !this.hasComplexValues ? (result.eigenvectors ?? []) : [];
    this.directions = vectors.flatMap(({ re }) => [angleOf(re), (angleOf(re) + 180) % 360]);
    this.turnTo(this.slider.valueAsNumber, 0);
  }

  /** @param {PointerEvent} event */
  follow({ clientX, clientY }) {
    const { left, top, width } = part("circle").getBoundingClientRect();
    this.turnTo(angleOf([clientX - left - width / 2, top + HEIGHT / 2 - clientY]), SNAP);
  }

  /** @type {(x: Point) => Point} */
  times = ([x, y]) => [this.a[0][0] * x + this.a[0][1] * y, this.a[1][0] * x + this.a[1][1] * y];

  /** The length of the longest Ax. */
  reach() {
    return Math.max(...ROUND.map((angle) => Math.hypot(...this.times(unit(angle)))));
  }

  /** What Ax is multiplied by in the picture: a power of two that brings it near the circle. */
  zoom() {
    const reach = this.reach() || 1;
    return reach < LEAST_REACH || reach > MOST_REACH ? 2 ** (1 - Math.ceil(Math.log2(reach))) : 1;
  }

  /**
   * @param {number} wanted In degrees.
   * @param {number} snap
   */
  turnTo(wanted, snap) {
    const near = this.directions.find((angle) => Math.abs(((angle - wanted + 540) % 360) - 180) < snap);
    this.slider.valueAsNumber = near ?? wanted;
    this.slider.ariaValueText = `${Math.round(near ?? wanted)} degrees`;
    const x = unit(near ?? wanted);
    const image = this.times(x);
    /** @type {(value: number, size: number) => string} */
    const text = (value, size) => real(Math.abs(value) <= roundingLevel(2, size) ? 0 : value, 4);
    /** @type {(vector: Point, size: number) => Element} */
    const column = (vector, size) => matrix(vector.map((value) => [mn(text(value, size))]));
    part("image").replaceChildren(
      math(mi("x"), mo("="), column(x, 1)),
      math(mi("A"), mi("x"), mo("="), column(image, this.reach())),
    );
    const aligned = Math.abs(x[0] * image[1] - x[1] * image[0]) <= Math.sqrt(Number.EPSILON) * this.reach();
    const apart = this.hasComplexValues ? "The eigenvalues are complex: A turns every x." : "A turns this x.";
    const stretch = text(x[0] * image[0] + x[1] * image[1], this.reach());
    const scale = this.zoom() === 1 ? "" : ` Ax is drawn at ${real(this.zoom(), 3)} times its length.`;
    part("about-image").textContent = (aligned ? `x is an eigenvector: Ax = ${stretch} x.` : apart) + scale;
    this.figure.update();
  }

  /** @param {number} width */
  draw(width) {
    const zoom = this.zoom();
    const radius = (Math.min(width, HEIGHT) / 2 - 24) / Math.max(1, this.reach() * zoom);
    /** @type {(point: Point, scale?: number) => Point} */
    const at = ([x, y], scale = 1) => [width / 2 + radius * scale * x, HEIGHT / 2 - radius * scale * y];
    /** @type {(name: string, tip: Point, turn: number, style: string) => SVGElement} */
    const named = (name, tip, turn, style) => {
      const [dx, dy] = unit(angleOf([tip[0] - width / 2, tip[1] - HEIGHT / 2]) + turn);
      return svg(
        "g",
        { class: style },
        svg("path", { class: "arrow", d: arrow(at([0, 0]), tip) }),
        svg("text", { x: tip[0] + 19 * dx, y: tip[1] + 19 * dy + 5, "text-anchor": "middle" }, name),
      );
    };
    const x = unit(this.slider.valueAsNumber);
    const lines = this.directions.map((angle) => polyline([at([0, 0]), at(unit(angle), width / radius)]));
    const root = canvas("The unit circle with x, its image with Ax, and the eigenvectors' lines", width, HEIGHT);
    root.append(
      svg("path", { class: "rule", d: `M0 ${HEIGHT / 2}H${width}M${width / 2} 0V${HEIGHT}` }),
      svg("path", { class: "line thin series-2", d: lines.join("") }),
      svg("path", { class: "line thin series-0", d: polyline(ROUND.map((angle) => at(unit(angle)))) }),
      svg("path", { class: "line thin series-1", d: polyline(ROUND.map((a) => at(this.times(unit(a)), zoom))) }),
      named("Ax", at(this.times(x), zoom), -50, "series-1"),
      svg("circle", { class: "handle series-0", cx: at(x)[0], cy: at(x)[1], r: 13 }),
      named("x", at(x), 50, "series-0"),
    );
    return root;
  }
}
