// A canonical form and its transform, as numbers.
/** @import { Matrix, Reduction } from "./types.js" */
import { html, part, scroller } from "./dom.js";
import { math, matrix, mi, mn, mo } from "./mathml.js";
import { complex, real, roundingLevel, zeroedWithin } from "./numbers.js";

const LARGEST_SHOWN = 16;

/**
 * @param {string} name
 * @param {Matrix} numbers
 */
function typeset(name, { re, im }) {
  const level = roundingLevel(re.length, Math.max(...[re, im ?? []].flat(2).map(Math.abs)));
  const rows = re.map((entries, i) =>
    entries.map((entry, j) => mn(complex(zeroedWithin({ re: entry, im: im?.[i][j] ?? 0 }, level), im ? 5 : 7))),
  );
  return scroller(name, math(mi(name), mo("="), matrix(rows)));
}

/** @param {Reduction} [reduced] */
export function showReduction(reduced) {
  part("reduced").hidden = !reduced || Boolean(reduced.exact);
  if (!reduced) return;
  part("form-name").textContent = `${reduced.form[0].toUpperCase()}${reduced.form.slice(1)} form`;
  part("about-reduced").textContent = `A Z = Z R, with the residual ${real(reduced.residual, 2)}`;
  if (reduced.order > LARGEST_SHOWN)
    part("factors").replaceChildren(html("small", {}, "R and Z are too large for the page. Save them below."));
  else part("factors").replaceChildren(typeset("R", reduced.matrix), typeset("Z", reduced.transform));
}
