// Where a model's nodes are, for drawing its modes. This never goes to the server.

/** @typedef {{nodes: Map<string, number[]>, edges: [string, string][]}} Mesh */

/** The edges between an element's corners, which come first among its nodes, by Abaqus's and CalculiX's names. */
const SHAPES = /** @type {[RegExp, string][]} */ ([
  [/^C3D(8|20)/, "01 12 23 30 45 56 67 74 04 15 26 37"],
  [/^C3D(6|15)/, "01 12 20 34 45 53 03 14 25"],
  [/^C3D(4|10)/, "01 12 20 03 13 23"],
  [/^(S|M3D|CP[SE]|CAX)[48]/, "01 12 23 30"],
  [/^(S|M3D|CP[SE]|CAX)[36]/, "01 12 20"],
  [/^(B[23]2|T[23]D3)/, "01 12"],
  [/^(B[23][13]|T[23]D2)/, "01"],
]);

/** @param {string} lines */
const cellsOf = (lines) => lines.split(/\r\n?|\n/).map((line) => line.split(/[\s,;]+/).filter(Boolean));

/**
 * Rows of a node and up to three coordinates. Others, such as a header, are passed over.
 * @param {string} lines
 * @returns {[string, number[]][]}
 */
function nodesIn(lines) {
  const rows = cellsOf(lines).filter((cells) => cells.length > 1 && cells.every((c) => Number.isFinite(Number(c))));
  return rows.map(([node, x, y = "0", z = "0"]) => [String(Number(node)), [x, y, z].map(Number)]);
}

/**
 * @param {string} heading
 * @param {string} lines A line that ends in a comma goes on.
 * @returns {[string, string][]}
 */
function edgesIn(heading, lines) {
  const type = heading.match(/TYPE\s*=\s*(\w+)/i)?.[1].toUpperCase() ?? "";
  const pairs = SHAPES.find(([name]) => name.test(type))?.[1].split(" ") ?? [];
  const elements = cellsOf(lines.replace(/,[ \t]*\r?\n/g, ",")).filter((cells) => cells.length > 2);
  return elements.flatMap(([, ...corners]) =>
    pairs.map(([from, to]) => /** @type {[string, string]} */ ([corners[Number(from)], corners[Number(to)]].sort())),
  );
}

/**
 * An input file with *NODE and *ELEMENT, or a table of nodes.
 * @param {string} text
 * @returns {Mesh}
 */
export function readMesh(text) {
  const [table, ...sections] = text.replace(/^\*\*.*$/gm, "").split(/^\*/m);
  const parts = sections.map((section) => section.match(/^(.*)([^]*)$/)?.slice(1) ?? ["", ""]);
  const nodeLists = parts.filter(([heading]) => /^NODE\s*(,|$)/i.test(heading)).map(([, lines]) => lines);
  const nodes = new Map((sections.length ? nodeLists : [table]).flatMap(nodesIn));
  const edges = parts.flatMap(([heading, lines]) => (/^ELEMENT\s*,/i.test(heading) ? edgesIn(heading, lines) : []));
  const distinct = new Map(edges.map((edge) => [edge.join(), edge]));
  return { nodes, edges: [...distinct.values()].filter((edge) => edge.every((node) => nodes.has(node))) };
}

/**
 * The node and the axis, from 0, of a label such as 12.3.
 * @param {string} label
 */
export function placeOf(label) {
  const [, node, direction] = label.match(/^(.+)\.([1-6])$/) ?? [];
  return node ? { node, axis: Number(direction) - 1 } : undefined;
}
