// Solves that stream into the convergence chart: the chosen method's, and those that it is compared with.
/** @import { Fields, Info } from "./types.js" */
/** @import { Solver } from "./job.js" */
/** @import { Series } from "./convergence.js" */
import { Convergence } from "./convergence.js";
import { find, html, part } from "./dom.js";
import { counted } from "./numbers.js";
import { messageOf, showProgress, whileBusy } from "./status.js";

export class Comparison {
  /** Each is "method/variant", or in a link perhaps "method". @type {string[]} */
  names = [];
  chart = new Convergence((name) => (this.names = this.names.filter((other) => other !== name)));

  /**
   * @param {Solver} solver
   * @param {Info} info
   * @param {() => void} added
   */
  constructor(solver, { methods }, added) {
    this.solver = solver;
    const select = find("compare", HTMLSelectElement);
    for (const { name, variants } of methods.filter((method) => method.name !== "auto"))
      select.append(html("optgroup", { label: name }, ...variants.map((v) => new Option(`${name}/${v.name}`))));
    part("add-comparison").addEventListener("click", () => {
      this.names = [...new Set([...this.names, select.value])];
      added();
    });
  }

  /**
   * Takes all lines off the chart, and begins that of the chosen method if there is one.
   * @param {string} [method]
   */
  restart(method) {
    this.chart.series = [];
    if (method) this.chart.add(method);
    else this.chart.update();
  }

  /**
   * @param {Fields} fields
   * @param {AbortSignal} signal
   * @param {Series} [series]
   */
  async run(fields, signal, series = this.chart.series[0]) {
    try {
      const result = await whileBusy(
        (series === this.chart.series[0] ? this.solver : this.solver.client).solve(fields, signal, (event) => {
          if (event.event === "progress") showProgress(event);
          if (event.event === "step") series.add(event);
          this.chart.redraw();
        }),
      );
      const name = `${result.method}/${result.variant}`;
      if (series.name !== name && this.chart.has(name)) this.chart.remove(series);
      this.names = this.names.map((other) => (other === series.name && series !== this.chart.series[0] ? name : other));
      series.name = name;
      series.note = counted(result.iterations, "iteration") + (result.converged ? "" : `, ${result.stop_reason}`);
      return result;
    } catch (error) {
      series.note = signal.aborted ? "cancelled" : series === this.chart.series[0] ? "failed" : messageOf(error);
      throw error;
    } finally {
      this.chart.update();
    }
  }

  /**
   * Runs those that the chart lacks. One that is refused says why in the legend.
   * @param {(method: string, variant: string) => Fields} fieldsFor
   * @param {AbortSignal} signal
   */
  async complete(fieldsFor, signal) {
    for (const name of this.names) {
      if (signal.aborted || this.chart.has(name)) continue;
      const [method, variant = ""] = name.split("/");
      const fields = { ...fieldsFor(method, variant), trace: "summary", vectors: false, left_vectors: null };
      await this.run(fields, signal, this.chart.add(name)).catch(() => undefined);
    }
  }
}
