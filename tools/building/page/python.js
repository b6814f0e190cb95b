// The page's end of the worker: one run at a time. Nothing is fetched until the first.
// A page cannot interrupt a worker without special headers, so Stop ends it, and the next run starts another.
const SENTENCES = {
  file: "A page that is opened from a file cannot start Python. Run “make book” in the repository, and open the address that it prints.",
  download: "Python could not be downloaded. Check your connection, and press Run again. Your edits are kept.",
  memory: "Python ran out of memory. Try a smaller size, and press Run again. Your edits are kept.",
  crash: "Python crashed, perhaps for lack of memory or from too deep a recursion. Change the code, and press Run again. Your edits are kept.",
  browser: "This browser cannot run Python. Try a newer one, or download the notebook and run it in Jupyter.",
  stopped: "Stopped. Press Run to start again. Your edits are kept.",
};

export function makePython(script) {
  let [worker, active] = [null, null];
  const [waiting, figures] = [[], new Set()];

  function finish(job, ok, sentence) {
    if (sentence) {
      if (!job.begun) job.begin();
      job.add({ kind: "note", text: sentence });
    }
    if (job === active) active = null;
    job.resolve(ok);
  }

  function end(why) {
    worker?.terminate();
    worker = null;
    for (const figure of figures) figure.lost();
    figures.clear();
    for (const job of [active, ...waiting.splice(0)].filter(Boolean)) finish(job, false, SENTENCES[why]);
  }

  function hear({ data }) {
    if (data.ended) return end(data.ended);
    if ("figure" in data) for (const each of figures) if (each.number === data.figure) each.heard(data);
    if (data.progress) active?.progress(data.progress);
    if (data.output) active?.add(data.output);
    if ("ok" in data && active) {
      finish(active, data.ok, SENTENCES[data.fault]);
      next();
    }
  }

  function start() {
    const started = new Worker(new URL(`worker.js${script.search}`, script), { type: "module" });
    started.addEventListener("message", (event) => started === worker && hear(event));
    started.addEventListener("error", (event) => started === worker && end(event.message ? "crash" : "download"));
    return started;
  }

  function next() {
    if (active || !waiting.length) return;
    active = Object.assign(waiting.shift(), { begun: true });
    active.begin();
    if (location.protocol === "file:") return end("file");
    if (!window.Worker || !window.WebAssembly) return end("browser");
    active.progress({ what: worker ? "Running…" : "Starting Python…" });
    (worker ??= start()).postMessage({ cells: active.cells });
  }

  // `listeners` has begin(), progress({what, loaded, total}) and add(output). `finished` promises whether all went well.
  function run(cells, listeners) {
    const job = { cells, ...listeners };
    const finished = new Promise((resolve) => (job.resolve = resolve));
    waiting.push(job);
    if (active) job.progress({ what: "Waiting for another run. Stop ends both." });
    next();
    return { finished, stop: () => (job === active || waiting.includes(job)) && end("stopped") };
  }

  // `listeners` has heard(message) and lost().
  function connect(number, listeners) {
    const figure = { number, ...listeners };
    figures.add(figure);
    return { tell: (message) => worker?.postMessage({ figure: number, ...message }), close: () => figures.delete(figure) };
  }

  return { run, connect };
}
