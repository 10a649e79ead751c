// The gallery. The page opens on the first example.
/** @import { Setup } from "./types.js" */

/** @param {string} rows */
const grid = (rows) => rows.split(";").map((cells) => cells.trim().split(/ +/));

/**
 * @param {number[]} diagonal
 * @param {number} beside
 */
function tridiagonal(diagonal, beside) {
  const diagonals = { 0: diagonal, 1: diagonal.slice(1).fill(beside) };
  return JSON.stringify({ diagonals, symmetric: true }).replace(/"1"|"symmetric"/g, "\n $&");
}

/** @type {(Setup & {name: string, lesson: string})[]} */
export const EXAMPLES = [
  {
    name: "Jacobi's rotations",
    lesson: "Each rotation zeroes the largest off-diagonal entry. Play the steps, and watch the matrix turn diagonal.",
    kind: "standard",
    matrices: [grid("9 1 -1 0.5 0; 1 5 0.5 -1 0.2; -1 0.5 1 0.3 1; 0.5 -1 0.3 -3 0.6; 0 0.2 1 0.6 -8")],
    options: { method: "jacobi", variant: "classical", error_bounds: "true" },
    compare: ["qr/wilkinson", "bisection/sturm"],
  },
  {
    name: "A textbook 2 × 2",
    lesson: "Two roots of a quadratic, and two directions that A only stretches. Drag x round the circle to find them.",
    kind: "standard",
    matrices: [grid("1 2; 3 4")],
    options: {},
  },
  {
    name: "Slow power iteration",
    lesson: "The error shrinks by |λ₂/λ₁| ≈ 0.95 a step. Extrapolation helps, and a shift near the answer helps more.",
    kind: "standard",
    matrices: [grid("10 0.2 0; 0.2 9.6 1; 0 1 -4")],
    options: { method: "power", variant: "plain" },
    compare: ["power/aitken", "qr/wilkinson"],
  },
  {
    name: "A defective matrix",
    lesson:
      "2 is a triple eigenvalue with one eigenvector. Exact arithmetic says so; qr gets only five digits, and warns.",
    kind: "standard",
    matrices: [grid("0 1 0; 0 0 1; 8 -12 6")],
    options: { method: "charpoly" },
    compare: ["qr/francis", "charpoly/faddeev"],
  },
  {
    name: "Givens's reduction",
    lesson:
      "Three rotations make Pascal's matrix tridiagonal. Householder's reflections need two, and differ in signs.",
    kind: "standard",
    matrices: [grid("1 1 1 1; 1 2 3 4; 1 3 6 10; 1 4 10 20")],
    options: { task: "reduce", form: "tridiagonal", reduction: "givens" },
  },
  {
    name: "A Sturm table",
    lesson: "A row has a change of sign for each eigenvalue below its point. These are the zeros of Laguerre's L₄.",
    kind: "standard",
    matrices: [grid("1 1 0 0; 1 3 2 0; 0 2 5 3; 0 0 3 7")],
    options: { task: "analyze", points: "0, 1, 2, 4, 5, 7, 9, 10" },
  },
  {
    name: "A shear building",
    lesson:
      "Five floors, with stiffness A in MN/m and mass B in kt. Each mode changes sign once more than the last, and the first moves most of the mass.",
    kind: "pencil",
    matrices: [
      grid("530 -250 0 0 0; -250 460 -210 0 0; 0 -210 370 -160 0; 0 0 -160 260 -100; 0 0 0 -100 100"),
      grid("0.4 0 0 0 0; 0 0.4 0 0 0; 0 0 0.35 0 0; 0 0 0 0.35 0; 0 0 0 0 0.2"),
    ],
    options: { method: "qr", modal: "true", directions: "1, 1, 1, 1, 1" },
  },
  {
    name: "A graph",
    lesson:
      "The Laplacian of two triangles and a bridge. Pick the second eigenvalue: the signs of its vector cut the graph at the bridge.",
    kind: "standard",
    matrices: [
      ",a,b,c,d,e,f\na,2,-1,-1,0,0,0\nb,-1,2,-1,0,0,0\nc,-1,-1,3,-1,0,0\nd,0,0,-1,3,-1,-1\ne,0,0,0,-1,2,-1\nf,0,0,0,-1,-1,2",
    ],
    options: { method: "jacobi" },
  },
  {
    name: "A Markov chain",
    lesson:
      "Column j has the chances of going from state j to each state. The vector of λ = 1 is the steady state; the next modulus says how fast it is reached.",
    kind: "standard",
    matrices: [grid("0.5 0.1 0 0.6; 0.4 0.3 0.1 0; 0.1 0.6 0.4 0.1; 0 0 0.5 0.3")],
    options: { method: "qr", which: "largest_magnitude" },
    compare: ["power/plain"],
  },
  {
    name: "Wilkinson's matrix",
    lesson:
      "The two largest eigenvalues of W₂₁⁺ agree to 14 digits. Bisection parts them only in its last few halvings, and both come with a proof.",
    kind: "standard",
    matrices: [
      tridiagonal(
        Array.from({ length: 21 }, (_, i) => Math.abs(i - 10)),
        1,
      ),
    ],
    options: { method: "bisection", count: "4", which: "largest", certify: "true" },
  },
  {
    name: "Damped vibration",
    lesson:
      "(λ²M + λC + K) x = 0 for three masses and one dashpot. The damping is not proportional, so the masses pass their rest at different times.",
    kind: "polynomial",
    matrices: [grid("1 0 0; 0 1 0; 0 0 1"), grid("0.8 0 0; 0 0 0; 0 0 0"), grid("2 -1 0; -1 2 -1; 0 -1 1")],
    options: { method: "qr", modal: "true" },
  },
  {
    name: "A delay",
    lesson:
      "x′(t) = −A x(t) − B x(t − 1) has infinitely many eigenvalues. An integral round the disc finds and counts those inside.",
    kind: "nonlinear",
    matrices: [grid("1 0; 0 1"), grid("1 -0.5; -0.5 2"), grid("1.5 0; 1 0.5")],
    functions: ["z", "1", "exp(-z)"],
    options: { method: "contour", shift: "0", within: "12" },
  },
];
