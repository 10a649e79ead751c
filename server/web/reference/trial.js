// A route's example, to edit, run and copy.
/** @import { Example, Operation } from "./types.js" */
/** @import { Client } from "./client.js" */
import { button, find, html, part } from "./dom.js";
import { copy, curlLines, save, shellQuoted } from "./share.js";

/** @typedef {{url: URL, method: string, headers: Record<string, string>, body?: string}} Request */

const MOST_SHOWN = 20_000; // characters of a reply
const WIDTH = 100; // that a piece of JSON may take on one line

/** The job that was last made on this page, for the routes that need one. */
let jobId = "";

/**
 * @param {unknown} value
 * @returns {string}
 */
function laidOut(value, indent = "") {
  const flat = JSON.stringify(value, null, 1)
    .replace(/([[{])\n */g, "$1")
    .replace(/\n *([\]}])/g, "$1")
    .replace(/\n */g, " ");
  if (typeof value !== "object" || !value || indent.length + flat.length <= WIDTH) return flat;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  const lines = Object.entries(value).map(
    ([name, item]) => `${indent}  ${open === "{" ? `${JSON.stringify(name)}: ` : ""}${laidOut(item, `${indent}  `)}`,
  );
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

/**
 * @param {Request} request
 * @param {boolean} keyed
 */
function asCurl({ url, method, headers, body }, keyed) {
  const flags = `${method === "DELETE" ? "-X DELETE " : ""}${/[[\]{}]/.test(url.href) ? "-g " : ""}`;
  return curlLines(flags + shellQuoted(url.href), keyed, [
    ...Object.entries(headers).map(([name, value]) => `-H ${shellQuoted(`${name}: ${value}`)}`),
    ...(body === undefined ? [] : [`--data-raw ${shellQuoted(body)}`]),
  ]);
}

/** @param {Response} response */
async function contentsOf(response) {
  const type = response.headers.get("Content-Type") ?? "";
  if (type.includes("npz")) {
    const archive = await response.blob();
    return button(`Save the ${archive.size} bytes`, () => save(archive, "reply.npz"));
  }
  const text = await response.text();
  const shown = /[/+]json/.test(type) && text.length < MOST_SHOWN ? laidOut(JSON.parse(text)) : text;
  return shown && html("pre", { tabindex: 0 }, shown.length > MOST_SHOWN ? `${shown.slice(0, MOST_SHOWN)}…` : shown);
}

/**
 * @param {Client} client
 * @param {Request} request
 */
async function run(client, { url, ...request }) {
  const began = performance.now();
  const headers = { ...request.headers, ...(client.key && { Authorization: `Bearer ${client.key}` }) };
  const response = await fetch(url, { ...request, headers });
  const contents = await contentsOf(response);
  if (response.status === 202) jobId = response.headers.get("Location")?.split("/").pop() ?? "";
  if (request.method === "DELETE" || response.status === 404) jobId = "";
  if (response.status === 401) askForKey();
  const badge = html("b", { class: response.ok ? "badge good" : "badge bad" }, String(response.status));
  const facts = [response.headers.get("Content-Type"), `${Math.ceil(performance.now() - began)} ms`];
  return [html("p", {}, badge, " ", facts.filter(Boolean).join(" · ")), contents];
}

function askForKey() {
  part("access").hidden = part("introduction").hidden = false;
  part("key").focus();
}

/** @param {Client} client */
function takeKey(client) {
  const typed = find("key", HTMLInputElement).value.trim();
  if (typed) sessionStorage.setItem("key", typed);
  client.key = sessionStorage.getItem("key") ?? "";
}

/** @param {Operation} operation */
function examplesOf({ requestBody }) {
  const json = requestBody?.content?.["application/json"];
  /** @type {Example[]} */
  const examples = json?.example ? [{ summary: "", value: json.example }] : Object.values(json?.examples ?? {});
  return examples;
}

/**
 * @param {Client} client
 * @param {string} method
 * @param {string} route
 * @param {Operation} operation
 */
export function trialOf(client, method, route, operation) {
  const examples = examplesOf(operation);
  const types = Object.keys(operation.responses[200].content ?? {});
  const path = html("input", { class: "path", value: route, "aria-label": "Path and query", spellcheck: "false" });
  const body = html("textarea", { "aria-label": "Body", spellcheck: "false" });
  const choice = html("select", { "aria-label": "Example" }, ...examples.map(({ summary }) => new Option(summary)));
  const accept = html("select", {}, ...types.map((type) => new Option(type)));
  const asJob = html("input", { type: "checkbox" });
  const command = html("textarea", { "aria-label": "The curl command", readonly: true, hidden: true, rows: 4 });
  const output = html("div", { class: "reply", "aria-live": "polite" });

  const showExample = () => {
    body.value = examples.length ? laidOut(examples[choice.selectedIndex].value) : "";
    body.rows = body.value.split("\n").length + 1;
  };
  /** @returns {Promise<Request>} */
  const request = async () => {
    takeKey(client);
    if (path.value.includes("{id}")) jobId ||= (await client.submit({ matrix: "[2 1; 1 2]" })).id;
    const url = new URL(`./${path.value.replace(/^\/+/, "").replace("{id}", jobId)}`, client.base);
    const headers = {
      ...(accept.selectedIndex > 0 && { Accept: accept.value }),
      ...(asJob.checked && { Prefer: "respond-async" }),
    };
    return { url, method, headers, body: examples.length ? body.value : undefined };
  };
  /** @param {(request: Request) => Promise<(Node | string)[]>} act */
  const report = async (act) => {
    command.hidden = true;
    output.replaceChildren("…");
    output.replaceChildren(
      ...(await request()
        .then(act)
        .catch((error) => [String(error.message)])),
    );
  };
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    report((made) => run(client, made));
  };
  choice.addEventListener("input", showExample);
  showExample();
  return html(
    "form",
    { class: "trial", submit },
    examples.length > 1 && choice,
    path,
    examples.length > 0 && body,
    html(
      "div",
      { class: "line" },
      html("button", { class: "primary" }, "Run"),
      button("Copy as curl", () => report(async (made) => [await copy(asCurl(made, client.key !== ""), command)])),
      types.length > 1 && !route.endsWith("/result") && html("label", {}, "Accept ", accept),
      examples.length > 0 && html("label", {}, asJob, " As a job"),
    ),
    command,
    output,
  );
}
