// The worker's downloads, and their progress. A file is {address, size}.
// The page keeps each one for the workers to come, so that a fresh Python needs no network.
const SILENCE = 60_000; // milliseconds without a byte, after which a download counts as failed
const REPORT_EVERY = 100_000; // bytes

export class DownloadError extends Error {}
export const kept = new Map(); // a Blob for each address

const fetchFile = self.fetch.bind(self);
let progress = null;

// Begins a new bar, if any of these files is still to come.
export function expect(what, files) {
  const total = files.reduce((sum, { address, size }) => sum + (kept.has(address) ? 0 : size), 0);
  if (total) postMessage({ progress: (progress = { what, loaded: 0, total, reported: 0 }) });
}

function count(bar, bytes) {
  bar.loaded += bytes;
  if (bar !== progress || (bar.loaded - bar.reported < REPORT_EVERY && bar.loaded < bar.total)) return;
  bar.reported = bar.loaded;
  postMessage({ progress });
}

// A file of another size is cut short, or is some server's page of apology. The manifest has no size, and is JSON.
function keep({ address, size }, bytes) {
  if (size ? bytes.byteLength !== size : !JSON.parse(new TextDecoder().decode(bytes))) throw new Error("not the file");
  postMessage({ keep: address, bytes });
  return bytes;
}

export async function download(file) {
  if (kept.has(file.address)) return kept.get(file.address).arrayBuffer();
  const [bar, chunks, stopper] = [file.size && progress, [], new AbortController()];
  let timer = setTimeout(() => stopper.abort(), SILENCE);
  try {
    const response = await fetchFile(file.address, { cache: file.size ? "default" : "no-cache", signal: stopper.signal });
    if (!response.ok) throw new Error(response.statusText);
    const reader = response.body.getReader();
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      clearTimeout(timer);
      timer = setTimeout(() => stopper.abort(), SILENCE);
      chunks.push(read.value);
      if (bar) count(bar, read.value.length);
    }
    return keep(file, await new Blob(chunks).arrayBuffer());
  } catch (cause) {
    throw new DownloadError(file.address, { cause });
  } finally {
    clearTimeout(timer);
  }
}

export function downloadAtOnce(file) {
  if (kept.has(file.address)) return new self.FileReaderSync().readAsArrayBuffer(kept.get(file.address));
  const request = new XMLHttpRequest();
  try {
    request.open("GET", file.address, false);
    request.responseType = "arraybuffer";
    request.send();
    count(progress, file.size);
    return keep(file, request.response);
  } catch (cause) {
    throw new DownloadError(file.address, { cause });
  }
}
