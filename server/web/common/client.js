// A client for the public API. It knows nothing of the page, so it can be copied into another front-end.
/** @import { Analysis, Contract, Eigensystem, Fields, Info, Job, Problem, Reduction, StreamEvent } from "./types.js" */

/** The lists whose items are each a part of a form. */
const REPEATED = ["matrix_polynomial", "nonlinear", "function"];

/** The server said no; `problem` says why, and where. */
export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/**
 * The parts of a multipart form, or null if there is no file and JSON will do.
 * @param {Fields} fields
 * @returns {[string, string | File][] | null}
 */
export function formParts(fields) {
  const parts = Object.entries(fields).flatMap(([name, value]) =>
    (REPEATED.includes(name) && Array.isArray(value) ? value : [value]).map((item) => {
      const part = item instanceof File || typeof item === "string" ? item : JSON.stringify(item);
      return /** @type {[string, string | File]} */ ([name, part]);
    }),
  );
  return parts.some(([, part]) => part instanceof File) ? parts : null;
}

/** @param {Fields} fields */
function encode(fields) {
  const parts = formParts(fields);
  if (!parts) return new Blob([JSON.stringify(fields)], { type: "application/json" });
  const form = new FormData();
  for (const [name, part] of parts) form.append(name, part);
  return form;
}

/**
 * The lines of a reply, as many at a time as have arrived.
 * @param {Response} response
 */
async function* linesOf(response) {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece; reader && !(piece = await reader.read()).done;) {
    const lines = piece.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield lines;
  }
}

export class Client {
  /** The bearer key, for a server that wants one. */
  key = "";

  /** @param {URL} base */
  constructor(base) {
    this.base = base;
  }

  /**
   * Posts the fields, or gets the path if there are none. Anything but a success is thrown.
   * @param {string} path
   * @param {{fields?: Fields, accept?: string, signal?: AbortSignal, method?: string, headers?: Record<string, string>}} [request]
   */
  async send(path, { fields, accept = "application/json", signal, method, headers } = {}) {
    const response = await fetch(new URL(path, this.base), {
      method: method ?? (fields ? "POST" : "GET"),
      headers: { Accept: accept, ...(this.key && { Authorization: `Bearer ${this.key}` }), ...headers },
      body: fields && encode(fields),
      signal,
    });
    if (response.ok) return response;
    if (response.headers.get("Content-Type") === "application/problem+json") throw new Refusal(await response.json());
    throw new Error(`The reply was ${response.status} ${response.statusText}.`);
  }

  /** @returns {Promise<Info>} */
  async info() {
    return (await this.send("v1/info")).json();
  }

  /** @returns {Promise<Contract>} */
  async contract() {
    return (await this.send("openapi.json")).json();
  }

  /**
   * @param {Fields} fields
   * @param {AbortSignal} signal
   * @returns {Promise<Analysis>}
   */
  async analyze(fields, signal) {
    return (await this.send("v1/analyze", { fields, signal })).json();
  }

  /**
   * @param {Fields} fields
   * @param {AbortSignal} signal
   * @returns {Promise<Reduction>}
   */
  async reduce(fields, signal) {
    return (await this.send("v1/reduce", { fields, signal })).json();
  }

  /**
   * Makes a solve a job.
   * @param {Fields} fields
   * @returns {Promise<Job>}
   */
  async submit(fields) {
    return (await this.send("v1/eigen", { fields, headers: { Prefer: "respond-async" } })).json();
  }

  /**
   * @param {string} id
   * @param {AbortSignal} signal
   * @returns {Promise<Job>}
   */
  async job(id, signal) {
    return (await this.send(`v1/jobs/${id}`, { signal })).json();
  }

  /**
   * @param {string} id
   * @param {AbortSignal} signal
   * @returns {Promise<Eigensystem>}
   */
  async result(id, signal) {
    return (await this.send(`v1/jobs/${id}/result`, { signal })).json();
  }

  /**
   * Cancels a job, if it has not ended, and removes it.
   * @param {string} id
   */
  async remove(id) {
    while ((await this.send(`v1/jobs/${id}`, { method: "DELETE" })).status !== 204);
  }

  /**
   * Solves, and tells `watch` of each step and of progress on the way. Aborting stops the server's work too.
   * @param {Fields} fields
   * @param {AbortSignal} signal
   * @param {(event: StreamEvent) => void} watch
   * @returns {Promise<Eigensystem>}
   */
  async solve(fields, signal, watch) {
    const response = await this.send("v1/eigen", { fields, accept: "application/x-ndjson", signal });
    for await (const lines of linesOf(response)) {
      signal.throwIfAborted();
      for (const line of lines) {
        /** @type {StreamEvent} */
        const event = JSON.parse(line);
        if (event.event === "result") return event;
        if (event.event === "error") throw new Refusal(event);
        watch(event);
      }
      if (lines.length > 1000) await new Promise((resolve) => setTimeout(resolve)); // lets a busy page take clicks
    }
    throw new Error("The reply ended before its result.");
  }
}
