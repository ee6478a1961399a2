// Pyodide, away from the page's thread, so that the page stays responsive and can end it.

import { interruptBuffer } from "./interrupt.js";

const KERNEL = "/kernel";
const written = new Map(); // when each of the reader's files was chosen
let pyodide;
let kernel;
let answer;

const bytes = (blob) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
const importBytes = (code) =>
  import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));

/** Fetch a package in the middle of an import, which cannot wait for a promise. */
function fetchNow(name, pin) {
  postMessage({ news: `Downloading ${name} (${(pin.bytes / 1e6).toFixed(1)} MB)…` });
  const request = new XMLHttpRequest();
  request.open("GET", pin.url, false);
  request.responseType = "arraybuffer";
  request.timeout = 120_000;
  try {
    request.send();
  } catch {
    // The kernel reports the missing bytes, as it does wrong ones.
  }
  postMessage({ news: "Running…" });
  return new Uint8Array(request.response ?? 0);
}

async function boot(files) {
  // Pyodide would wait for ever on a module that it cannot compile.
  if (!WebAssembly.validate(files.wasm)) {
    throw new Error("This browser is too old for it.");
  }
  // The page has already downloaded the two files that Pyodide would fetch.
  const realFetch = self.fetch;
  const wasm = new Response(files.wasm, { headers: { "Content-Type": "application/wasm" } });
  self.fetch = (url) => Promise.resolve(/\.wasm$/.test(url) ? wasm : new Response(files.stdlib));
  const [{ loadPyodide }, module] = await Promise.all(
    [files.loader, files.module].map(importBytes),
  );
  pyodide = await loadPyodide({
    indexURL: new URL(".", import.meta.url).href,
    lockFileContents: new TextDecoder().decode(files.lock),
    createPyodideModule: module.default,
  });
  self.fetch = realFetch;
  pyodide.unpackArchive(files.kernel, "zip", { extractDir: KERNEL });
  pyodide.pyimport("sys").path.append(KERNEL);
  kernel = pyodide.pyimport("live.kernel.start");
}

function start({ files, packages }) {
  for (const name in packages) packages[name].checked = name in files;
  answer = kernel.start(
    JSON.stringify(packages),
    (name) => files[name] ?? fetchNow(name, packages[name]),
    (output) => postMessage({ output: JSON.parse(output) }),
  );
}

function run({ request, uploads, permit }) {
  for (const [name, { content, chosen }] of uploads) {
    if (written.get(name) !== chosen) pyodide.FS.writeFile(`/home/pyodide/${name}`, bytes(content));
    written.set(name, chosen);
  }
  pyodide.setInterruptBuffer(permit && interruptBuffer(permit));
  const result = answer(JSON.stringify(request));
  pyodide.setInterruptBuffer(undefined);
  return JSON.parse(result);
}

self.onmessage = async ({ data }) => {
  try {
    const [[name, details]] = Object.entries(data);
    postMessage({ result: await { boot, start, run }[name](details) });
  } catch (error) {
    postMessage({ crash: String(error?.message ?? error).trim().split("\n").pop() || "Unknown." });
  }
};
