// The share of the mass that the modes move, summed from the lowest up.
/** @import { Answer, Eigenvalue } from "./types.js" */
import { html, part, svg } from "./dom.js";
import { numbered } from "./numbering.js";
import { Figure, frame, linearAxis, polyline } from "./plot.js";

const USUAL_TARGET = 90; // percent, which seismic codes ask for

/**
 * @param {Answer["result"]} result
 * @returns {string[]}
 */
export function directionsOf(result) {
  return result?.directions ?? result?.eigenvalues[0]?.effective_mass?.map((_, k) => String(numbered(k))) ?? [];
}

/**
 * @param {Eigenvalue[]} modes
 * @param {number} direction
 */
function sumsOf(modes, direction) {
  let sum = 0;
  return modes.map(({ effective_mass = [] }) => (sum += 100 * effective_mass[direction]));
}

export class Masses {
  /** @type {Eigenvalue[]} */
  modes = [];
  /** @type {string[]} */
  names = [];
  figure = new Figure(part("mass-chart"), (width) => this.draw(width));

  /** @param {Answer} [answer] */
  show(answer) {
    this.modes = (answer?.result?.eigenvalues ?? []).toSorted((a, b) => (a.frequency ?? 0) - (b.frequency ?? 0));
    this.names = directionsOf(answer?.result);
    part("masses").hidden = this.names.length === 0 || this.modes.length === 0;
    const entries = this.names.map((name, k) =>
      html(
        "li",
        {},
        svg(
          "svg",
          { width: 28, height: 10, "aria-hidden": "true" },
          svg("path", { class: `line series-${k}`, d: "M1 5H27" }),
        ),
        html("span", {}, html("b", {}, `direction ${name}`), ` ${(sumsOf(this.modes, k).at(-1) ?? 0).toFixed(1)} %`),
      ),
    );
    part("mass-legend").replaceChildren(...entries);
    this.figure.update();
  }

  /** @param {number} width */
  draw(width) {
    const hertz = this.modes.map(({ frequency }) => frequency ?? 0);
    const end = 1.05 * (hertz.at(-1) ?? 0) || 1;
    const { root, area, x, y } = frame({
      label: "The cumulative effective mass against the frequency",
      width,
      height: 240,
      across: linearAxis(-end / 50, end, width / 70),
      up: { ...linearAxis(-2, 103, 6), label: (percent) => `${percent} %` },
      caption: "frequency (Hz)",
    });
    area.append(svg("path", { class: "zero target", d: `M0 ${y(USUAL_TARGET)}H${width}` }));
    this.names.forEach((_, k) => {
      const stairs = sumsOf(this.modes, k).map((sum, j) => `H${x(hertz[j])}V${y(sum)}`);
      area.append(
        svg("path", { class: `line series-${k}`, d: `${polyline([[x(0), y(0)]])}${stairs.join("")}H${x(end)}` }),
      );
    });
    return root;
  }
}
