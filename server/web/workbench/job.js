// A solve begins as a stream. One that turns out long starts again as a job, which the browser remembers.
/** @import { Eigensystem, Fields, Info, Model, Setup, StreamEvent } from "./types.js" */
/** @import { Client } from "./client.js" */
import { Refusal } from "./client.js";
import { say } from "./status.js";

/** @typedef {{setup: Setup, model: Model}} Work */
/** @typedef {Work & {id: string, began: number, seconds?: number}} Kept */

const LONG = 4; // seconds that a solve has taken, and has yet to take
const LOOKS_EVERY = 500; // milliseconds
const TOO_LONG_FOR_A_STREAM = ["deadline_exceeded", "cannot_finish", "draining"];

/**
 * IndexedDB, since the setup may hold files. A browser that has none remembers nothing.
 * @param {(store: IDBObjectStore) => IDBRequest} act
 * @returns {Promise<Kept | undefined>}
 */
function withMemory(act) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(`eigenserve ${location.pathname}`);
    opening.onupgradeneeded = () => opening.result.createObjectStore("job");
    opening.onerror = reject;
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("job", "readwrite");
      const request = act(transaction.objectStore("job"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  }).catch(() => undefined);
}

/**
 * Whether asking again may help.
 * @param {unknown} error
 */
const passes = (error) => !(error instanceof Refusal) || [429, 503].includes(error.problem.status);

export class Solver {
  /** @type {Work | undefined} */
  work;
  /** The job of that work. @type {Kept | undefined} */
  kept;
  isRecalled = false;

  /**
   * @param {Client} client
   * @param {Info} info
   */
  constructor(client, info) {
    this.client = client;
    this.hasJobs = info.jobs !== null;
  }

  /** The job that an earlier visit left, if the server still has it. The next solve takes it up. */
  async recall() {
    const kept = await withMemory((store) => store.get(0));
    const isThere = kept && (await this.client.job(kept.id, AbortSignal.timeout(10_000)).catch(passes));
    this.isRecalled = Boolean(isThere);
    return (this.kept = isThere ? kept : undefined);
  }

  /**
   * New work ends the job of the last. Returns when this work began.
   * @param {Work | undefined} work
   */
  begin(work) {
    if (!this.isRecalled) this.discard();
    this.isRecalled = false;
    this.work = work;
    return this.kept?.began ?? Date.now();
  }

  discard() {
    if (!this.kept) return;
    this.client.remove(this.kept.id).catch(() => undefined);
    withMemory((store) => store.delete(0));
    this.kept = undefined;
  }

  /**
   * As the client's own.
   * @param {Fields} fields
   * @param {AbortSignal} signal
   * @param {(event: StreamEvent) => void} watch
   * @returns {Promise<Eigensystem>}
   */
  async solve(fields, signal, watch) {
    if (this.kept) return this.follow(this.kept, signal, watch);
    const [stream, began] = [new AbortController(), Date.now()];
    /** @type {Promise<Kept | undefined> | undefined} */
    let job;
    const submit = () => (job ??= this.submit(fields, began, signal));
    try {
      const result = await this.client.solve(fields, AbortSignal.any([signal, stream.signal]), (event) => {
        watch(event);
        const isLong = event.event === "progress" && event.elapsed > LONG / Math.min(1, 1 / event.fraction - 1);
        if (isLong && !job) submit().then((kept) => kept && stream.abort());
      });
      job?.then((kept) => kept === this.kept && this.discard());
      return result;
    } catch (error) {
      const ranOut = error instanceof Refusal && TOO_LONG_FOR_A_STREAM.includes(error.problem.code) && !fields.timeout;
      const kept = await (ranOut ? submit() : job);
      if (!kept) throw error;
      return this.follow(kept, signal, watch);
    }
  }

  /**
   * Gives nothing if the server takes no job.
   * @param {Fields} fields
   * @param {number} began
   * @param {AbortSignal} signal
   */
  async submit(fields, began, signal) {
    const { work } = this;
    const job = this.hasJobs ? await this.client.submit(fields).catch(() => undefined) : undefined;
    if (!job) return undefined;
    if (!work || signal.aborted) return void this.client.remove(job.id).catch(() => undefined);
    const kept = (this.kept = { ...work, id: job.id, began });
    await withMemory((store) => store.put(kept, 0));
    return kept;
  }

  /**
   * @param {Kept} kept
   * @param {AbortSignal} signal
   * @param {(event: StreamEvent) => void} watch
   */
  async follow(kept, signal, watch) {
    try {
      await this.awaitEnd(kept, signal, watch);
      const result = await this.client.result(kept.id, signal);
      kept.seconds ??= (Date.now() - kept.began) / 1e3;
      if (kept === this.kept) withMemory((store) => store.put(kept, 0));
      return result;
    } catch (error) {
      if (kept === this.kept && (signal.aborted || !passes(error))) this.discard();
      throw error;
    }
  }

  /**
   * @param {Kept} kept
   * @param {AbortSignal} signal
   * @param {(event: StreamEvent) => void} watch
   */
  async awaitEnd({ id, began }, signal, watch) {
    for (let said = ""; ; await new Promise((resolve) => setTimeout(resolve, LOOKS_EVERY))) {
      const job = await this.client
        .job(id, signal)
        .catch((error) => (passes(error) ? undefined : Promise.reject(error)));
      signal.throwIfAborted();
      if (job && job.status !== "queued" && job.status !== "running") return;
      const state = !job
        ? "The server cannot be reached"
        : job.status === "queued"
          ? "Waiting as a job"
          : "Solving as a job";
      if (state !== said) say(`${(said = state)}. You can close this page, and come back for the answer.`);
      if (job) watch({ event: "progress", fraction: job.fraction, elapsed: (Date.now() - began) / 1e3 });
    }
  }
}
