// The page's side of the worker in which Python runs.

import { address, downloader } from "./download.js";
import { permit, withdraw } from "./interrupt.js";

export class Python {
  /** The reader's files by name, which Python finds in its working folder. */
  uploads = new Map();
  #files; // kept, so that starting again downloads nothing
  #cache = "default";
  #life; // aborted when this Python ends
  #ready;
  #worker;
  #request;
  #permit;
  #toPrepare = [];

  constructor(site, { packages, imports }, say) {
    Object.assign(this, { site, packages, imports, say });
  }

  /** Download and start Python, unless that is done or under way. */
  start() {
    if (!this.#ready) {
      this.#life = new AbortController();
      this.#ready = this.#start(this.#life.signal);
    }
    return this.#ready;
  }

  async #start(signal) {
    const { core, packages } = this.site;
    const wanted = Object.fromEntries(this.packages.map((name) => [name, packages[name]]));
    const options = { signal, cache: this.#cache };
    const download = this.#files
      ? undefined
      : downloader({ ...core, ...wanted }, options, this.say);
    try {
      const coreFiles = this.#files?.core ?? await download(core);
      signal.throwIfAborted();
      // Pyodide boots while the packages are on their way.
      const gather = async () => {
        const files = this.#files?.packages ?? await download(wanted);
        signal.throwIfAborted();
        this.#files = { core: coreFiles, packages: files };
        this.say("Starting Python…");
      };
      await Promise.all([this.#boot(coreFiles), gather()]);
      await this.#ask({ start: { files: this.#files.packages, packages } });
      this.#toPrepare = [...this.imports];
    } catch (error) {
      if (!signal.aborted) {
        this.#files = undefined;
        this.#cache = "reload"; // the browser may have kept a damaged file
      }
      throw new Error(`Python could not start. ${error.message} Check your connection.`);
    }
  }

  #boot(core) {
    this.#worker = new Worker(address("worker.js"), { type: "module" });
    this.#worker.onmessage = ({ data }) => this.#receive(data);
    this.#worker.onerror = () => this.#receive({ crash: "Its worker did not load." });
    return this.#ask({ boot: core });
  }

  /** Import the chapter's packages while the reader reads, and only until `wanted()` is true. */
  async prepare(wanted) {
    while (this.#toPrepare.length && !wanted()) {
      const fraction = 1 - this.#toPrepare.length / this.imports.length;
      const source = this.#toPrepare.shift();
      this.say(`Starting Python: ${source.split("\n")[0]}`, fraction);
      await this.ask({ action: "prepare", source });
    }
  }

  /** Put a request to the kernel, giving each output to `show`. kernel/start.py lists them. */
  ask(request, show) {
    withdraw(this.#permit);
    this.#permit = permit();
    const run = { request, uploads: this.uploads, permit: this.#permit };
    return this.#ask({ run }, show).catch((error) => {
      throw new Error(`Python has crashed, perhaps for lack of memory. ${error.message}`);
    });
  }

  /** Ask the running cell to raise KeyboardInterrupt. Compiled code and imports take no notice. */
  interrupt() {
    withdraw(this.#permit);
  }

  /** End Python whatever it is doing. Its variables are lost. */
  end() {
    this.#life?.abort();
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#request?.reject(new Error("It was stopped."));
    this.#ready = this.#worker = this.#request = undefined;
  }

  #ask(message, show) {
    return new Promise((resolve, reject) => {
      this.#request = { resolve, reject, show };
      this.#worker.postMessage(message);
    });
  }

  #receive({ output, news, crash, result }) {
    if (output) this.#request?.show?.(output);
    else if (news) this.say(news);
    else if (crash) this.#request?.reject(new Error(crash));
    else this.#request?.resolve(result);
  }
}
