// The matrices of a problem: A; A and B; the coefficients of a polynomial; or terms, each with its function.
/** @import { Fields, Kind, Problem, Setup, Source } from "./types.js" */
import { button, find, html, part } from "./dom.js";
import { Editor, matrixField } from "./editor.js";
import { numbered } from "./numbering.js";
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
  if (kind === "nonlinear") return `Term ${numbered(index)}`;
  if (kind !== "polynomial") return `Matrix ${"AB"[index]}`;
  return degree === 0 ? "Constant term" : `Coefficient of λ${degree > 1 ? superscript(degree) : ""}`;
}

/**
 * @param {Setup} setup
 * @returns {Fields}
 */
export function matrixFields({ kind, matrices, functions = [] }) {
  const all = matrices.map(matrixField);
  if (kind === "nonlinear") return { nonlinear: all, function: functions.map((text) => text.trim() || "1") };
  return kind === "polynomial"
    ? { matrix_polynomial: all }
    : all[1]
      ? { matrix: all[0], b: all[1] }
      : { matrix: all[0] };
}

export class Matrices {
  /** @type {Kind} */
  kind = "standard";
  /** @type {Editor[]} */
  editors = [];
  /** Of a nonlinear problem. @type {HTMLInputElement[]} */
  boxes = [];
  /** B, kept while the problem has none. @type {Source | undefined} */
  spare;

  /** @param {(whole: boolean) => void} changed */
  constructor(changed) {
    this.changed = changed;
    this.select = find("kind", HTMLSelectElement);
    this.select.addEventListener("change", () => this.convert(/** @type {Kind} */ (this.select.value)));
    this.more = button("", () => this.changeCount(1));
    this.fewer = button("", () => this.changeCount(-1));
    part("degree").append(this.more, this.fewer);
  }

  sources() {
    return this.editors.map((editor) => editor.source);
  }

  functions() {
    return this.kind === "nonlinear" ? this.boxes.map(({ value }) => value) : undefined;
  }

  /**
   * @param {Editor} editor
   * @param {string} value
   */
  functionBox({ name, body }, value) {
    const attributes = { value, placeholder: "1", autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
    const box = html("input", { ...attributes, "aria-label": `${name}, function of z` });
    box.addEventListener("input", () => this.changed(false));
    body.before(html("div", { class: "function" }, box, "times"));
    return box;
  }

  /**
   * @param {Kind} kind
   * @param {Source[]} sources
   * @param {string[]} [functions]
   */
  show(kind, sources, functions = this.functions()) {
    const hasTerms = kind === "nonlinear";
    this.select.value = this.kind = kind;
    this.editors = sources.map((source, k) => new Editor(title(kind, k, sources.length), source, this.changed));
    this.boxes = hasTerms ? this.editors.map((editor, k) => this.functionBox(editor, functions?.[k] ?? "")) : [];
    part("editors").replaceChildren(...this.editors.map((editor) => editor.element));
    part("degree").hidden = kind !== "polynomial" && !hasTerms;
    this.more.textContent = hasTerms ? "Add a term" : "Raise the degree";
    this.fewer.textContent = hasTerms ? "Remove the last" : "Lower the degree";
    this.fewer.disabled = sources.length <= (hasTerms ? 1 : 2);
  }

  /**
   * A polynomial grows at its head, and a sum of terms at its end.
   * @param {1 | -1} change
   */
  changeCount(change) {
    const old = this.sources();
    if (this.kind === "nonlinear") this.show(this.kind, change > 0 ? [...old, identity(old[0])] : old.slice(0, -1));
    else this.show(this.kind, change > 0 ? [identity(old[0]), ...old] : old.slice(1));
    this.changed(false);
  }

  /**
   * A stays the stiffness matrix and B the mass matrix, wherever the new kind puts them.
   * @param {Kind} kind
   */
  convert(kind) {
    const old = this.sources();
    const wasPolynomial = this.kind === "polynomial";
    const [a, given] = wasPolynomial ? [old[old.length - 1], old[0]] : old;
    this.spare = given ?? this.spare;
    const b = this.spare ?? identity(a);
    const damping = identity(a).map((cells) => cells.map(() => ""));
    const terms = wasPolynomial ? old.toReversed() : [a, b];
    const functions = wasPolynomial ? terms.map((_, k) => (k > 1 ? `z^${k}` : ["1", "z"][k])) : ["1", "-z"];
    this.show(kind, { standard: [a], pencil: [a, b], polynomial: [b, damping, a], nonlinear: terms }[kind], functions);
    this.changed(false);
  }

  /** @param {Problem} problem */
  locate(problem) {
    const [, field, ...rest] = (problem.pointer ?? "").split("/");
    const place = rest.filter((step) => step !== "matrix").map(Number);
    const index = ["matrix_polynomial", "nonlinear"].includes(field) ? place.shift() : ["matrix", "b"].indexOf(field);
    const box = rest[1] === "function" && this.boxes[index ?? -1];
    if (!box) return this.editors[index ?? -1]?.locate(place, problem);
    const start = box.value.search(/\S|$/) + (problem.column ?? 1) - 1;
    box.setSelectionRange(start, start + 1);
    return box;
  }
}
