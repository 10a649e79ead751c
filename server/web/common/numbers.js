// Numbers for people to read.
/** @import { Eigenvalue } from "./types.js" */

/** @param {number} exponent */
export function superscript(exponent) {
  return String(exponent).replace(/./g, (c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(c)]));
}

/** @param {number} index */
export function subscript(index) {
  return String(index).replace(/./g, (c) => "₀₁₂₃₄₅₆₇₈₉"[Number(c)]);
}

/**
 * @param {number | null | undefined} x
 * @param {number} [digits] The most significant digits to show.
 */
export function real(x, digits = 6) {
  if (x === null || x === undefined) return "none";
  const plain = x === 0 || (Math.abs(x) >= 1e-4 && Math.abs(x) < 10 ** Math.max(digits, 5));
  return plain ? String(Number(x.toPrecision(digits))).replace("-", "−") : scientific(x, digits);
}

/**
 * A part that is within the bound of zero cannot be told from it.
 * @param {Eigenvalue} z
 * @param {number} bound
 */
export function zeroedWithin({ re, im }, bound) {
  /** @param {number | null} x */
  const zeroed = (x) => (x !== null && Math.abs(x) <= bound ? 0 : x);
  return { re: zeroed(re), im: zeroed(im) };
}

/**
 * What rounding leaves in place of a zero, in a vector or matrix of this order whose entries go up to `largest`.
 * @param {number} order
 * @param {number} largest
 */
export function roundingLevel(order, largest) {
  return 4 * order * Number.EPSILON * largest;
}

/**
 * @param {number} x
 * @param {number} digits
 */
export function scientific(x, digits) {
  return x
    .toExponential(digits - 1)
    .replace(/\.?0*e\+?/, "e")
    .replaceAll("-", "−");
}

/**
 * @param {Eigenvalue} z
 * @param {number} [digits]
 */
export function complex({ re, im }, digits = 6) {
  if (re === null || im === null) return "∞";
  if (im === 0) return real(re, digits);
  if (re === 0) return `${real(im, digits)}i`;
  return `${real(re, digits)} ${im < 0 ? "−" : "+"} ${real(Math.abs(im), digits)}i`;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * The least and the greatest, of more values than Math.min could take as arguments.
 * @param {number[]} values
 * @returns {[number, number]}
 */
export function extent(values) {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}
