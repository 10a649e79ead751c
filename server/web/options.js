// The method and its options. /v1/info says which methods there are and what each honours; the contract says what
// each option means.
/** @import { Contract, Fields, Info, Schema } from "./types.js" */
import { find, html, part, withCode } from "./dom.js";
import { membersOf } from "./schema.js";

const IN_FRONT = ["count", "which", "shift"];
const ELSEWHERE = ["method", "variant", "format"];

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

/** @param {Schema & {name: string}} member */
function control({ name, type, enum: own, oneOf }) {
  const choices = own ?? oneOf?.[0].enum;
  if (choices) return html("select", { name }, new Option("default", ""), ...choices.map((c) => new Option(String(c))));
  if (type === "boolean") return html("input", { name, type: "checkbox" });
  return html("input", { name, autocomplete: "off", autocapitalize: "off", spellcheck: "false" });
}

export class Options {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  controls = new Map();

  /**
   * @param {Info} info
   * @param {Contract} contract
   */
  constructor(info, contract) {
    this.methods = info.methods;
    this.method = find("method", HTMLSelectElement);
    this.variant = find("variant", HTMLSelectElement);
    this.method.replaceChildren(...info.methods.map(({ name }) => new Option(name)));
    this.method.addEventListener("input", () => this.fitMethod());
    this.controls.set("method", this.method).set("variant", this.variant);

    for (const member of membersOf(contract, contract.components.schemas.EigenOptions)) {
      if (ELSEWHERE.includes(member.name)) continue;
      const input = control(member);
      const label = html("label", {}, html("span", {}, member.name), input);
      const hint = html("small", { id: `about-${member.name}` }, ...withCode(member.description));
      input.setAttribute("aria-describedby", hint.id);
      hint.hidden = IN_FRONT.includes(member.name);
      label.title = hint.hidden ? (hint.textContent ?? "") : "";
      part(hint.hidden ? "selection" : "options").append(html("div", { class: "option" }, label, hint));
      this.controls.set(member.name, input);
    }
  }

  /**
   * An option that no method lists is common to all.
   * @param {string} method
   * @param {string} option
   */
  honours(method, option) {
    const listing = this.methods.filter(({ options }) => options.includes(option));
    return listing.length === 0 || listing.some(({ name }) => name === method);
  }

  fitMethod() {
    const { name, summary, variants } = this.methods[this.method.selectedIndex];
    this.variant.replaceChildren(new Option("default", ""), ...variants.map((v) => new Option(v.name)));
    this.variant.disabled = variants.length === 1;
    part("about-method").textContent = summary;
    for (const [option, input] of this.controls)
      input.closest(".option")?.toggleAttribute("hidden", !this.honours(name, option));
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
    }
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
   * The fields of a request, without those that its method would refuse.
   * @param {Record<string, string>} values
   * @returns {Fields}
   */
  fields(values) {
    const honoured = Object.entries(values).filter(([name, text]) => text && this.honours(values.method, name));
    return Object.fromEntries(honoured.map(([name, text]) => [name, parse(text)]));
  }

  /** @param {string} [pointer] */
  locate(pointer = "") {
    return this.controls.get(pointer.split("/")[1]);
  }
}
