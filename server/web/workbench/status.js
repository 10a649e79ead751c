// What the page is doing, and what went wrong.
/** @import { Answer, Warning } from "./types.js" */
import { Refusal } from "./client.js";
import { find, html, part } from "./dom.js";
import { withItsNumbering } from "./numbering.js";
import { counted, real } from "./numbers.js";

/** @param {...(Node | string)} words */
export function say(...words) {
  part("status").replaceChildren(...words);
}

/**
 * @param {Answer} answer
 * @param {number} seconds
 */
export function sayAnswer({ result, reduced, counts }, seconds) {
  const { order = 0, structure } = result ?? reduced ?? counts ?? {};
  const good = (result ?? reduced)?.converged ?? true;
  const success = result ? "Converged" : "Done";
  const verdict = good ? success : `Not converged${result ? `: ${result.stop_reason}` : ""}`;
  const facts = [
    result?.algorithm,
    `${structure}, order ${order.toLocaleString("en")}`,
    result?.iterations && counted(result.iterations, "iteration"),
    result && result.eigenvalues.length < order && `completeness ${result.completeness}`,
    seconds < 1 ? `${Math.ceil(seconds * 1e3)} ms` : `${real(seconds, 3)} s`,
  ];
  say(html("b", { class: good ? "badge good" : "badge bad" }, verdict), " ", facts.filter(Boolean).join(" · "));
}

/** @param {Warning[]} warnings */
export function showWarnings(warnings) {
  part("warnings").replaceChildren(
    ...warnings.map(({ code, message }) =>
      html("p", { class: "notice warning" }, html("b", {}, code), " ", withItsNumbering(message)),
    ),
  );
}

/** Brings the answer into view, unless it begins in the upper half of the window. */
export function revealAnswer() {
  const { top } = part("answer").getBoundingClientRect();
  if (top < 0 || top > innerHeight / 2) part("answer").scrollIntoView();
}

let running = 0;

export const isBusy = () => running > 0;

/**
 * Shows progress and Cancel until all such requests have ended.
 * @template Reply
 * @param {Promise<Reply>} request
 */
export async function whileBusy(request) {
  if (running++ === 0) showBusy(true);
  try {
    return await request;
  } finally {
    if (--running === 0) showBusy(false);
  }
}

/** @param {boolean} busy */
function showBusy(busy) {
  if (!busy && document.activeElement === part("cancel")) part("solve").focus();
  part("running").hidden = !busy;
  part("progress").removeAttribute("value");
  part("elapsed").textContent = "";
}

/** @param {{fraction: number, elapsed: number}} progress */
export function showProgress({ fraction, elapsed }) {
  find("progress", HTMLProgressElement).value = fraction;
  part("elapsed").textContent = `${elapsed.toFixed(1)} s`;
}

export function clearError() {
  part("error").replaceChildren();
  document.getElementById("fault")?.remove();
  for (const marked of document.querySelectorAll(".faulty")) {
    marked.classList.remove("faulty");
    marked.removeAttribute("aria-invalid");
    marked.removeAttribute("aria-errormessage");
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  if (error instanceof TypeError) return `The server could not be reached (${error.message}).`;
  return error instanceof Error ? withItsNumbering(error.message) : String(error);
}

/**
 * @param {unknown} error
 * @param {HTMLElement} [culprit] The cell or field at fault.
 */
export function showError(error, culprit) {
  const title = error instanceof Refusal ? `${error.problem.title}.` : "That did not work.";
  part("error").replaceChildren(html("p", { class: "notice failure" }, html("b", {}, title), " ", messageOf(error)));
  if (error instanceof Refusal && error.problem.status === 401) {
    part("access").hidden = false;
    culprit = part("key");
  }
  if (!culprit) return;
  culprit.classList.add("faulty");
  // On a phone the notice is out of sight, so its words also stand beside the culprit.
  const beside = html("small", { id: "fault", "aria-hidden": "true" }, messageOf(error));
  culprit.closest(".editor, .fields, #options .option")?.after(beside);
  culprit.closest("details")?.setAttribute("open", "");
  if (culprit instanceof HTMLFieldSetElement) return;
  culprit.setAttribute("aria-invalid", "true");
  culprit.setAttribute("aria-errormessage", "error");
  culprit.focus();
}
