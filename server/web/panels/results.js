// The eigenvalues as a table and in the plane, and which of them is picked.
/** @import { Analysis, Answer, Eigensystem, Eigenvalue } from "./types.js" */
import { button, find, html, part, row, table } from "./dom.js";
import { directionsOf } from "./masses.js";
import { Motion } from "./motion.js";
import { numbered } from "./numbering.js";
import { complex, real } from "./numbers.js";
import { drawPlane } from "./plane.js";
import { Figure } from "./plot.js";
import { showPolynomial } from "./polynomial.js";
import { Vectors, valueOf } from "./vectors.js";

const PAGE = 50;

/** @type {["residual" | "error_bound" | "condition" | "radius" | `${"" | "geometric_"}multiplicity`, string][]} */
const MEASURES = [
  ["residual", "Residual"],
  ["error_bound", "Error bound"],
  ["condition", "Condition"],
  ["radius", "Proven radius"],
  ["multiplicity", "Multiplicity"],
  ["geometric_multiplicity", "Vectors"],
];

/**
 * The headings of a mode's columns, and what stands in them.
 * @param {Eigensystem} result
 * @returns {[string, (mode: Eigenvalue) => string][]}
 */
function columnsOfModes(result) {
  const [first] = result.eigenvalues;
  /** @type {(value: number | null | undefined, digits: number) => string} */
  const text = (value, digits) => (typeof value === "number" ? real(value, digits) : "–");
  /** @type {(share: number | null | undefined) => string} */
  const percent = (share) => (typeof share === "number" ? `${(100 * share).toFixed(2).replace("-", "−")} %` : "–");
  /** @type {([string, (mode: Eigenvalue) => string] | false)[]} */
  const columns = [
    ["Frequency (Hz)", ({ frequency }) => text(frequency, 7)],
    ["Period (s)", ({ period }) => text(period, 5)],
    "damping_ratio" in first && ["Damping", ({ damping_ratio }) => percent(damping_ratio)],
    "damping_ratio" in first && ["Damped (Hz)", ({ damped_frequency }) => text(damped_frequency, 7)],
    result.eigenvalues.some(({ motion }) => motion !== "oscillating") && ["Motion", ({ motion = "" }) => motion],
  ];
  directionsOf(result).forEach((name, k) =>
    columns.push([`Mass ${name}`, (mode) => percent(mode.effective_mass?.[k])]),
  );
  return first.motion ? columns.filter((column) => column !== false) : [];
}

export class Results {
  /** @type {Eigensystem | undefined} */
  result;
  /** @type {Analysis | undefined} */
  analysis;
  picked = 0;
  measures = MEASURES;
  discs = find("discs", HTMLSelectElement);

  plane = new Figure(part("plane"), (width) => {
    const values = this.result?.eigenvalues ?? [];
    const side = this.discs.value === "rows" || this.discs.value === "columns" ? this.discs.value : undefined;
    return drawPlane(width, values, {
      discs: side && this.analysis?.gershgorin[side].discs,
      selected: values[this.picked],
      region: this.result?.disc,
    });
  });

  vectors = new Vectors((index) => this.pick(index));

  motion = new Motion();

  constructor() {
    this.discs.addEventListener("change", () => this.plane.update());
  }

  /** @param {Answer} [answer] */
  show(answer) {
    const { result, analysis, exact, setup } = answer ?? {};
    const repeats = exact && result?.characteristic_polynomial?.exact;
    const polynomial = repeats ? undefined : result?.characteristic_polynomial;
    this.result = result;
    this.measures = MEASURES.filter(([name]) => name !== "condition" || setup?.options.error_bounds);
    this.showDiscs(analysis);
    this.vectors.show(result);
    part("values").hidden = !result;
    this.motion.show(result, answer?.model?.mesh);
    const modes = result?.eigenvalues[0]?.motion !== undefined;
    const points = modes
      ? result?.eigenvalues[0].damped_frequency !== undefined
      : result?.eigenvalues.some((z) => !z.infinite);
    part("values").classList.toggle("wide", modes);
    part("values-title").textContent = modes ? "Modes" : "Eigenvalues";
    part("spectrum").hidden = !answer?.counts && !result?.disc && !points;
    part("polynomial").hidden = !polynomial;
    if (polynomial) part("formula").replaceChildren(...showPolynomial(polynomial));
    if (result) this.pick(0, true);
  }

  /** @param {Analysis} [analysis] */
  showDiscs(analysis) {
    this.analysis = analysis;
    part("discs-choice").hidden = !analysis;
    this.plane.update();
  }

  /**
   * @param {number} index
   * @param {boolean} [anew]
   */
  pick(index, anew = false) {
    const { result, picked: before } = this;
    if (!result) return;
    this.picked = index;
    if (anew || Math.floor(index / PAGE) !== Math.floor(before / PAGE)) this.showPage(result, index - (index % PAGE));
    for (const radio of part("table").querySelectorAll("input")) radio.checked = Number(radio.value) === index;
    this.vectors.pick(index);
    if (index < result.eigenvalues.length) this.motion.pick(index);
    this.plane.update();
  }

  /**
   * @param {Eigensystem} result
   * @param {number} first
   */
  showPage(result, first) {
    const { eigenvalues } = result;
    const measures = this.measures.filter(([name]) => eigenvalues.some((value) => name in value));
    const ofModes = eigenvalues.length ? columnsOfModes(result) : [];
    const digits = ofModes.length
      ? 7
      : eigenvalues.some(({ im }) => im)
        ? part("table").clientWidth < 400
          ? 5
          : 9
        : 15;
    const rows = eigenvalues.slice(first, first + PAGE).map((value, k) => {
      const index = first + k;
      const label = `Eigenvalue ${numbered(index)}`;
      const radio = html("input", { type: "radio", name: "picked", value: index, "aria-label": label });
      const cells = measures.map(([name]) => (name in value ? real(value[name], 2) : ""));
      const line = row(
        html("label", {}, radio, String(numbered(index))),
        ...ofModes.map(([, cell]) => cell(value)),
        complex(valueOf(result, index), digits).replace(/^(?!−)/, "\u00a0"),
        ...cells,
      );
      line.title = complex(value, 17);
      line.addEventListener("click", () => this.pick(index));
      return line;
    });
    const headings = [
      "Index",
      ...ofModes.map(([heading]) => heading),
      "Eigenvalue",
      ...measures.map(([, heading]) => heading),
    ];
    part("table").replaceChildren(rows.length ? table("Eigenvalues", headings, rows) : "None lies in that range.");

    /** @type {(text: string, to: number) => HTMLElement} */
    const turn = (text, to) => {
      const go = () => {
        this.pick(to);
        part("table").querySelector("input")?.focus();
      };
      return button(text, go, { disabled: to < 0 || to >= eigenvalues.length || to === first });
    };
    const lastPage = eigenvalues.length - 1 - ((eigenvalues.length - 1) % PAGE);
    part("pages").hidden = eigenvalues.length <= PAGE;
    part("pages").replaceChildren(
      turn("First", 0),
      turn("Previous", first - PAGE),
      turn("Next", first + PAGE),
      turn("Last", lastPage),
    );
  }
}
