// The exact answer, as a textbook has it.
/** @import { Answer, Eigenspace, Exact } from "./types.js" */
/** @import { Client } from "./client.js" */
import { find, html, mathml, part, scroller } from "./dom.js";
import { breakable, formula, formulas, indexed, math, mi, mn, mo } from "./mathml.js";
import { numbered } from "./numbering.js";
import { copy } from "./share.js";
import { showError } from "./status.js";

const LARGEST_WORKED_ORDER = 10; // past it the steps take megabytes, and are left to the LaTeX
const SHOWN_DIGITS = 15;

const equals = () => mo("=");
const shifted = () => [mi("A"), mo("−"), mi("λ"), mi("I")];

/** @type {(label: string, ...parts: (Element | string)[]) => HTMLElement} */
const equations = (label, ...parts) => scroller(label, html("div", { class: "equations" }, ...parts));

/** @param {Exact} exact */
function polynomialOf({ polynomial, factored }) {
  const determinant = math(mi("det"), mo("("), mi("λ"), mi("I"), mo("−"), mi("A"), mo(")"), equals());
  const sum = html("span", { class: "sum" }, determinant, ...breakable(polynomial));
  const product = factored === polynomial ? [] : [math(equals(), formula(factored))];
  return equations("The characteristic polynomial", sum, ...product);
}

/**
 * @param {Eigenspace} space
 * @param {boolean} whole With all the digits, or with those that a double would have.
 */
function decimalOf({ value, decimal: { re, im } }, whole) {
  /** @param {string} text */
  const cut = (text) => (whole ? text : String(Number(Number(text).toPrecision(SHOWN_DIGITS)))).replaceAll("-", "−");
  const imaginary = `${im.startsWith("-") ? "−" : "+"} ${cut(im.replace(/^-/, ""))}i`;
  const ends = !/[xs]/.test(value) && Math.max(re.length, im.length) < SHOWN_DIGITS && !whole;
  return html("span", { class: "decimal" }, `${ends ? "=" : "≈"} ${cut(re)}${im === "0" ? "" : ` ${imaginary}`}`);
}

/** @param {Eigenspace} space */
function factsOf({ multiplicity, blocks }) {
  if (multiplicity === 1) return "";
  const sizes = `Jordan block${blocks.length > 1 ? "s" : ""} of size ${blocks.join(", ")}`;
  const dimension = `multiplicity ${multiplicity}, dimension ${blocks.length}`;
  return html("small", {}, blocks.length < multiplicity ? `${dimension}; ${sizes}` : dimension);
}

/** @param {Eigenspace} space */
function spanOf({ basis }) {
  const columns = basis.map((vector) => formulas(vector.map((entry) => [entry])));
  const listed = columns.flatMap((column, k) => (k ? [mo(","), column] : [column]));
  return math(mathml("mtext", { class: "word" }, "eigenspace: span"), ...listed);
}

/**
 * @param {Eigenspace} space
 * @param {number} index
 */
function valueOf(space, index) {
  return math(indexed("λ", numbered(index)), ...(space.root_of ? [] : [equals(), formula(space.value)]));
}

/**
 * The API calls a root without a closed form r1, r2 and so on. Here it is the eigenvalue with its number.
 * @param {Exact} exact
 * @returns {Exact}
 */
function withRootsRenamed(exact) {
  /** @param {string} name */
  const renamed = (name) => `x${numbered(exact.eigenspaces.findIndex(({ value }) => value === name))}`;
  return JSON.parse(JSON.stringify(exact).replace(/\br\d+\b/g, renamed));
}

/** @param {Exact} exact */
function jordanFormOf({ matrix, jordan }) {
  const inverse = mathml("msup", {}, mi("P"), mn("−1"));
  const whole = jordan.matrix.length === matrix.length;
  return equations(
    "The Jordan form",
    whole ? math(mi("A"), equals(), mi("P"), mi("J"), inverse) : math(mi("A"), mi("P"), equals(), mi("P"), mi("J")),
    "with",
    math(mi("P"), equals(), formulas(jordan.transform)),
    math(mi("J"), equals(), formulas(jordan.matrix)),
  );
}

/** @param {Exact} exact */
function stepsOf({ matrix, eigenspaces }) {
  const steps = eigenspaces.flatMap((space, k) => [
    html("p", {}, "For ", valueOf(space, k), ", reduce the rows, and take a vector for each column without a pivot."),
    equations(
      `Row reduction for eigenvalue ${numbered(k)}`,
      math(...shifted(), equals(), formulas(space.shifted)),
      math(mo("→"), formulas(space.echelon)),
      spanOf(space),
    ),
  ]);
  return [
    html("p", {}, "The eigenvalues are the roots of the characteristic polynomial of"),
    equations("The matrix", math(mi("A"), equals(), formulas(matrix))),
    ...steps,
  ];
}

/**
 * What it holds is made when it is first opened.
 * @param {string} title
 * @param {() => Element[]} contents
 */
function folded(title, contents) {
  const details = html("details", {}, html("summary", {}, title));
  details.addEventListener("toggle", () => details.append(html("div", { class: "worked" }, ...contents())), {
    once: true,
  });
  return details;
}

/**
 * Where a root has only a name, its vector is a column of long polynomials. Those wait until they are asked for.
 * @param {Exact} exact
 * @param {boolean} allDigits
 */
function typeset(exact, allDigits) {
  const named = exact.eigenspaces.some((space) => space.root_of);
  const values = exact.eigenspaces.map((space, k) => {
    const decimal = /[/xs]/.test(space.value) ? decimalOf(space, allDigits) : ""; // a fraction, a name or a root
    const value = html("div", { class: "value" }, valueOf(space, k), decimal, factsOf(space));
    return named ? value : equations(`Eigenvalue ${numbered(k)}`, value, spanOf(space));
  });
  const hasSteps = exact.matrix.length <= LARGEST_WORKED_ORDER && values.length > 0;
  return [
    polynomialOf(exact),
    html("div", { class: named ? "spaces named" : "spaces" }, ...values),
    named ? html("small", {}, "A root that square roots do not give stands in the formulas by its name.") : "",
    hasSteps && named ? folded("A = P J P⁻¹", () => [jordanFormOf(exact)]) : "",
    hasSteps && !named ? jordanFormOf(exact) : "",
    hasSteps ? folded("The steps by hand", () => stepsOf(exact)) : "",
  ];
}

export class ExactCard {
  /** @type {Answer["exact"]} */
  exact;

  /** @param {Client} client */
  constructor(client) {
    part("copy-latex").addEventListener("click", () => this.copyLatex(client).catch((error) => showError(error)));
  }

  /** @param {Client} client */
  async copyLatex(client) {
    if (!this.exact) return;
    const fields = { ...this.exact.fields, trace: "none", format: "latex" };
    const latex = await (await client.send(this.exact.path, { fields, accept: "*/*" })).text();
    part("about-latex").textContent = await copy(latex, find("latex", HTMLTextAreaElement));
  }

  /** @param {Answer} [answer] */
  show(answer) {
    this.exact = answer?.exact;
    part("exact").hidden = !this.exact;
    part("latex").hidden = true;
    part("about-latex").textContent = "";
    if (!this.exact) return;
    const { diagonalizable } = this.exact.answer;
    part("verdict").textContent = diagonalizable ? "Diagonalizable" : "Not diagonalizable";
    part("verdict").className = diagonalizable ? "badge good" : "badge warning";
    part("worked").replaceChildren(...typeset(withRootsRenamed(this.exact.answer), "digits" in this.exact.fields));
  }
}
