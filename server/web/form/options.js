// The method and its options. /v1/info says which methods there are and what each honours; the contract says what
// each option means.
/** @import { Contract, Fields, Info, Kind, Schema } from "./types.js" */
import { find, html, part, withCode } from "./dom.js";
import { membersOf } from "./schema.js";

const OF_VIBRATION = ["modal", "frequencies", "directions"];
const IN_FRONT = ["count", "which", "shift", "form", "points", ...OF_VIBRATION];
const ELSEWHERE = ["method", "variant", "format", "matrix", "b", "matrix_polynomial", "nonlinear", "function"];
const LISTS = ["points", "directions"]; // which the server reads best from their text
const ONLY_LINEAR = [...OF_VIBRATION, "which", "certify", "b_cutoff", "b_variable", "graph"];
const ABOUT_A_DISC = "Every eigenvalue in the disc about shift, whose radius is within.";

/** By the value of the control `task`. @type {Record<string, {path: string, schema: string, verb: string, hint: string}>} */
const TASKS = {
  "": {
    path: "v1/eigen",
    schema: "EigenRequest",
    verb: "Solve",
    hint: "A count alone takes the largest magnitudes. For the lowest modes, in hertz, tick modal.",
  },
  reduce: {
    path: "v1/reduce",
    schema: "ReduceRequest",
    verb: "Reduce",
    hint: "The form R, and Z with A Z = Z R.",
  },
  analyze: {
    path: "v1/analyze",
    schema: "AnalyzeRequest",
    verb: "Count",
    hint: "For a symmetric matrix, give points such as 0, 1, 2 to count the eigenvalues below each.",
  },
};

/** @param {Record<string, string>} values */
export const taskOf = (values) => TASKS[values.task ?? ""] ?? TASKS[""];

/**
 * What was typed, as JSON has it: 3, true, [0, 5] for "0, 5", or else the text.
 * @param {string} text
 * @returns {unknown}
 */
function parse(text) {
  try {
    const value = JSON.parse(text);
    return Math.abs(value) === Infinity ? text : value;
  } catch {
    return text.includes(",") ? text.split(",").map((item) => parse(item.trim())) : text;
  }
}

