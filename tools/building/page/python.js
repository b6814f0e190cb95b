// One Python, in a worker. It is given one step at a time, and keeps a record of each.
// A page cannot interrupt a worker without special headers, so Stop ends it.
const SENTENCES = {
  file: "A page that is opened from a file cannot start Python. Run “make book” in the repository, and open the address that it prints.",
  download: "Python could not be downloaded. Check your connection, and press Run again or reload the page. Your edits are kept.",
  memory: "Python ran out of memory. Try a smaller size, and press Run again. Your edits are kept.",
  crash: "Python crashed, perhaps for lack of memory or from too deep a recursion. Change the code, and press Run again. Your edits are kept.",
  browser: "This browser cannot run Python. Try a newer one, or download the notebook and run it in Jupyter.",
  stopped: "Stopped. Press Run to start again. Your edits are kept.",
};
export const note = (why) => ({ kind: "note", text: SENTENCES[why] });

// What the workers have downloaded, and their own script.
const kept = new Map();
let workerAddress = null;

async function fetchWorker(script) {
  const response = await fetch(new URL(`worker.js${script.search}`, script));
  if (!response.ok || !response.headers.get("Content-Type")?.includes("script")) throw new Error("not the script");
  return URL.createObjectURL(await response.blob());
}

export function makePython(script) {
  const python = { records: [], isReady: false, ended: null, give, end, connect };
  const [figures, states] = [new Set(), new Map()];
  let worker = null;
  const started = start().catch(() => end("download"));

  function end(why) {
    worker?.terminate();
    python.ended ??= why;
    for (const figure of figures) figure.lost();
    figures.clear();
    python.records.at(-1)?.finish(false);
  }

  function hear({ data }) {
    const record = python.records.at(-1);
    if (python.ended || data.ended) return end(data.ended);
    if (data.keep) return kept.set(data.keep, new Blob([data.bytes]));
    if (data.output?.kind === "figure") states.set(data.output.figure, data.output.state);
    if (data.state) Object.assign(states.get(data.figure), data.state);
    if ("figure" in data) return figures.forEach((each) => each.number === data.figure && each.heard(data));
    if ("ok" in data) return ((python.isReady = true), record.finish(data.ok));
    if (data.output?.kind === "clear") record.messages.length = 0;
    record?.messages.push(data);
    record?.listener?.(data);
  }

  async function start() {
    if (location.protocol === "file:") return end("file");
    if (!window.Worker || !window.WebAssembly) return end("browser");
    workerAddress ??= await fetchWorker(script);
    if (python.ended) return;
    worker = new Worker(workerAddress, { type: "module" });
    worker.postMessage({ page: { home: script.href, kept, maxTouchPoints: navigator.maxTouchPoints } });
    worker.addEventListener("message", hear);
    worker.addEventListener("error", () => end("crash"));
  }

  // The record has the step, its `messages` so far, and `done`, which promises whether all went well.
  function give(step) {
    const record = { ...step, python, messages: [] };
    record.done = new Promise((resolve) => (record.finish = (ok) => resolve((record.ok ??= ok))));
    python.records.push(record);
    started.then(() => (python.ended ? record.finish(false) : worker.postMessage({ step })));
    return record;
  }

  // `listeners` has heard(message) and lost().
  function connect(number, listeners) {
    const figure = { number, ...listeners };
    figures.add(figure);
    return { tell: (message) => worker.postMessage({ figure: number, ...message }), close: () => figures.delete(figure) };
  }

  return python;
}
