// The workbench: from the form to a request, and from its reply to the panels.
/** @import { Contract, Eigensystem, Fields, Info, Setup } from "./types.js" */
/** @import { Series } from "./convergence.js" */
import { Client, Refusal } from "./client.js";
import { Convergence } from "./convergence.js";
import { button, find, html, part } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { Matrices, matrixFields } from "./matrices.js";
import { counted } from "./numbers.js";
import { Options } from "./options.js";
import { Player } from "./player.js";
import { Results } from "./results.js";
import { curlCommand, fragmentOf, save, setupFrom } from "./share.js";
import { clearError, messageOf, say, sayResult, showBusy, showError, showProgress } from "./status.js";

const MOST_DISCS = 2000;
const OF_READING = ["matrix", "decimal", "symmetrize", "variable", "layout", "mirror", "graph"];
const SMALL_SOURCE = 50_000; // bytes; anything longer is past the order that a full trace allows

const client = new Client(new URL(".", location.href));

class Workbench {
  /** The methods that are charted beside the chosen one. @type {string[]} */
  compared = [];
  /** What the panels show. @type {{setup: Setup, fields: Fields, result: Eigensystem} | undefined} */
  solved;
  work = new AbortController();
  running = 0;
  /** An example's options, which need not suit the user's own matrix. @type {Setup["options"] | undefined} */
  borrowed;
  matrices = new Matrices((whole) => this.edited(whole));
  results = new Results();
  player = new Player();
  chart = new Convergence((name) => (this.compared = this.compared.filter((other) => other !== name)));

