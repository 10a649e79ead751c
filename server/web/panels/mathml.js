// Typesets the API's formulas, which are in SymPy's syntax, and matrices of them or of numbers.
import { mathml } from "./dom.js";

/** @typedef {{node: Element, inside?: Element}} Factor `inside` is what a pair of brackets holds. */

/** @param {...Element} children */
const mrow = (...children) => mathml("mrow", {}, ...children);
/** @param {string} sign */
export const mo = (sign) => mathml("mo", { stretchy: "false" }, sign);
/** @param {string} name */
export const mi = (name) => mathml("mi", {}, name);
/** @param {string} digits */
export const mn = (digits) => mathml("mn", {}, digits);
/** @type {(name: string, index: number | string) => Element} */
export const indexed = (name, index) => mathml("msub", {}, mi(name), mn(String(index)));

/**
 * Brackets grow only round a fraction, since without a font for mathematics they do so badly.
 * @param {Element} inside
 */
function bracketed(inside) {
  const stretchy = String(inside.querySelector("mfrac") !== null);
  return mrow(mathml("mo", { stretchy }, "("), inside, mathml("mo", { stretchy }, ")"));
}

/** @param {Factor[]} factors */
const joined = (factors) => mrow(...factors.map(({ node, inside }) => (inside ? bracketed(inside) : node)));

/** @param {Factor[]} factors */
const bare = (factors) => (factors.length === 1 ? factors[0].node : joined(factors));

/** By recursive descent. The formulas are the server's, so there is no fault to report. */
class Parser {
  /** @param {string} formula */
  constructor(formula) {
    this.tokens = [...(formula.match(/\*\*|\w+|\S/g) ?? [])].reverse();
  }

  /** @param {...string} wanted */
  take(...wanted) {
    return wanted.includes(this.tokens[this.tokens.length - 1]) ? this.tokens.pop() : undefined;
  }

  /** Each with its sign. @returns {Element[][]} */
  terms() {
    /** @type {Element[][]} */
    const terms = [];
    for (let sign = this.take("-"); sign || terms.length === 0; sign = this.take("+", "-")) {
      const form = terms.length ? "infix" : "prefix";
      terms.push([...(sign ? [mathml("mo", { form }, sign.replace("-", "−"))] : []), this.product()]);
    }
    return terms;
  }

  product() {
    let factors = [this.power()];
    for (let sign; (sign = this.take("*", "/"));) {
      const next = this.power();
      factors = sign === "*" ? [...factors, next] : [{ node: mathml("mfrac", {}, bare(factors), next.node) }];
    }
    return joined(factors);
  }

  /** @returns {Factor} */
  power() {
    const base = this.atom();
    if (!this.take("**")) return base;
    const exponent = this.atom().node;
    if (base.node.localName === "msub") return { node: mathml("msubsup", {}, ...base.node.children, exponent) };
    return { node: mathml("msup", {}, joined([base]), exponent) };
  }

  /** @returns {Factor} */
  atom() {
    const token = this.tokens.pop() ?? "";
    if (token === "sqrt") return { node: mathml("msqrt", {}, this.atom().node) };
    if (/^\d/.test(token)) return { node: mn(token) };
    if (/^x\d/.test(token)) return { node: indexed("λ", token.slice(1)) };
    if (token !== "(") return { node: mi({ x: "λ", I: "i" }[token] ?? token) };
    const inside = mrow(...this.terms().flat());
    this.take(")");
    return { node: inside, inside };
  }
}

/** @param {string} text */
export const formula = (text) => mrow(...new Parser(text).terms().flat());

/** @param {...Element} children */
export const math = (...children) => mathml("math", { displaystyle: "true" }, ...children);

/**
 * A line cannot break within MathML, so each term of a sum stands alone.
 * @param {string} text
 */
export const breakable = (text) => new Parser(text).terms().map((term) => math(...term));

/**
 * Its brackets are the style sheet's.
 * @param {Element[][]} rows
 */
export function matrix(rows) {
  const cells = rows.map((entries) => mathml("mtr", {}, ...entries.map((entry) => mathml("mtd", {}, entry))));
  return mathml("mtable", {}, ...cells);
}

/** @param {string[][]} rows */
export const formulas = (rows) => matrix(rows.map((entries) => entries.map(formula)));
