// The characteristic polynomial and its factors, as text.
/** @import { Polynomial } from "./types.js" */
import { html } from "./dom.js";
import { complex, superscript } from "./numbers.js";

/** @param {string[]} coefficients Highest degree first. */
function written(coefficients) {
  const terms = coefficients.flatMap((coefficient, k) => {
    const degree = coefficients.length - 1 - k;
    const power = degree === 0 ? "" : degree === 1 ? "λ" : `λ${superscript(degree)}`;
    const size = coefficient.replace(/^[-−]/, "");
    const factor = size === "1" && power ? "" : size.includes("/") && power ? `(${size})` : size;
    return size === "0" ? [] : [`${size === coefficient ? "+" : "−"}\u00a0${factor}${power}`];
  });
  return terms.join(" ").replace(/^\+\u00a0/, "");
}

/** @param {Polynomial} polynomial */
export function showPolynomial({ re, im, exact, factors }) {
  const rounded = re.map((x, k) => (im?.[k] ? `(${complex({ re: x, im: im[k] })})` : complex({ re: x, im: 0 }, 10)));
  /** @type {HTMLElement[]} */
  const lines = [html("p", {}, `det(λI − A) ${exact ? "=" : "≈"} ${written(exact ?? rounded)}`)];
  const product = factors?.map(
    ({ coefficients, multiplicity }) =>
      `(${written(coefficients)})${multiplicity > 1 ? superscript(multiplicity) : ""}`,
  );
  if (factors?.length === 1 && factors[0].multiplicity === 1)
    lines.push(html("small", {}, "It has no factors over the rationals."));
  else if (product) lines.push(html("p", {}, `= ${product.join(" ")}`));
  return lines;
}
