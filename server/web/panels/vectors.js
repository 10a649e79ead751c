// The eigenvectors: small ones as columns of numbers, and the one that is picked as a shape.
/** @import { Eigensystem, Vector } from "./types.js" */
import { button, html, part, row, table } from "./dom.js";
import { numbered } from "./numbering.js";
import { complex, roundingLevel, subscript, zeroedWithin } from "./numbers.js";
import { Figure } from "./plot.js";
import { drawShape, drawThumbnail } from "./shape.js";

const THUMBNAILS = 6;
const MOST_COMPONENTS = 200;
const LARGEST_TABLE = 12; // rows and columns, of all vectors at once
const SHOWN_DIGITS = 6;
const WORST_CONDITION = 1e6; // past it a bound is so wide that true values lie within it too

/**
 * An eigenvalue as it is to be read: zero where it is zero within its bound.
 * @param {Eigensystem} result
 * @param {number} index
 */
export function valueOf({ eigenvalues, converged }, index) {
  const { error_bound, radius, condition, multiplicity } = eigenvalues[index];
  const isExact = multiplicity !== undefined;
  const isTight = converged && condition !== null && (condition ?? 1) < WORST_CONDITION;
  return zeroedWithin(eigenvalues[index], isTight && !isExact ? (error_bound ?? radius ?? 0) : 0);
}

/**
 * A vector is off by about its value's bound over the gap to the next value. Digits that are shown are never dropped.
 * @param {Eigensystem} result
 * @param {number} index
 * @param {Vector} vector
 */
function componentsOf({ eigenvalues, order }, index, { re, im }) {
  const own = eigenvalues[index];
  const bound = own.error_bound ?? 0;
  const distances = eigenvalues.map((z) => Math.hypot((z.re ?? 0) - (own.re ?? 0), (z.im ?? 0) - (own.im ?? 0)));
  const gap = distances.reduce(
    (least, distance) => (distance > 2 * bound ? Math.min(least, distance) : least),
    Infinity,
  );
  const largest = re.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const level = roundingLevel(order, largest) + largest * Math.min(bound / gap, 10 ** -(SHOWN_DIGITS + 2));
  return re.slice(0, MOST_COMPONENTS).map((x, i) => zeroedWithin({ re: x, im: im?.[i] ?? 0 }, level));
}

/**
 * @param {Eigensystem} result
 * @param {Vector[]} vectors
 */
function columnsOf(result, vectors) {
  const columns = vectors.map((vector, j) => componentsOf(result, j, vector));
  const digits = vectors.some(({ im }) => im) ? SHOWN_DIGITS - 2 : SHOWN_DIGITS;
  const headings = vectors.map((_, j) => `λ${subscript(numbered(j))} = ${complex(valueOf(result, j), digits)}`);
  const rows = columns[0].map((_, i) =>
    row(result.labels?.[i] ?? String(numbered(i)), ...columns.map((column) => complex(column[i], digits))),
  );
  return table("Eigenvectors", ["Row", ...headings], rows);
}

export class Vectors {
  /** @type {Eigensystem | undefined} */
  result;
  picked = -1;

  shape = new Figure(part("shape"), (width) => {
    const vector = this.result?.eigenvectors?.[this.picked];
    return vector && drawShape(width, vector, this.result?.labels);
  });

  /** @param {(index: number) => void} chosen */
  constructor(chosen) {
    this.chosen = chosen;
    part("all-vectors").addEventListener("click", ({ target }) => {
      if (target instanceof HTMLTableCellElement && target.cellIndex > 0) chosen(target.cellIndex - 1);
    });
  }

  /** @param {Eigensystem} [result] */
  show(result) {
    const vectors = result?.eigenvectors ?? [];
    const small = result && vectors.length > 0 && Math.max(result.order, vectors.length) <= LARGEST_TABLE;
    this.result = result;
    this.picked = -1;
    part("vectors").hidden = vectors.length === 0;
    part("columns").hidden = !small;
    part("columns").classList.toggle(
      "wide",
      vectors.length > 3 || Boolean(result?.eigenvalues[0]?.motion) || vectors.some(({ im }) => im),
    );
    part("all-vectors").replaceChildren(small ? columnsOf(result, vectors) : "");
  }

  /** @param {number} index */
  pick(index) {
    const { result, picked: before } = this;
    if (!result) return;
    this.picked = index;
    if (Math.floor(index / THUMBNAILS) !== Math.floor(before / THUMBNAILS))
      this.showThumbnails(result, index - (index % THUMBNAILS));
    for (const thumbnail of part("thumbnails").querySelectorAll("button"))
      thumbnail.ariaPressed = String(Number(thumbnail.value) === index);
    for (const cell of part("all-vectors").querySelectorAll("td"))
      cell.classList.toggle("chosen", cell.cellIndex === index + 1);
    this.showPicked(result);
  }

  /**
   * @param {Eigensystem} result
   * @param {number} first
   */
  showThumbnails({ eigenvectors = [] }, first) {
    const thumbnails = eigenvectors.slice(first, first + THUMBNAILS).map((vector, k) => {
      const value = first + k;
      const attributes = { value, "aria-label": `Eigenvector ${numbered(value)}` };
      const thumbnail = button(String(numbered(value)), () => this.chosen(value), attributes);
      thumbnail.prepend(drawThumbnail(vector));
      return thumbnail;
    });
    part("thumbnails").replaceChildren(...thumbnails);
  }

  /** @param {Eigensystem} result */
  showPicked(result) {
    const { picked } = this;
    const [right, left] = [result.eigenvectors?.[picked], result.left_eigenvectors?.[picked]];
    part("about-vector").textContent = right ? `λ = ${complex(valueOf(result, picked))}` : "It was not asked for.";
    const columns = [right, left].flatMap((vector) => (vector ? [componentsOf(result, picked, vector)] : []));
    const rows = (columns[0] ?? []).map((_, i) =>
      row(result.labels?.[i] ?? String(numbered(i)), ...columns.map((column) => complex(column[i], 10))),
    );
    const more = right && right.re.length > rows.length;
    part("components").replaceChildren(
      table("Components", ["Component", ...(left ? ["Right", "Left"] : ["Value"])], rows),
      more ? html("small", {}, `The first ${MOST_COMPONENTS}. A download has them all.`) : "",
    );
    this.shape.update();
  }
}
