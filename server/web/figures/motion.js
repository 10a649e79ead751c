// A mode in motion: on the model's nodes if they are known, else along its unknowns.
/** @import { Eigensystem, Vector } from "./types.js" */
/** @import { Mesh } from "./mesh.js" */
import { find, part, svg } from "./dom.js";
import { placeOf } from "./mesh.js";
import { numbered } from "./numbering.js";
import { extent, real } from "./numbers.js";
import { Figure, canvas, dots, polyline } from "./plot.js";

/** A point at rest, and how far it moves at the phases 0 and 90°, all in the plane of the picture.
 * @typedef {{rest: number[], cosine: number[], sine: number[]}} Point */

const HEIGHT = 300;
const MARGIN = 16;
const PERIOD = 1800; // milliseconds, whatever the frequency
const SWING = 0.09; // of the model's size
const MOST_POINTS = 4000;
const MOST_EDGES = 12_000; // that a browser redraws smoothly
const DIRECTIONS = ["x", "y", "z", "about x", "about y", "about z"];

/** A solid is seen from above and in front, with z upwards. @type {(p: number[]) => number[]} */
const obliquely = ([x, y, z]) => [0.87 * x + 0.5 * y, 0.21 * x - 0.37 * y - 0.91 * z];
/** @type {(p: number[]) => number[]} */
const fromAbove = ([x, y]) => [x, -y];

/** @type {<T>(list: T[], most: number) => T[]} */
const thinned = (list, most) => list.filter((_, k) => k % Math.ceil(list.length / most) === 0);

/**
 * @param {Mesh} mesh
 * @param {Vector} vector
 * @param {ReturnType<typeof placeOf>[]} places
 * @param {number} only An axis, or −1 for all.
 * @returns {Map<string, Point>}
 */
function onNodes({ nodes }, { re, im }, places, only) {
  const moves = new Map([...nodes.keys()].map((node) => [node, { cosine: [0, 0, 0], sine: [0, 0, 0] }]));
  let largest = 0;
  places.forEach((place, i) => {
    const move = place && place.axis < 3 && moves.get(place.node);
    if (!move) return;
    largest = Math.max(largest, Math.hypot(re[i], im?.[i] ?? 0));
    if (only < 0 || only === place.axis) [move.cosine[place.axis], move.sine[place.axis]] = [re[i], -(im?.[i] ?? 0)];
  });
  const sides = [0, 1, 2].map((axis) => extent([...nodes.values()].map((p) => p[axis]))).map(([a, b]) => b - a);
  const seen = sides[2] === 0 && !places.some((place) => place?.axis === 2) ? fromAbove : obliquely;
  const scale = (SWING * Math.hypot(...sides)) / (largest || 1);
  /** @param {number[]} move */
  const scaled = (move) => seen(move).map((x) => scale * x);
  return new Map(
    [...moves].map(([node, { cosine, sine }]) => [
      node,
      { rest: seen(nodes.get(node) ?? []), cosine: scaled(cosine), sine: scaled(sine) },
    ]),
  );
}

/**
 * @param {Vector} vector
 * @param {number[]} rows
 * @param {number} aspect The width of the picture over its height.
 * @returns {Point[]}
 */
function inALine({ re, im }, rows, aspect) {
  const largest = re.reduce((most, x, i) => Math.max(most, Math.hypot(x, im?.[i] ?? 0)), 0) || 1;
  return thinned(rows, MOST_POINTS).map((i, k, { length }) => ({
    rest: [(2 * aspect * (k + 0.5)) / length, 0],
    cosine: [0, -re[i] / largest],
    sine: [0, (im?.[i] ?? 0) / largest],
  }));
}

export class Motion {
  /** @type {{result: Eigensystem, index: number, mesh?: Mesh} | undefined} */
  shown;
  /** @type {ReturnType<typeof placeOf>[]} */
  places = [];
  playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  /** Moves the picture to a phase. @type {(phase: number) => void} */
  pose = () => {};
  frame = 0;
  isInView = false;
  direction = find("direction", HTMLSelectElement);
  figure = new Figure(part("moving"), (width) => this.draw(width));

  constructor() {
    this.direction.addEventListener("change", () => this.figure.update());
    part("move").addEventListener("click", () => this.animate(!this.playing));
    new IntersectionObserver((changes) => {
      this.isInView = changes[changes.length - 1].isIntersecting;
      this.animate(this.playing);
    }).observe(part("moving"));
  }

