// The workbench: from the form to a request, and from its reply to the panels.
/** @import { Answer, Contract, Info, Model, Setup } from "./types.js" */
/** @import { Dropped } from "./drop.js" */
import { answerTo, withAxesSpelled, withContext } from "./answers.js";
import { Circle } from "./circle.js";
import { Client, Refusal } from "./client.js";
import { Comparison } from "./comparison.js";
import { showCounts } from "./counts.js";
import { find, part } from "./dom.js";
import { LOWEST_MODES, acceptDrops } from "./drop.js";
import { emptyGrid } from "./editor.js";
import { ExactCard } from "./exact.js";
import { EXAMPLES } from "./examples.js";
import { Gallery } from "./gallery.js";
import { Solver } from "./job.js";
import { Masses } from "./masses.js";
import { Matrices, matrixFields } from "./matrices.js";
import { numbered, setNumbering } from "./numbering.js";
import { Options, taskOf } from "./options.js";
import { Player } from "./player.js";
import { showReduction } from "./reduction.js";
import { Results } from "./results.js";
import { fragmentOf, setupFrom } from "./share.js";
import { Sharing } from "./sharing.js";
import { clearError, isBusy, revealAnswer, say, sayAnswer, showError, showWarnings } from "./status.js";

const LARGEST_TO_WAIT_FOR = 32; // the order up to which an answer and its context appear together
const SELECTING = ["count", "frequencies", "interval", "indices", "within"];
const PATIENCE = 400; // milliseconds, after which the progress of a solve is brought into view

const client = new Client(new URL(".", location.href));

/**
 * Whether all eigenvalues of a structure were asked for, and it is too large for that.
 * @param {Setup} setup
 * @param {unknown} error
 */
function wantsLowestModes({ kind, matrices, options }, error) {
  const isStructure = kind === "pencil" || (kind === "polynomial" && matrices.length === 3);
  const isTooLarge = error instanceof Refusal && error.problem.code === "order_too_large";
  return isStructure && isTooLarge && !options.task && !SELECTING.some((name) => options[name]);
}

class Workbench {
  /** What the panels show. @type {Answer | undefined} */
  answer;
  work = new AbortController();
  /** The names of the options that came with an example or with files, and that the user has left alone. @type {Set<string>} */
  borrowed = new Set();
  /** @type {Model} */
  model = {};
  matrices = new Matrices((whole) => this.editedMatrix(whole));
  gallery = new Gallery(
    () => this.setup(),
    (setup) => this.open(setup),
  );
  results = new Results();

