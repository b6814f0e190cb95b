// The worker's downloads, and their progress.
const SILENCE = 60_000; // milliseconds without a byte, after which a download counts as failed
const REPORT_EVERY = 100_000; // bytes

export class DownloadError extends Error {}

const fetchFile = self.fetch.bind(self);
let progress = null;

// Begins a new bar, for files of these sizes.
export function expect(what, sizes) {
  progress = { what, loaded: 0, total: sizes.reduce((sum, size) => sum + size, 0), reported: 0 };
  postMessage({ progress });
}

function count(bar, bytes) {
  bar.loaded += bytes;
  if (bar !== progress || (bar.loaded - bar.reported < REPORT_EVERY && bar.loaded < bar.total)) return;
  bar.reported = bar.loaded;
  postMessage({ progress });
}

// A file of another size is cut short, or is some server's page of apology.
export async function download(address, size, options = {}) {
  const [bar, chunks, stopper] = [size && progress, [], new AbortController()];
  let timer = setTimeout(() => stopper.abort(), SILENCE);
  try {
    const response = await fetchFile(address, { ...options, signal: stopper.signal });
    if (!response.ok) throw new Error(response.statusText);
    const reader = response.body.getReader();
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      clearTimeout(timer);
      timer = setTimeout(() => stopper.abort(), SILENCE);
      chunks.push(read.value);
      if (bar) count(bar, read.value.length);
    }
    const bytes = await new Blob(chunks).arrayBuffer();
    if (size && bytes.byteLength !== size) throw new Error("wrong size");
    return bytes;
  } catch (cause) {
    if (bar === progress) progress = null;
    throw new DownloadError(address, { cause });
  } finally {
    clearTimeout(timer);
  }
}

export function downloadAtOnce(address, size) {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", address, false);
    request.responseType = "arraybuffer";
    request.send();
  } catch (cause) {
    throw new DownloadError(address, { cause });
  }
  if (request.status !== 200 || request.response.byteLength !== size) throw new DownloadError(address);
  count(progress, size);
  return request.response;
}
