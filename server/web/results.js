// The eigenvalues as a table and in the plane, and the vector of the one that is picked.
/** @import { Analysis, Eigensystem, Eigenvalue } from "./types.js" */
import { button, find, html, part, row, table } from "./dom.js";
import { complex, real } from "./numbers.js";
import { drawPlane } from "./plane.js";
import { Figure } from "./plot.js";
import { showPolynomial } from "./polynomial.js";
import { drawShape, drawThumbnail } from "./shape.js";

const PAGE = 50;
const THUMBNAILS = 6;
const MOST_COMPONENTS = 200;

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
  discs = find("discs", HTMLSelectElement);

  plane = new Figure(part("plane"), (width) => {
    const values = this.result?.eigenvalues ?? [];
    const side = this.discs.value === "rows" || this.discs.value === "columns" ? this.discs.value : undefined;
    return drawPlane(width, values, {
      discs: side && this.analysis?.gershgorin[side].discs,
      selected: values[this.picked],
    });
  });

  shape = new Figure(part("shape"), (width) => {
    const vector = this.result?.eigenvectors?.[this.picked];
    return vector && drawShape(width, vector, this.result?.labels);
  });

  constructor() {
    this.discs.addEventListener("change", () => this.plane.update());
  }

  /** @param {Eigensystem} [result] */
  show(result) {
    this.result = result;
    this.showDiscs(undefined);
    part("values").hidden = part("actions").hidden = !result;
    part("spectrum").hidden = !result?.eigenvalues.some(({ infinite }) => !infinite);
    part("vectors").hidden = !result?.eigenvectors?.length;
    part("polynomial").hidden = !result?.characteristic_polynomial;
    if (result?.characteristic_polynomial)
      part("formula").replaceChildren(...showPolynomial(result.characteristic_polynomial));
    part("warnings").replaceChildren(
      ...(result?.warnings ?? []).map(({ code, message }) =>
        html("p", { class: "notice warning" }, html("b", {}, code), " ", message),
      ),
    );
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
    /** @param {number} size */
    const leaves = (size) => anew || Math.floor(index / size) !== Math.floor(before / size);
    if (leaves(PAGE)) this.showPage(result, index - (index % PAGE));
    if (leaves(THUMBNAILS)) this.showThumbnails(result, index - (index % THUMBNAILS));
    for (const radio of part("table").querySelectorAll("input")) radio.checked = Number(radio.value) === index;
    for (const thumbnail of part("thumbnails").querySelectorAll("button"))
      thumbnail.ariaPressed = String(Number(thumbnail.value) === index);
    this.showVector(result);
    this.plane.update();
  }

  /**
   * @param {Eigensystem} result
   * @param {number} first
   */
  showPage({ eigenvalues }, first) {
    const measures = MEASURES.filter(([name]) => eigenvalues.some((value) => name in value));
    const digits = eigenvalues.some(({ im }) => im) ? (part("table").clientWidth < 400 ? 5 : 9) : 15;
    const rows = eigenvalues.slice(first, first + PAGE).map((value, k) => {
      const index = first + k;
      const radio = html("input", { type: "radio", name: "picked", value: index, "aria-label": `Eigenvalue ${index}` });
      const cells = measures.map(([name]) => (name in value ? real(value[name], 2) : ""));
      const line = row(
        html("label", {}, radio, String(index)),
        complex(value, digits).replace(/^(?!−)/, "\u00a0"),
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

  /**
   * @param {Eigensystem} result
   * @param {number} first
   */
  showThumbnails({ eigenvectors = [] }, first) {
    const thumbnails = eigenvectors.slice(first, first + THUMBNAILS).map((vector, k) => {
      const value = first + k;
      const thumbnail = button(String(value), () => this.pick(value), { value, "aria-label": `Eigenvector ${value}` });
      thumbnail.prepend(drawThumbnail(vector));
      return thumbnail;
    });
    part("thumbnails").replaceChildren(...thumbnails);
  }

  /** @param {Eigensystem} result */
  showVector({ eigenvalues, eigenvectors, left_eigenvectors, labels }) {
    const [right, left] = [eigenvectors?.[this.picked], left_eigenvectors?.[this.picked]];
    part("about-vector").textContent = right ? `λ = ${complex(eigenvalues[this.picked])}` : "It was not asked for.";
    const vectors = [right, left].filter((vector) => vector !== undefined);
    const rows = (right?.re.slice(0, MOST_COMPONENTS) ?? []).map((_, i) =>
      row(labels?.[i] ?? String(i), ...vectors.map(({ re, im }) => complex({ re: re[i], im: im?.[i] ?? 0 }, 10))),
    );
    const more = right && right.re.length > rows.length;
    part("components").replaceChildren(
      table("Components", ["Component", ...(left ? ["Right", "Left"] : ["Value"])], rows),
      more ? html("small", {}, `The first ${MOST_COMPONENTS}. A download has them all.`) : "",
    );
    this.shape.update();
  }
}
