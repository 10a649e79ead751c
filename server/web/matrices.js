// The matrices of a problem: A; A and B; or the coefficients of a polynomial.
/** @import { Fields, Kind, Problem, Setup, Source } from "./types.js" */
import { button, find, part } from "./dom.js";
import { Editor, matrixField } from "./editor.js";
import { superscript } from "./numbers.js";

/** @param {Source} like */
function identity(like) {
  const length = Array.isArray(like) ? like.length : 3;
  return Array.from({ length }, (_, i) => Array.from({ length }, (_, j) => (i === j ? "1" : "")));
}

/**
 * @param {Kind} kind
 * @param {number} index
 * @param {number} count
 */
function title(kind, index, count) {
  const degree = count - 1 - index;
  if (kind !== "polynomial") return `Matrix ${"AB"[index]}`;
  return degree === 0 ? "Constant term" : `Coefficient of λ${degree > 1 ? superscript(degree) : ""}`;
}

/**
 * @param {Setup} setup
 * @returns {Fields}
 */
export function matrixFields({ kind, matrices }) {
  const [matrix, b] = matrices.map(matrixField);
  return kind === "polynomial" ? { matrix_polynomial: matrices.map(matrixField) } : b ? { matrix, b } : { matrix };
}

export class Matrices {
  /** @type {Kind} */
  kind = "standard";
  /** @type {Editor[]} */
  editors = [];
  /** B, kept while the problem has none. @type {Source | undefined} */
  spare;

  /** @param {(whole: boolean) => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.select = find("kind", HTMLSelectElement);
    this.select.addEventListener("change", () => this.convert(/** @type {Kind} */ (this.select.value)));
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => this.drop(event));
    this.lower = button("Lower the degree", () => this.reshape("polynomial", this.sources().slice(1)));
    const raise = () => this.reshape("polynomial", [identity(this.sources()[0]), ...this.sources()]);
    part("degree").append(button("Raise the degree", raise), this.lower);
  }

  /**
   * Files go to the matrices in turn, from the one that they were dropped on. Two make a pencil.
   * @param {DragEvent} event
   */
  drop(event) {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    const sources = this.sources();
    const under = this.editors.findIndex(({ element }) => event.composedPath().includes(element));
    sources.splice(files.length < sources.length ? Math.max(under, 0) : 0, files.length, ...files);
    const polynomial = this.kind === "polynomial" || sources.length > 2;
    this.show(polynomial ? "polynomial" : sources.length === 2 ? "pencil" : "standard", sources);
    this.changed(true);
  }

  sources() {
    return this.editors.map((editor) => editor.source);
  }

  /**
   * @param {Kind} kind
   * @param {Source[]} sources
   */
  show(kind, sources) {
    this.select.value = this.kind = kind;
    this.editors = sources.map((source, k) => new Editor(title(kind, k, sources.length), source, this.changed));
    part("editors").replaceChildren(...this.editors.map((editor) => editor.element));
    part("degree").hidden = kind !== "polynomial";
    this.lower.disabled = sources.length <= 2;
  }

  /**
   * @param {Kind} kind
   * @param {Source[]} sources
   */
  reshape(kind, sources) {
    this.show(kind, sources);
    this.changed(false);
  }

  /**
   * A stays the stiffness matrix and B the mass matrix, wherever the new kind puts them.
   * @param {Kind} kind
   */
  convert(kind) {
    const old = this.sources();
    const [a, given] = this.kind === "polynomial" ? [old[old.length - 1], old[0]] : old;
    this.spare = given ?? this.spare;
    const b = this.spare ?? identity(a);
    const damping = identity(a).map((cells) => cells.map(() => ""));
    this.reshape(kind, { standard: [a], pencil: [a, b], polynomial: [b, damping, a] }[kind]);
  }

  /** @param {Problem} problem */
  locate(problem) {
    const [, field, ...rest] = (problem.pointer ?? "").split("/");
    const place = rest.map(Number);
    const index = field === "matrix_polynomial" ? place.shift() : ["matrix", "b"].indexOf(field);
    return this.editors[index ?? -1]?.locate(place, problem);
  }
}
