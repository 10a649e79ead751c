// The requests behind an answer: the task's own, and those that add to what the page can show of a small matrix.
/** @import { Answer, Fields, Setup } from "./types.js" */
/** @import { Client } from "./client.js" */
/** @import { Comparison } from "./comparison.js" */
import { Refusal } from "./client.js";
import { placeOf } from "./mesh.js";
import { taskOf } from "./options.js";
import { whileBusy } from "./status.js";

const OF_READING = ["matrix", "decimal", "symmetrize", "variable", "layout", "mirror", "graph"];
const SMALL_SOURCE = 50_000; // bytes; anything longer is past the order that a full trace allows
const MOST_DISCS = 2000;
const LARGEST_EXACT = 8; // that is shown unasked
const LONGEST_POLYNOMIAL = 200; // characters; a longer one comes of measured entries, whose exact answer tells nothing

/**
 * The server knows no axes of unknowns whose labels came in a file of their own, so it gets those as numbers.
 * @param {Fields} fields
 * @param {string[]} [labels]
 */
export function withAxesSpelled(fields, labels) {
  const asked = String(fields.directions ?? "").toLowerCase();
  if (!labels || !/^(auto|[xyz, ]+)$/.test(asked)) return { fields };
  const rows = [..."xyz"].map((axis, k) => ({ axis, row: labels.map((label) => Number(placeOf(label)?.axis === k)) }));
  const used = rows.filter(({ axis, row }) => (asked === "auto" ? row.includes(1) : asked.includes(axis)));
  if (used.length === 0) return { fields };
  return { fields: { ...fields, directions: used.map(({ row }) => row) }, axes: used.map(({ axis }) => axis) };
}

/**
 * Asks for the extras that a small matrix allows. Only the server knows the order of a file, so it may refuse them.
 * @template Reply
 * @param {Setup} setup
 * @param {Fields} extras
 * @param {(extras: Fields) => Promise<Reply>} send
 */
async function withExtras({ matrices, options }, extras, send) {
  const small = matrices.every((m) => (m instanceof File ? m.size : m.length) <= SMALL_SOURCE);
  if (options.trace || !small) return send({});
  return send({ ...extras, trace: "full" }).catch((error) => {
    if (error instanceof Refusal && error.problem.pointer === "/trace") return send({});
    throw error;
  });
}

/**
 * @param {Client} client
 * @param {Comparison} comparison
 * @param {Setup} setup
 * @param {Fields} asked
 * @param {AbortSignal} signal
 * @returns {Promise<Answer>}
 */
export async function answerTo(client, comparison, setup, asked, signal) {
  const { path } = taskOf(setup.options);
  const { task, method } = setup.options;
  if (task === "analyze") {
    const counts = await whileBusy(client.analyze(asked, signal));
    return { setup, path, fields: asked, counts, analysis: counts };
  }
  /** @type {Fields} */
  const fields = { trace: "summary", ...asked };
  /** @type {Answer} */
  const answer = { setup, path, fields };
  if (task === "reduce")
    answer.reduced = await withExtras(setup, {}, (extras) =>
      whileBusy(client.reduce({ ...fields, ...extras }, signal)),
    );
  else
    answer.result = await withExtras(setup, { error_bounds: true }, (extras) => {
      signal.throwIfAborted();
      comparison.restart(method);
      return comparison.run({ ...fields, ...extras }, signal);
    });
  if (answer.result?.eigenvalues.some((value) => "error_bound" in value)) fields.error_bounds = true;
  const exact = (answer.result ?? answer.reduced)?.exact;
  return { ...answer, exact: exact && { answer: exact, path, fields } };
}

/**
 * The matrix as it was read, its discs, and its exact answer. What the server refuses is left out.
 * @param {Client} client
 * @param {Answer} answer
 * @param {AbortSignal} signal
 * @returns {Promise<Answer>}
 */
export async function withContext(client, answer, signal) {
  const { order = Infinity, input } = answer.result ?? answer.reduced ?? {};
  if (input?.length !== 1 || answer.setup.kind !== "standard" || order > MOST_DISCS) return answer;
  const reading = Object.fromEntries(Object.entries(answer.fields).filter(([name]) => OF_READING.includes(name)));
  const fields = { ...reading, exact: true, vectors: false };
  const wanted = answer.result && !answer.result.eigenvalues[0]?.motion && !answer.exact && order <= LARGEST_EXACT;
  const [analysis, solved] = await Promise.all([
    client.analyze(reading, signal).catch(() => undefined),
    wanted ? client.solve(fields, signal, () => {}).catch(() => undefined) : undefined,
  ]);
  if (!solved?.exact || solved.exact.polynomial.length > LONGEST_POLYNOMIAL) return { ...answer, analysis };
  return { ...answer, analysis, exact: { answer: solved.exact, path: answer.path, fields } };
}
