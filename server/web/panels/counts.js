// What can be said without solving: the Sturm table, and Gershgorin's discs.
/** @import { Analysis } from "./types.js" */
import { html, part, row, table } from "./dom.js";
import { numbered } from "./numbering.js";
import { complex, counted, real, subscript } from "./numbers.js";

/** @typedef {NonNullable<Analysis["sturm"]>} Sturm */

const MOST_DISCS = 50;

/**
 * Marks each number whose sign differs from the last. A zero has none.
 * @param {number[]} sequence
 */
function withChangesMarked(sequence) {
  let sign = 1;
  return sequence.map((value) => {
    const changes = value * sign < 0;
    sign = changes ? -sign : sign;
    return changes ? html("mark", {}, real(value, 7)) : real(value, 7);
  });
}

/** @param {Sturm} sturm */
function tableOf(sturm) {
  const length = Math.max(0, ...sturm.map(({ sequence = [] }) => sequence.length));
  const minors = Array.from({ length }, (_, k) => `p${subscript(k)}(λ)`);
  const rows = sturm.map(({ point, count, sequence }) =>
    row(real(point, 15), ...(sequence ? withChangesMarked(sequence) : minors.map(() => "")), String(count)),
  );
  return table("Sturm table", ["λ", ...minors, "Eigenvalues below"], rows);
}

/**
 * @param {Sturm} sturm
 * @param {number} [order] If all eigenvalues are finite.
 */
function conclusionOf(sturm, order) {
  const sorted = sturm.toSorted((a, b) => a.point - b.point);
  const places = sorted.map(({ point, count }, k) => {
    const before = sorted[k - 1];
    const where = before ? `in [${real(before.point, 15)}, ${real(point, 15)})` : `below ${real(point, 15)}`;
    return { where, count: count - (before?.count ?? 0) };
  });
  const last = sorted[sorted.length - 1];
  if (order) places.push({ where: `from ${real(last.point, 15)} up`, count: order - last.count });
  const held = places.filter(({ count }) => count > 0);
  const listed = held.map(({ count, where }, k) => `${k ? count : counted(count, "eigenvalue")} ${where}`);
  return held.length ? `So it has ${listed.join(", ")}.` : "";
}

/** @param {Analysis} analysis */
function discsOf({ gershgorin: { rows, columns }, labels }) {
  const listed = rows.discs
    .slice(0, MOST_DISCS)
    .map(({ center, radius }, i) =>
      row(labels?.[i] ?? String(numbered(i)), complex(center), real(radius), real(columns.discs[i].radius)),
    );
  const parts = rows.clusters.length;
  return [
    table("Gershgorin discs", ["Disc", "Centre", "Radius by row", "By column"], listed),
    html(
      "small",
      {},
      listed.length < rows.discs.length && `The first ${MOST_DISCS}. `,
      `The rows' discs form ${counted(parts, "connected set")}. A set of m discs holds exactly m eigenvalues.`,
    ),
  ];
}

/** @param {Analysis} [analysis] */
export function showCounts(analysis) {
  part("circles").hidden = !analysis;
  part("counts").hidden = !analysis?.sturm?.length;
  if (!analysis) return;
  part("radii").replaceChildren(...discsOf(analysis));
  if (!analysis.sturm?.length) return;
  part("sturm").replaceChildren(tableOf(analysis.sturm));
  part("brackets").textContent = conclusionOf(analysis.sturm, analysis.input?.length === 1 ? analysis.order : 0);
}