  /**
   * @param {Info} info
   * @param {Contract} contract
   */
  constructor(info, contract) {
    this.options = new Options(info, contract);
    this.solver = new Solver(client, info);
    this.comparison = new Comparison(this.solver, info, () =>
      this.work.signal.aborted ? this.solve() : this.compare(),
    );
    const sharing = new Sharing(client, () => this.comparison.names);
    this.panels = [new ExactCard(client), this.results, new Masses(), new Circle(), new Player(), sharing];
    part("version").textContent = `${info.version}, ${info.simd} kernels`;
    part("setup").addEventListener("submit", (event) => this.submit(event));
    part("setup").addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.submit(event);
    });
    part("settings").addEventListener("input", (event) => this.editedOption(event));
    part("clear").addEventListener("click", () => this.clear());
    part("cancel").addEventListener("click", () => this.work.abort());
    addEventListener("keydown", (event) => event.key === "Escape" && isBusy() && this.work.abort());
    addEventListener("hashchange", () => this.openLink());
    acceptDrops(this.matrices, (dropped) => this.take(dropped));
    const fromOne = find("from-one", HTMLInputElement);
    fromOne.checked = numbered(0) === 1;
    fromOne.addEventListener("change", () => {
      setNumbering(fromOne.checked);
      this.matrices.show(this.matrices.kind, this.matrices.sources());
      this.present(this.answer);
    });
  }

  /** @returns {Setup} */
  setup() {
    const matrices = structuredClone(this.matrices.sources());
    const problem = { kind: this.matrices.kind, matrices, functions: this.matrices.functions() };
    return { ...problem, options: this.options.values(), compare: this.comparison.names };
  }

  /** On the job that an earlier visit left, unless there is a link to open. */
  async begin() {
    const kept = location.hash.length > "#answer".length ? undefined : await this.solver.recall();
    if (!kept) return this.openLink();
    this.model = kept.model;
    this.open(kept.setup);
  }

  openLink() {
    if (location.hash === "#answer") return history.replaceState(null, "", location.pathname);
    const link = location.hash;
    const setup = setupFrom(link || (sessionStorage.getItem("setup") ?? ""));
    history.replaceState(null, "", location.pathname); // so that a reload brings back the latest work instead
    this.open(setup ?? EXAMPLES[0]);
    if (link && !setup) showError(new Error("The link is cut or damaged, so here is an example."));
  }

  /** @param {Setup} setup */
  fill(setup) {
    this.matrices.spare = undefined;
    this.matrices.show(setup.kind, structuredClone(setup.matrices), setup.functions);
    this.options.fitKind(setup.kind);
    this.options.show(setup.options);
    this.comparison.names = [...new Set(setup.compare)];
    this.gallery.show(setup);
    this.borrowed = new Set(this.gallery.example && Object.keys(setup.options));
  }

  /** @param {Setup} setup */
  open(setup) {
    this.fill(setup);
    this.solve();
  }

  clear() {
    this.gallery.remember();
    this.restart();
    this.solver.begin(undefined);
    this.model = {};
    this.fill({ kind: "standard", matrices: [emptyGrid()], options: {} });
    this.comparison.restart();
    this.present(undefined);
    say("Type or paste a matrix, and press Solve.");
    part("editors").querySelector("input")?.focus();
  }

  /**
   * The options that come with files are borrowed, as an example's are.
   * @param {Dropped} dropped
   */
  take({ kind, sources, options = {}, model }) {
    this.model = sources ? { mesh: this.model.mesh, ...model } : { ...this.model, ...model };
    if (!kind || !sources) return this.solve();
    this.matrices.show(kind, sources);
    this.editedMatrix(false);
    return this.solveWith(options);
  }

  /** @param {Record<string, string>} options For those that the user has not set. */
  solveWith(options) {
    const own = this.options.values();
    const selects = SELECTING.some((name) => own[name]);
    const lent = Object.entries(options).filter(([name]) => !own[name] && !(selects && name === "count"));
    this.options.show({ ...own, ...Object.fromEntries(lent) });
    this.borrowed = new Set(lent.map(([name]) => name));
    return this.solve();
  }

  /** @param {boolean} whole A complete matrix has come in. */
  editedMatrix(whole) {
    this.options.fitKind(this.matrices.kind);
    if (this.gallery.example || this.gallery.earlier) this.gallery.show();
    this.gallery.earlier = undefined;
    if (this.borrowed.size > 0) this.dropBorrowed();
    if (whole) this.solve();
    else this.sayChanged();
  }

  /** @param {Event} event */
  editedOption({ target }) {
    const name = (target instanceof Element && target.getAttribute("name")) || "";
    this.borrowed.delete(name);
    if (name === "variant") this.borrowed.delete("method");
    if (this.options.values().task) this.borrowed.clear(); // the few options of such a task belong together
    this.sayChanged();
  }

  sayChanged() {
    if (!isBusy()) say(`The setup has changed. Press ${taskOf(this.options.values()).verb}, or Enter.`);
  }

  /** An example's options were picked for its matrix, and would surprise with another. */
  dropBorrowed() {
    const { options, compare = [] } = this.setup();
    this.options.show(Object.fromEntries(Object.entries(options).filter(([name]) => !this.borrowed.has(name))));
    this.comparison.names = [];
    this.borrowed.clear();
    this.gallery.offer("The options that came with the last problem have been reset.", "Keep them", () => {
      this.options.show(options);
      this.comparison.names = compare;
      this.gallery.offer("");
      this.sayChanged();
      part("solve").focus({ preventScroll: true });
    });
  }

  /** @param {Event} event */
  async submit(event) {
    event.preventDefault();
    const timer = setTimeout(revealAnswer, PATIENCE);
    await this.solve(() => {
      clearTimeout(timer);
      if (!document.getElementById("fault")) revealAnswer();
    });
    clearTimeout(timer);
  }

  /** Ends the work in hand. */
  restart() {
    this.work.abort();
    clearError();
    return (this.work = new AbortController());
  }

  /** @param {() => void} [shown] Called when there is an answer or an error to see. */
  async solve(shown) {
    const work = this.restart();
    const setup = this.setup();
    const began = this.solver.begin({ setup, model: this.model });
    if (!this.gallery.example) sessionStorage.setItem("setup", fragmentOf(setup) ?? "");
    say("Solving…");
    part("answer").classList.add("outdated");
    if (setup.options.task) this.comparison.restart();
    try {
      const answer = await this.request(setup, work.signal);
      const seconds = (Date.now() - began) / 1e3;
      const context = withContext(client, answer, work.signal);
      const waits = ((answer.result ?? answer.reduced)?.order ?? 0) <= LARGEST_TO_WAIT_FOR;
      const first = waits ? await context : answer;
      work.signal.throwIfAborted();
      this.present(first);
      sayAnswer(first, this.solver.kept?.seconds ?? seconds);
      shown?.();
      first.analysis = (await context).analysis;
      if (work === this.work) this.results.showDiscs(first.analysis);
    } catch (error) {
      if (work !== this.work) return;
      if (wantsLowestModes(setup, error)) return void (await this.solveWith(LOWEST_MODES));
      this.fail(error);
      shown?.();
    }
    if (work === this.work) await this.compare();
  }

  /**
   * @param {Setup} setup
   * @param {AbortSignal} signal
   */
  async request(setup, signal) {
    const model = setup.matrices.some((source) => source instanceof File) ? this.model : { mesh: this.model.mesh };
    const { fields, axes } = withAxesSpelled(
      { ...matrixFields(setup), ...this.options.fields(setup.options) },
      model.labels,
    );
    const answer = await answerTo(client, this.comparison, setup, fields, signal);
    if (answer.result && model.labels?.length === answer.result.order) {
      answer.result.labels ??= model.labels;
      answer.result.directions ??= axes;
    }
    return { ...answer, model };
  }

  async compare() {
    const setup = this.answer?.result && this.answer.setup;
    if (!setup) return;
    const unneeded = { error_bounds: "", certify: "", exact: "", digits: "" };
    await this.comparison.complete(
      (method, variant) => ({
        ...matrixFields(setup),
        ...this.options.fields({ ...setup.options, ...unneeded, method, variant }),
      }),
      this.work.signal,
    );
  }

  /** @param {Answer | undefined} answer */
  present(answer) {
    this.answer = answer;
    for (const panel of this.panels) panel.show(answer);
    showReduction(answer?.reduced);
    showCounts(answer?.counts);
    showWarnings((answer?.result ?? answer?.reduced ?? answer?.counts)?.warnings ?? []);
    part("answer").classList.remove("outdated");
  }

  /** @param {unknown} error */
  fail(error) {
    const problem = error instanceof Refusal ? error.problem : undefined;
    this.present(undefined);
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
    for (const id of ["examples", "setup"]) part(id).hidden = false;
    if (workbench) workbench.solve();
    else (workbench = new Workbench(info, contract)).begin();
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
