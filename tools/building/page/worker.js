// The worker: it starts Pyodide, fetches what each cell imports, and hands the cell to kernel/running.py.
import { DownloadError, download, downloadAtOnce, expect } from "./fetching.js";

const here = (file) => new URL(file, import.meta.url).href;
const unpacked = new Set();
let manifest, pyodide, imports, kernel;

const withNeeds = (names) => [...new Set(names.flatMap((name) => [...withNeeds(manifest.packages[name].depends), name]))];

// The packages still to come for these top-level modules.
function packagesFor(modules) {
  const direct = Object.keys(manifest.packages).filter((name) => manifest.packages[name].imports.some((each) => modules.includes(each)));
  return withNeeds(direct).filter((name) => !unpacked.has(name));
}

function unpack(name, bytes) {
  pyodide.unpackArchive(bytes, "zip", { extractDir: pyodide.runPython("__import__('site').getsitepackages()[0]") });
  unpacked.add(name);
}

const sizes = (names) => names.map((name) => manifest.packages[name].size);
const downloadAll = (names) => Promise.all(names.map((name) => download(here(manifest.packages[name].file), manifest.packages[name].size)));

// For an import that the cell's text did not show. Python cannot wait for a promise, so there is no progress.
function fetchNow(module) {
  try {
    const names = packagesFor([module]);
    if (names.length) expect(`Downloading ${module}…`, sizes(names));
    for (const name of names) unpack(name, downloadAtOnce(here(manifest.packages[name].file), manifest.packages[name].size));
    if (names.length) postMessage({ progress: { what: "Running…" } });
    return true;
  } catch (error) {
    if (error instanceof DownloadError) return false;
    throw error;
  }
}

async function start() {
  manifest = JSON.parse(new TextDecoder().decode(await download(here("manifest.json"), null, { cache: "no-cache" })));
  const [folder, first] = [here(`${manifest.folder}/`), withNeeds(["plad_teach"])];
  const large = ["pyodide.asm.wasm", "python_stdlib.zip"];
  expect("Downloading Python…", [...large.map((file) => manifest.core[file]), ...sizes(first)]);

  // Pyodide gets its large files from us, because it would wait for ever on one that fails.
  const core = new Map(large.map((file) => [folder + file, download(folder + file, manifest.core[file])]));
  const usualFetch = self.fetch;
  self.fetch = async (address, options) => {
    if (!core.has(String(address))) return usualFetch(address, options);
    return new Response(await core.get(String(address)), { headers: { "Content-Type": "application/wasm" } });
  };
  const scripts = Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map((file) => import(folder + file))).catch(() => Promise.reject(new DownloadError()));
  const packages = downloadAll(first);
  packages.catch(() => {});
  const [[{ loadPyodide }]] = await Promise.all([scripts, ...core.values()]);
  packages.then(() => postMessage({ progress: { what: "Starting Python…" } }), () => {});
  pyodide = await loadPyodide({ indexURL: folder, packageBaseUrl: folder, lockFileContents: { info: manifest.info, packages: {} } });
  self.fetch = usualFetch;
  (await packages).forEach((bytes, i) => unpack(first[i], bytes));

  imports = pyodide.pyimport("kernel.imports");
  imports.install(fetchNow, Object.values(manifest.packages).flatMap((each) => each.imports));
  kernel = pyodide.pyimport("kernel.running");
  kernel.start((message) => postMessage(JSON.parse(message)));
}

async function run({ cell, source, first, shown, exercise }) {
  if (!kernel) await start();
  const names = packagesFor(imports.modules_for(source).toJs());
  if (names.length) {
    expect("Downloading packages…", sizes(names));
    const archives = await downloadAll(names);
    postMessage({ progress: { what: "Unpacking…" } });
    archives.forEach((bytes, i) => unpack(names[i], bytes));
  }
  postMessage({ progress: { what: "Running…" } });
  postMessage({ ok: kernel.run(cell, source, first, shown, exercise) });
}

function failed(error) {
  if (error instanceof DownloadError) return postMessage({ ended: "download" });
  console.error(error);
  postMessage({ ended: /memory|allocation/i.test(String(error)) ? "memory" : "crash" });
}

// Pyodide tells an iPad from a Mac by maxTouchPoints, to avoid a crash there. Only the page knows the number.
navigator.maxTouchPoints = Number(new URL(import.meta.url).searchParams.get("maxTouchPoints"));

let queue = Promise.resolve();
self.addEventListener("message", ({ data }) => {
  const task = () => (data.step ? run(data.step) : kernel.tell_figure(JSON.stringify(data)));
  queue = queue.then(task).catch(failed);
});
