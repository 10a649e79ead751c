// What the page is doing, and what went wrong.
/** @import { Eigensystem } from "./types.js" */
import { Refusal } from "./client.js";
import { find, html, part } from "./dom.js";
import { counted, real } from "./numbers.js";

/** @param {...(Node | string)} words */
export function say(...words) {
  part("status").replaceChildren(...words);
}

/**
 * @param {Eigensystem} result
 * @param {number} seconds
 */
export function sayResult(result, seconds) {
  const { converged, stop_reason, algorithm, order, structure, iterations, completeness, eigenvalues } = result;
  const verdict = converged ? "Converged" : `Not converged: ${stop_reason}`;
  const time = seconds < 1 ? `${Math.ceil(seconds * 1e3)} ms` : `${real(seconds, 3)} s`;
  const facts = [
    algorithm,
    `${structure}, order ${order.toLocaleString("en")}`,
    ...(iterations ? [counted(iterations, "iteration")] : []),
    ...(eigenvalues.length < order ? [`completeness ${completeness}`] : []),
    time,
  ];
  say(html("b", { class: converged ? "badge good" : "badge bad" }, verdict), " ", facts.join(" · "));
}

/** @param {boolean} busy */
export function showBusy(busy) {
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
  return error instanceof Error ? error.message : String(error);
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
