// Fetching files, with progress and plain failures.

const PATIENCE = 60_000; // milliseconds without a byte, after which a download has failed
const NEWS_INTERVAL = 250; // milliseconds: each report makes the browser draw a long page again

export const address = (url) => new URL(url, import.meta.url).href;

function joined(chunks) {
  const bytes = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let place = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, place);
    place += chunk.length;
  }
  return bytes;
}

async function fetchBytes(url, options, received = () => {}) {
  const { host, pathname } = new URL(address(url));
  const stalled = new AbortController();
  let timer;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => stalled.abort(), PATIENCE);
  };
  options.signal?.addEventListener("abort", () => stalled.abort());
  try {
    options.signal?.throwIfAborted();
    wait();
    const response = await fetch(address(url), { ...options, signal: stalled.signal });
    if (!response.ok) throw new Error(response.statusText);
    const reader = response.body.getReader();
    const chunks = [];
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      wait();
      chunks.push(chunk.value);
      received(chunk.value.length);
    }
    return joined(chunks);
  } catch (cause) {
    const name = pathname.split("/").pop();
    throw new Error(`${name} could not be downloaded from ${host}.`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

export async function fetchJson(url) {
  return JSON.parse(new TextDecoder().decode(await fetchBytes(url, { cache: "no-cache" })));
}

async function hasHash(bytes, sha256) {
  const expected = sha256.match(/../g).map((pair) => parseInt(pair, 16));
  if (crypto.subtle) {
    const found = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    return expected.every((byte, index) => byte === found[index]);
  }
  // A classroom's plain HTTP has no crypto.subtle. There fetch does the check, more slowly.
  const url = URL.createObjectURL(new Blob([bytes]));
  const integrity = `sha256-${btoa(String.fromCharCode(...expected))}`;
  const matches = await fetch(url, { integrity }).then(() => true, () => false);
  URL.revokeObjectURL(url);
  return matches;
}

/** Return a function that fetches and checks a group of files, reporting on all of `pins`. */
export function downloader(pins, options, say) {
  const total = Math.ceil(Object.values(pins).reduce((sum, pin) => sum + pin.bytes, 0) / 1e6);
  let [done, nextNews] = [0, 0];
  const received = (bytes) => {
    done += bytes / 1e6;
    if (options.signal.aborted || Date.now() < nextNews) return;
    nextNews = Date.now() + NEWS_INTERVAL;
    say(`Downloading Python: ${Math.floor(done)} of ${total} MB`, done / total);
  };
  received(0);
  const one = async ([name, pin]) => {
    const bytes = await fetchBytes(pin.url, options, received);
    if (await hasHash(bytes, pin.sha256)) return [name, bytes];
    throw new Error(`${pin.file} is not the expected file: the download was damaged.`);
  };
  return async (group) => Object.fromEntries(await Promise.all(Object.entries(group).map(one)));
}
