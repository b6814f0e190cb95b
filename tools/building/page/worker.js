// The worker: it starts Pyodide, fetches what each cell imports, and hands the cell to kernel/running.py.
import { DownloadError, download, downloadAtOnce, expect, kept } from "./fetching.js";

const unpacked = new Set();
let home, manifest, pyodide, imports, kernel;

const here = (file, size) => ({ address: new URL(file, home).href, size });
const filesOf = (names) => names.map((name) => here(manifest.packages[name].file, manifest.packages[name].size));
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

// For an import that the cell's text did not show. Python cannot wait for a promise, so there is no progress.
function fetchNow(module) {
  try {
    const names = packagesFor([module]);
    expect(`Downloading ${module}…`, filesOf(names));
    filesOf(names).forEach((file, i) => unpack(names[i], downloadAtOnce(file)));
    if (names.length) postMessage({ progress: { what: "Running…" } });
    return true;
  } catch (error) {
    if (error instanceof DownloadError) return false;
    throw error;
  }
}

const asModule = (bytes) => import(URL.createObjectURL(new Blob([bytes], { type: "text/javascript" })));

async function start(page) {
  home = page.home;
  for (const [address, blob] of page.kept) kept.set(address, blob);
  navigator.maxTouchPoints = page.maxTouchPoints; // by which Pyodide tells an iPad from a Mac, to avoid a crash there
  manifest = JSON.parse(new TextDecoder().decode(await download(here("manifest.json"))));
  const [folder, first] = [here(`${manifest.folder}/`).address, withNeeds(["plad_teach"])];
  const core = Object.fromEntries(Object.entries(manifest.core).map(([name, size]) => [name, here(folder + name, size)]));
  if (manifest.packages["stdlib-bytecode"]) [core["python_stdlib.zip"]] = filesOf(["stdlib-bytecode"]);
  expect("Downloading Python…", [...Object.values(core), ...filesOf(first)]);
  const packages = Promise.all(filesOf(first).map(download));
  packages.catch(() => {});
  const bytes = new Map(await Promise.all(Object.entries(core).map(async ([name, file]) => [folder + name, await download(file)])));
  packages.then(() => postMessage({ progress: { what: "Starting Python…" } }), () => {});

  // Pyodide gets its files from us, because it would wait for ever on one that fails.
  const usualFetch = self.fetch;
  self.fetch = async (address) => new Response(bytes.get(String(address)), { headers: { "Content-Type": "application/wasm" } });
  const [loader, machine] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map((name) => asModule(bytes.get(folder + name))));
  const lockFileContents = { info: manifest.info, packages: {} };
  pyodide = await loader.loadPyodide({ indexURL: folder, packageBaseUrl: folder, lockFileContents, createPyodideModule: machine.default });
  self.fetch = usualFetch;
  bytes.clear();
  (await packages).forEach((archive, i) => unpack(first[i], archive));

  imports = pyodide.pyimport("kernel.imports");
  imports.install(fetchNow, Object.values(manifest.packages).flatMap((each) => each.imports));
  kernel = pyodide.pyimport("kernel.running");
  kernel.start((message) => postMessage(JSON.parse(message)));
}

async function run({ cell, source, first, shown, exercise }) {
  const names = packagesFor(imports.modules_for(source).toJs());
  expect("Downloading packages…", filesOf(names));
  const archives = await Promise.all(filesOf(names).map(download));
  postMessage({ progress: { what: "Running…" } });
  archives.forEach((bytes, i) => unpack(names[i], bytes));
  postMessage({ ok: kernel.run(cell, source, first, shown, exercise) });
}

function failed(error) {
  if (error instanceof DownloadError) return postMessage({ ended: "download" });
  console.error(error);
  postMessage({ ended: /memory|allocation/i.test(String(error)) ? "memory" : "crash" });
}

let queue = Promise.resolve();
self.addEventListener("message", ({ data }) => {
  const task = () => (data.page ? start(data.page) : data.step ? run(data.step) : kernel.tell_figure(JSON.stringify(data)));
  queue = queue.then(task).catch(failed);
});
