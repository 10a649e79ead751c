// What files that are dropped on the page make of the problem.
/** @import { Kind, Model, Source } from "./types.js" */
/** @import { Matrices } from "./matrices.js" */
import { readMesh } from "./mesh.js";
import { castFiles, fileFor, isMatrix, soundLikeAStructure } from "./roles.js";

export const LOWEST_MODES = { modal: "true", count: "10" };
const LARGE_PAIR = 200_000; // bytes, from which nobody wants all modes

/** @typedef {{kind?: Kind, sources?: Source[], options?: Record<string, string>, model: Model}} Dropped */

/**
 * @param {File | undefined} mesh
 * @param {File | undefined} unknowns
 * @returns {Promise<Model>}
 */
async function modelOf(mesh, unknowns) {
  return {
    ...(mesh && { mesh: readMesh(await mesh.text()) }),
    ...(unknowns && { labels: (await unknowns.text()).trim().split(/\s+/) }),
  };
}

/**
 * @param {File[]} files
 * @returns {Promise<Dropped | undefined>}
 */
async function asAStructure(files) {
  const { K, C, M, mesh, unknowns } = (await castFiles(files)) ?? {};
  if (!K || !M) return undefined;
  const options = {
    ...((C || soundLikeAStructure(files)) && { modal: "true" }),
    ...(K.size + M.size > LARGE_PAIR && LOWEST_MODES),
    ...(K.name.endsWith(".sti") && { mirror: "true" }),
  };
  return {
    kind: C ? "polynomial" : "pencil",
    sources: C ? [M, C, K] : [K, M],
    options: options.modal && !C ? { ...options, directions: "auto" } : options,
    model: await modelOf(mesh, unknowns),
  };
}

/**
 * Two or three matrices are a structure's. Any other number goes to the editors in turn, from the one under the pointer.
 * @param {File[]} files
 * @param {number} under
 * @param {Matrices} matrices
 * @returns {Promise<Dropped | undefined>}
 */
async function place(files, under, matrices) {
  const given = files.filter(isMatrix);
  const hasTerms = matrices.kind === "nonlinear";
  if (!hasTerms && (given.length === 2 || given.length === 3)) return asAStructure(files);
  const model = await modelOf(fileFor(files, "mesh"), fileFor(files, "unknowns"));
  if (given.length === 0) return { model };
  const sources = matrices.sources();
  sources.splice(given.length < sources.length ? Math.max(under, 0) : 0, given.length, ...given);
  return { kind: sources.length > 2 && !hasTerms ? "polynomial" : matrices.kind, sources, model };
}

/**
 * @param {Matrices} matrices
 * @param {(dropped: Dropped) => void} take
 */
export function acceptDrops(matrices, take) {
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", async (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    const under = matrices.editors.findIndex(({ element }) => event.composedPath().includes(element));
    const dropped = await place(files, under, matrices);
    if (dropped) take(dropped);
  });
}