/** @param {Schema & {name: string, needed: boolean}} member */
function control({ name, type, enum: own, oneOf, needed }) {
  const choices = (own ?? oneOf?.[0].enum)?.map((choice) => new Option(String(choice)));
  if (choices) return html("select", { name }, !needed && new Option("default", ""), ...choices);
  if (type === "boolean") return html("input", { name, type: "checkbox" });
  return html("input", { name, autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
}

export class Options {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  controls = new Map();
  isNonlinear = false;

  /**
   * @param {Info} info
   * @param {Contract} contract
   */
  constructor(info, contract) {
    this.methods = info.methods;
    this.method = find("method", HTMLSelectElement);
    this.variant = find("variant", HTMLSelectElement);
    this.method.replaceChildren(...info.methods.map(({ name }) => new Option(name)));
    this.task = find("task", HTMLSelectElement);
    this.method.addEventListener("input", () => this.fitMethod());
    this.task.addEventListener("input", () => this.fitTask());
    this.controls.set("task", this.task).set("method", this.method).set("variant", this.variant);

    const schemas = Object.values(TASKS).map(({ schema }) => schema);
    this.members = new Map(schemas.map((name) => [name, membersOf(contract, contract.components.schemas[name])]));
    for (const member of [...this.members.values()].flat()) {
      if (ELSEWHERE.includes(member.name) || this.controls.has(member.name)) continue;
      const input = control(member);
      const label = html("label", {}, html("span", {}, member.name), input);
      const hint = html("small", { id: `about-${member.name}` }, ...withCode(member.description));
      input.setAttribute("aria-describedby", hint.id);
      hint.hidden = IN_FRONT.includes(member.name);
      label.title = hint.hidden ? (hint.textContent ?? "") : "";
      part(OF_VIBRATION.includes(member.name) ? "vibration" : hint.hidden ? "selection" : "options").append(
        html("div", { class: "option" }, label, hint),
      );
      this.controls.set(member.name, input);
    }
  }

  /**
   * Whether the task takes an option, and the method too. An option that no method lists is common to all.
   * @param {Record<string, string>} values
   * @param {string} option
   */
  honours(values, option) {
    if (!this.members.get(taskOf(values).schema)?.some(({ name }) => name === option)) return false;
    const listing = this.methods.filter(({ options }) => options.includes(option));
    if (values.task) return true;
    const method = this.methodOf(values);
    if (this.isNonlinear && ONLY_LINEAR.includes(option)) return false;
    if (option === "which" && ["contour", "direct"].includes(method)) return false;
    return listing.length === 0 || listing.some(({ name }) => name === method);
  }

  /** @param {Record<string, string>} values */
  methodOf({ method }) {
    return this.isNonlinear && method === "auto" ? "contour" : method;
  }

  /** @param {Kind} kind */
  fitKind(kind) {
    this.isNonlinear = kind === "nonlinear";
    this.fitTask();
  }

  /**
   * An option that the task or the method cannot do without stands with the main ones.
   * @param {string} name
   * @param {boolean} needed
   */
  bringForward(name, needed) {
    const option = this.controls.get(name)?.closest(".option");
    if (option && needed !== (option.parentElement === part("selection")))
      part(needed ? "selection" : "options")[needed ? "append" : "prepend"](option);
  }

  fitTask() {
    const values = this.values();
    const needsDisc = !values.task && this.methodOf(values) === "contour";
    part("solve").textContent = taskOf(values).verb;
    part("about-task").textContent = needsDisc ? ABOUT_A_DISC : this.isNonlinear ? "" : taskOf(values).hint;
    for (const element of document.querySelectorAll(".for-eigen")) element.toggleAttribute("hidden", !!values.task);
    for (const [option, input] of this.controls)
      input.closest(".option")?.toggleAttribute("hidden", !this.honours(values, option));
    part("vibration").hidden = !this.honours(values, "modal");
    this.bringForward("reduction", values.task === "reduce");
    this.bringForward("within", needsDisc);
  }

  fitMethod() {
    const { summary, variants } = this.methods[this.method.selectedIndex];
    this.variant.replaceChildren(new Option("default", ""), ...variants.map((v) => new Option(v.name)));
    this.variant.disabled = variants.length === 1;
    part("about-method").textContent = summary;
    this.fitTask();
  }

  /** @param {Record<string, string>} values */
  show(values) {
    this.method.selectedIndex = Math.max(
      0,
      this.methods.findIndex(({ name }) => name === values.method),
    );
    this.fitMethod();
    for (const [name, input] of this.controls) {
      if (input instanceof HTMLInputElement && input.type === "checkbox") input.checked = values[name] === "true";
      else if (name !== "method") input.value = values[name] ?? "";
      if (input instanceof HTMLSelectElement) input.selectedIndex = Math.max(input.selectedIndex, 0);
    }
    this.fitTask();
  }

  /** @returns {Record<string, string>} */
  values() {
    const texts = [...this.controls].map(([name, input]) => {
      const box = input instanceof HTMLInputElement && input.type === "checkbox";
      return [name, box ? (input.checked ? "true" : "") : input.value.trim()];
    });
    return Object.fromEntries(texts.filter(([, text]) => text));
  }

  /**
   * The fields of a request, without those that its route or its method would refuse.
   * @param {Record<string, string>} values
   * @returns {Fields}
   */
  fields(values) {
    const honoured = Object.entries(values).filter(([name, text]) => text && this.honours(values, name));
    return Object.fromEntries(honoured.map(([name, text]) => [name, LISTS.includes(name) ? text : parse(text)]));
  }

  /** @param {string} [pointer] */
  locate(pointer = "") {
    return this.controls.get(pointer.split("/")[1]);
  }
}