  /**
   * @param {Eigensystem | undefined} result
   * @param {Mesh} [mesh]
   */
  show(result, mesh) {
    const moves = result?.eigenvalues[0]?.motion && result.eigenvectors?.length;
    this.shown = moves ? { result, index: 0, mesh } : undefined;
    part("motion").hidden = !moves;
    this.places = result?.labels?.map(placeOf) ?? [];
    const axes = [...new Set(this.places.flatMap((place) => place?.axis ?? []))].sort();
    const onMesh = this.places.some((place) => place && mesh?.nodes.has(place.node));
    if (this.shown && !onMesh) this.shown.mesh = undefined;
    const offered = axes
      .filter((axis) => !onMesh || axis < 3)
      .map((axis) => new Option(DIRECTIONS[axis], String(axis)));
    this.direction.replaceChildren(new Option("all", "-1"), ...offered);
    part("direction-choice").hidden = axes.length < 2;
    part("about-mesh").textContent = onMesh
      ? ""
      : mesh
        ? "The nodes' coordinates are of no use without labels such as 12.3 for the unknowns."
        : "Along the unknowns. Drop an .inp file, or a nodes.csv of node, x, y, z, to see the structure.";
  }

  /** @param {number} index */
  pick(index) {
    if (!this.shown) return;
    this.shown.index = index;
    const { frequency, motion } = this.shown.result.eigenvalues[index];
    const kind = motion === "oscillating" ? `${real(frequency)} Hz` : motion;
    part("about-motion").textContent = `Mode ${numbered(index)}: ${kind}`;
    if (!this.shown.mesh && this.direction.length > 2) this.direction.value = String(this.strongestAxis());
    this.figure.update();
  }

  /** Along the unknowns, all directions at once make a zigzag. */
  strongestAxis() {
    const { re = [], im } = this.shown?.result.eigenvectors?.[this.shown.index] ?? {};
    const sizes = [0, 0, 0];
    this.places.forEach(
      (place, i) => place && place.axis < 3 && (sizes[place.axis] += re[i] ** 2 + (im?.[i] ?? 0) ** 2),
    );
    return Math.max(...sizes) > 0 ? sizes.indexOf(Math.max(...sizes)) : -1;
  }

  /** @param {boolean} playing */
  animate(playing) {
    this.playing = playing;
    part("move").textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(this.frame);
    /** @param {number} time */
    const advance = (time) => {
      this.pose((2 * Math.PI * time) / PERIOD);
      this.frame = requestAnimationFrame(advance);
    };
    if (playing && this.isInView) this.frame = requestAnimationFrame(advance);
    else this.pose(0);
  }

  /**
   * @param {Vector} vector
   * @param {number} width
   * @returns {{points: Point[], strokes: Point[][]}}
   */
  figureOf(vector, width) {
    const only = Number(this.direction.value);
    const mesh = this.shown?.mesh;
    if (!mesh) {
      const rows = [...vector.re.keys()].filter((i) => only < 0 || this.places[i]?.axis === only);
      const points = inALine(vector, rows, (width - 2 * MARGIN) / (HEIGHT - 2 * MARGIN));
      return { points, strokes: [points] };
    }
    const nodes = onNodes(mesh, vector, this.places, only);
    const edges = mesh.edges.length <= MOST_EDGES ? mesh.edges : [];
    const strokes = edges.map((edge) => edge.flatMap((node) => nodes.get(node) ?? []));
    return { points: thinned([...nodes.values()], MOST_POINTS), strokes };
  }

  /** @param {number} width */
  draw(width) {
    const vector = this.shown?.result.eigenvectors?.[this.shown.index];
    if (!vector) return undefined;
    const { points, strokes } = this.figureOf(vector, width);
    const [across, up] = [0, 1].map((k) =>
      extent(points.flatMap((p) => [-1, 1].map((side) => p.rest[k] + side * Math.hypot(p.cosine[k], p.sine[k])))),
    );
    const room = Math.min((width - 2 * MARGIN) / (across[1] - across[0]), (HEIGHT - 2 * MARGIN) / (up[1] - up[0]));
    const scale = Number.isFinite(room) ? room : 1;
    const middle = [(across[0] + across[1]) / 2, (up[0] + up[1]) / 2];
    /** @type {(cosine: number, sine: number) => (p: Point) => [number, number]} */
    const at = (cosine, sine) => (p) => [
      width / 2 + scale * (p.rest[0] - middle[0] + cosine * p.cosine[0] + sine * p.sine[0]),
      HEIGHT / 2 + scale * (p.rest[1] - middle[1] + cosine * p.cosine[1] + sine * p.sine[1]),
    ];
    /** @param {ReturnType<typeof at>} place */
    const outline = (place) => strokes.map((stroke) => polyline(stroke.map(place))).join("");
    const hasDots = strokes.length === 0 || points.length <= 60;
    const lines = svg("path", { class: `line series-0 ${strokes.length > 200 ? "hair" : ""}` });
    const marks = svg("path", { class: "dots series-0", "stroke-width": points.length <= 60 ? 11 : 2.5 });
    this.pose = (phase) => {
      const place = at(Math.cos(phase), Math.sin(phase));
      lines.setAttribute("d", outline(place));
      marks.setAttribute("d", hasDots ? dots(points.map(place)) : "");
    };
    this.pose(0);
    const root = canvas("The mode in motion", width, HEIGHT);
    root.append(svg("path", { class: "at-rest", d: outline(at(0, 0)) }), lines, marks);
    return root;
  }
}
