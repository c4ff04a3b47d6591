/** Runs jobs in a worker, so that the page stays alive through a large file, and an endless loop can be stopped. */

/** What the jobs of a stopped runner reject with. */
export class Stopped extends Error {}

/** One worker, started on demand. It runs its jobs in turn. */
export class Runner {
  #worker;
  #waiting = [];

  /** Resolves to the result of the job `name` in worker.js. `onReport` gets what the job reports on its way. */
  run(name, input, { backend, onReport } = {}) {
    this.#worker ??= this.#start();
    return new Promise((resolve, reject) => {
      this.#worker.postMessage({ name, input, backend });
      this.#waiting.push({ resolve, reject, onReport });
    });
  }

  /** Ends the worker, with all that it holds. */
  stop(reason = new Stopped('Stopped.')) {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
  }

  #start() {
    const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => {
      if ('report' in data) this.#waiting[0]?.onReport?.(data.report);
      else if ('error' in data) this.#waiting.shift().reject(new Error(data.error));
      else this.#waiting.shift().resolve(data.result);
    };
    worker.onerror = ({ message }) =>
      this.stop(new Error(message ?? "The page's worker did not load. Is its server still running?"));
    return worker;
  }
}
