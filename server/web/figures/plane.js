// The complex plane, with equal scales on both axes so that a disc is round.
/** @import { Analysis, Eigenvalue } from "./types.js" */
import { svg } from "./dom.js";
import { counted, extent } from "./numbers.js";
import { MARGIN, dots, frame, linearAxis } from "./plot.js";

/** @typedef {Analysis["gershgorin"]["rows"]["discs"][number]} Disc */

const MANY_DISCS = 40;

/**
 * @param {number} width
 * @param {Eigenvalue[]} values
 * @param {{discs?: Disc[], selected?: Eigenvalue, region?: Disc}} [extras]
 */
export function drawPlane(width, values, { discs = [], selected, region } = {}) {
  const height = 280;
  const points = values.flatMap(({ re, im }) => (re === null || im === null ? [] : [{ re, im }]));
  // The discs of a large dense matrix are many times the size of its spectrum, so they do not set the view.
  const shapes = [...(discs.length > MANY_DISCS ? [] : discs), ...points.map((center) => ({ center, radius: 0 }))];
  if (region) shapes.push(region);
  if (shapes.length === 0) return undefined;
  const [west, east] = extent(shapes.flatMap(({ center, radius }) => [center.re - radius, center.re + radius]));
  const [south, north] = extent(shapes.flatMap(({ center, radius }) => [center.im - radius, center.im + radius]));

  const [across, up] = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
  const size = Math.max(-west, east, -south, north) || 1;
  const pixel = 1.12 * Math.max((east - west) / across, (north - south) / up, (1e-3 * size) / across);
  /** @type {(middle: number, pixels: number, spacing: number) => ReturnType<typeof linearAxis>} */
  const axis = (middle, pixels, spacing) =>
    linearAxis(middle - (pixel * pixels) / 2, middle + (pixel * pixels) / 2, pixels / spacing);
  const { root, area, x, y } = frame({
    label: `${counted(points.length, "point")} and ${counted(discs.length, "Gershgorin disc")} in the complex plane`,
    width,
    height,
    across: axis(west / 2 + east / 2, across, 64),
    up: axis(south / 2 + north / 2, up, 40),
    caption: "real part",
  });

  const outlines = discs.map(({ center, radius }) => {
    const r = radius / pixel;
    return `M${x(center.re) - r} ${y(center.im)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  });
  area.append(
    svg("path", { class: discs.length > MANY_DISCS ? "discs union" : "discs", d: outlines.join("") }),
    svg("path", { class: "zero", d: `M0 ${y(0)}H${width}M${x(0)} 0V${height}` }),
    svg("path", {
      class: "dots series-0",
      "stroke-width": points.length > 100 ? 3 : 8,
      d: dots(points.map(({ re, im }) => [x(re), y(im)])),
    }),
  );
  if (region) {
    const { center, radius } = region;
    area.prepend(
      svg("circle", { class: "line region series-1", cx: x(center.re), cy: y(center.im), r: radius / pixel }),
    );
  }
  if (typeof selected?.re === "number")
    area.append(svg("circle", { class: "picked", cx: x(selected.re), cy: y(selected.im ?? 0), r: 8 }));
  return root;
}