  /**
   * @param {Info} info
   * @param {Contract} contract
   */
  constructor(info, contract) {
    this.options = new Options(info, contract);
    part("version").textContent = `${info.version}, ${info.simd} kernels`;
    part("gallery").append(
      ...EXAMPLES.map((example) => button(example.name, () => this.open(example), { "aria-pressed": "false" })),
    );
    part("setup").addEventListener("submit", (event) => {
      event.preventDefault();
      this.solve();
    });
    part("setup").addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      this.solve();
    });
    part("settings").addEventListener("input", () => this.edited(false, true));
    part("cancel").addEventListener("click", () => this.work.abort());
    addEventListener("keydown", (event) => event.key === "Escape" && this.running && this.work.abort());
    addEventListener("hashchange", () => this.openLink());
    this.offerComparisons(info);
    this.offerSharing();
  }

  /** @param {Info} info */
  offerComparisons({ methods }) {
    const select = find("compare", HTMLSelectElement);
    for (const { name, variants } of methods.filter((method) => method.name !== "auto"))
      select.append(html("optgroup", { label: name }, ...variants.map((v) => new Option(`${name}/${v.name}`))));
    part("add-comparison").addEventListener("click", () => {
      if (this.compared.includes(select.value)) return;
      this.compared.push(select.value);
      if (this.solved && !this.work.signal.aborted) this.compare(select.value, this.solved.setup, this.work.signal);
      else this.solve();
    });
  }

  offerSharing() {
    /** @param {string | undefined} text */
    const copy = async (text) => {
      const box = find("copied", HTMLTextAreaElement);
      box.value = text ?? "";
      box.hidden = !text;
      box.select();
      // Without HTTPS there is no clipboard to write to.
      const done =
        text &&
        (await navigator.clipboard?.writeText(text).then(
          () => true,
          () => false,
        ));
      part("about-copy").textContent = !text ? "A link cannot hold a file." : done ? "Copied." : "Copy it from here.";
    };
    const url = new URL("v1/eigen", client.base);
    const command = () => this.solved && curlCommand(url, this.solved.fields, client.key !== "");
    const link = () => {
      const fragment = this.solved && fragmentOf({ ...this.solved.setup, compare: this.compared });
      return fragment && new URL(fragment, location.href).href;
    };
    part("buttons").prepend(
      button("Copy as curl", () => copy(command())),
      button("Copy link", () => copy(link())),
      ...["json", "csv", "npz"].map((format) =>
        button(`Save .${format}`, () => this.download(format).catch((error) => showError(error))),
      ),
    );
  }

  /** @param {string} format */
  async download(format) {
    if (!this.solved) return;
    const { result, fields } = this.solved;
    const name = `eigensystem.${format}`;
    part("about-copy").textContent = "";
    if (format === "json") return save(new Blob([JSON.stringify({ ...result, event: undefined })]), name);
    const again = { ...fields, method: result.method, trace: "none", format };
    save(await (await client.send("v1/eigen", { fields: again, accept: "*/*" })).blob(), name);
  }

  openLink() {
    if (location.hash === "#answer") return history.replaceState(null, "", location.pathname);
    const link = location.hash;
    const setup = setupFrom(link || (sessionStorage.getItem("setup") ?? ""));
    history.replaceState(null, "", location.pathname); // so that a reload brings back the latest work instead
    this.open(setup ?? EXAMPLES[0]);
    if (link && !setup) showError(new Error("The link is cut or damaged, so here is an example."));
  }

  /** @param {Setup & {name?: string, lesson?: string}} setup */
  open({ kind, matrices, options, compare = [], name, lesson }) {
    this.matrices.spare = undefined;
    this.matrices.show(kind, structuredClone(matrices));
    this.options.show(options);
    this.compared = [...new Set(compare)];
    this.borrowed = name ? options : undefined;
    this.showLesson(name, lesson);
    this.solve();
  }

  /**
   * @param {string} [name]
   * @param {string} [lesson]
   */
  showLesson(name, lesson = "") {
    for (const choice of part("gallery").children) choice.ariaPressed = String(choice.textContent === name);
    part("lesson").textContent = lesson;
  }

  /**
   * @param {boolean} whole A new matrix has come in, for which an example's method may not do.
   * @param {boolean} [onlyOptions]
   */
  edited(whole, onlyOptions = false) {
    if (whole && this.borrowed) this.dropBorrowed();
    if (!onlyOptions) this.showLesson();
    if (whole) this.solve();
    else if (!this.running) say("The setup has changed. Press Solve, or Enter.");
  }

  dropBorrowed() {
    const typed = Object.entries(this.options.values()).filter(([name, text]) => text !== this.borrowed?.[name]);
    this.options.show(Object.fromEntries(typed));
    this.compared = [];
    this.borrowed = undefined;
  }

  /**
   * Streams one solve into a line of the chart.
   * @param {Fields} fields
   * @param {Series} series
   * @param {AbortSignal} signal
   */
  async chartRun(fields, series, signal) {
    if (this.running++ === 0) showBusy(true);
    try {
      const result = await client.solve(fields, signal, (event) => {
        if (event.event === "progress") showProgress(event);
        if (event.event === "step") series.add(event);
        this.chart.figure.update();
      });
      series.note = counted(result.iterations, "iteration") + (result.converged ? "" : `, ${result.stop_reason}`);
      return result;
    } catch (error) {
      series.note = signal.aborted ? "cancelled" : "failed";
      throw error;
    } finally {
      if (--this.running === 0) showBusy(false);
      this.chart.update();
    }
  }

  /**
   * @param {string} name
   * @param {Setup} setup
   * @param {AbortSignal} signal
   */
  async compare(name, setup, signal) {
    const [method, variant = ""] = name.split("/");
    const options = this.options.fields({ ...setup.options, method, variant, error_bounds: "", certify: "" });
    const fields = { ...matrixFields(setup), ...options, trace: "summary", vectors: false, left_vectors: null };
    const series = this.chart.add(name);
    await this.chartRun(fields, series, signal).catch((error) => {
      if (!signal.aborted) series.note = messageOf(error);
      this.chart.update();
    });
  }

  /**
   * Asks for as much of a trace as the order allows, which only the server knows of a file.
   * @param {Setup} setup
   * @param {Series} series
   * @param {AbortSignal} signal
   */
  async request(setup, series, signal) {
    const small = setup.matrices.every((m) => (m instanceof File ? m.size : m.length) <= SMALL_SOURCE);
    const fields = { ...matrixFields(setup), trace: small ? "full" : "summary", ...this.options.fields(setup.options) };
    const result = await this.chartRun(fields, series, signal).catch((error) => {
      if (setup.options.trace || !(error instanceof Refusal) || error.problem.pointer !== "/trace") throw error;
      series.note = "running";
      fields.trace = "summary";
      return this.chartRun(fields, series, signal);
    });
    return { setup, fields: { ...fields, trace: setup.options.trace ?? "summary" }, result };
  }

  async solve() {
    this.work.abort();
    const work = (this.work = new AbortController());
    const { signal } = work;
    const options = this.options.values();
    const setup = { kind: this.matrices.kind, matrices: structuredClone(this.matrices.sources()), options };
    const began = performance.now();
    sessionStorage.setItem(
      "setup",
      (!part("lesson").textContent && fragmentOf({ ...setup, compare: this.compared })) || "",
    );
    clearError();
    say("Solving…");
    part("answer").classList.add("outdated");
    part("copied").hidden = true;
    part("about-copy").textContent = "";
    this.chart.series = [];
    const series = this.chart.add(options.method);
    try {
      this.solved = await this.request(setup, series, signal);
    } catch (error) {
      if (work === this.work) this.fail(error);
      return;
    }
    const { result, fields } = this.solved;
    series.name = `${result.method}/${result.variant}`;
    this.chart.update();
    this.present(result);
    sayResult(result, (performance.now() - began) / 1e3);
    if (result.input?.length === 1 && result.order <= MOST_DISCS) {
      const reading = Object.entries(fields).filter(([name]) => OF_READING.includes(name));
      const analysis = await client.analyze(Object.fromEntries(reading), signal).catch(() => undefined);
      if (!signal.aborted) this.results.showDiscs(analysis);
    }
    for (const name of this.compared)
      if (!signal.aborted && !this.chart.series.some((s) => s.name === name)) await this.compare(name, setup, signal);
  }

  /** @param {Eigensystem} [result] */
  present(result) {
    this.results.show(result);
    this.player.show(result);
    part("answer").classList.remove("outdated");
  }

  /** @param {unknown} error */
  fail(error) {
    const problem = error instanceof Refusal ? error.problem : undefined;
    if (problem?.code === "unsupported_by_method" && this.borrowed?.method === this.options.values().method) {
      this.dropBorrowed();
      this.solve();
      return;
    }
    this.solved = undefined;
    this.present();
    say(this.work.signal.aborted ? "Cancelled." : "Not solved.");
    if (this.work.signal.aborted) return;
    showError(error, problem && (this.matrices.locate(problem) ?? this.options.locate(problem.pointer)));
  }
}

/** @type {Workbench | undefined} */
let workbench;

async function start() {
  clearError();
  try {
    const [info, contract] = await Promise.all([client.info(), client.contract()]);
    part("access").hidden = true;
    for (const id of ["examples", "setup", "convergence"]) part(id).hidden = false;
    if (workbench) workbench.solve();
    else (workbench = new Workbench(info, contract)).openLink();
  } catch (error) {
    say();
    showError(error);
  }
}

part("access").addEventListener("submit", (event) => {
  event.preventDefault();
  client.key = find("key", HTMLInputElement).value.trim();
  sessionStorage.setItem("key", client.key);
  start();
});
client.key = sessionStorage.getItem("key") ?? "";
start();
