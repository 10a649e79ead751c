// The eigenvalues as a table and in the plane, and which of them is picked.
/** @import { Analysis, Answer, Eigensystem, Eigenvalue } from "./types.js" */
import { button, find, html, part, row, table } from "./dom.js";
import { numbered } from "./numbering.js";
import { complex, real } from "./numbers.js";
import { drawPlane } from "./plane.js";
import { Figure } from "./plot.js";
import { showPolynomial } from "./polynomial.js";
import { Vectors, valueOf } from "./vectors.js";

const PAGE = 50;

/** @type {[Exclude<keyof Eigenvalue, "infinite">, string][]} */
const MEASURES = [
  ["residual", "Residual"],
  ["error_bound", "Error bound"],
  ["condition", "Condition"],
  ["radius", "Proven radius"],
  ["multiplicity", "Multiplicity"],
  ["geometric_multiplicity", "Vectors"],
];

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
    });
  });

  vectors = new Vectors((index) => this.pick(index));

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
    part("spectrum").hidden = !answer?.counts && !result?.eigenvalues.some(({ infinite }) => !infinite);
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
    this.plane.update();
  }

  /**
   * @param {Eigensystem} result
   * @param {number} first
   */
  showPage(result, first) {
    const { eigenvalues } = result;
    const measures = this.measures.filter(([name]) => eigenvalues.some((value) => name in value));
    const digits = eigenvalues.some(({ im }) => im) ? (part("table").clientWidth < 400 ? 5 : 9) : 15;
    const rows = eigenvalues.slice(first, first + PAGE).map((value, k) => {
      const index = first + k;
      const label = `Eigenvalue ${numbered(index)}`;
      const radio = html("input", { type: "radio", name: "picked", value: index, "aria-label": label });
      const cells = measures.map(([name]) => (name in value ? real(value[name], 2) : ""));
      const line = row(
        html("label", {}, radio, String(numbered(index))),
        complex(valueOf(result, index), digits).replace(/^(?!−)/, "\u00a0"),
        ...cells,
      );
      line.title = complex(value, 17);
      line.addEventListener("click", () => this.pick(index));
      return line;
    });
    const headings = ["Index", "Eigenvalue", ...measures.map(([, heading]) => heading)];
    part("table").replaceChildren(rows.length ? table("Eigenvalues", headings, rows) : "None lies in the interval.");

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
