// Run means Run All Above, in a fresh Python. A Python never goes back: it serves a run only if all that it
// has done is how that run begins. The exercises have a Python of their own, whose names each run clears.
import { makePython, note } from "./python.js";

const HAS_MEMORY_TO_SPARE = !matchMedia("(hover: none)").matches; // a phone or a tablet keeps no second Python

const repeats = (record, step) => record.ok !== false && record.source === step.source && (record.shown || !step.shown);
const leadsTo = (python, steps) =>
  python && !python.ended && python.records.length < steps.length && python.records.every((record, i) => repeats(record, steps[i]));

export function makeRunner(script, cells) {
  const queue = []; // the first is running
  let [chapter, spare, exercises, active] = [null, null, null, null];

  const stepsTo = (target) => target.chain().map((cell, i) => ({ ...cell.step(cell === target), cell: cells.indexOf(cell), first: i === 0 }));

  function pythonFor(target, steps) {
    if (target.data.start > 0) {
      if (!exercises || exercises.ended) exercises = makePython(script);
      exercises.records.length = 0;
      return exercises;
    }
    if (leadsTo(chapter, steps)) return chapter;
    chapter?.end("stopped");
    if (leadsTo(spare, steps)) [chapter, spare] = [spare, null];
    else chapter = makePython(script);
    return chapter;
  }

  // A reader's next run is most often of the same cell, so a spare Python runs the cells above it meanwhile.
  async function prepare(steps) {
    if (!leadsTo(spare, steps)) {
      spare?.end("stopped");
      spare = makePython(script);
    }
    const python = spare;
    for (const [i, step] of steps.slice(0, -1).entries()) {
      if (python !== spare || python.ended || !(await (python.records[i] ?? python.give(step)).done)) return;
    }
  }

  // Returns the last record: the target's own, or that of the cell above which failed.
  async function runTo(target, steps, python) {
    for (const [i, step] of steps.entries()) {
      const [cell, record] = [cells[step.cell], python.records[i] ?? python.give(step)];
      const where = cell === target ? "" : `Cell ${i + 1} of ${steps.length}, above, under “${cell.heading}”.`;
      target.progress({ where, what: python.isReady ? "Running…" : "Starting Python…" });
      const hear = cell.follow(record, step.shown, steps.slice(0, i + 1));
      record.listener = (message) => (message.progress ? target.progress({ ...message.progress, where }) : hear(message));
      record.messages.forEach(record.listener);
      const ok = await record.done;
      record.listener = null;
      cell.leave(ok);
      if (cell === target || python.ended || !(ok || step.exercise)) return record;
    }
  }

  async function work() {
    for (let target; (target = queue[0]); ) {
      const steps = stepsTo(target);
      const python = (active = pythonFor(target, steps));
      for (const cell of cells) cell.editor?.blame(0);
      target.begin(steps);
      const last = await runTo(target, steps, python);
      const errors = last.messages.map(({ output }) => output).filter((output) => output?.kind === "error");
      const blocked = cells[last.cell] === target ? [] : [...errors, { kind: "blocked", by: last.cell }];
      const dropped = queue.splice(0, python.ended === "stopped" ? queue.length : 1);
      for (const cell of new Set(dropped)) cell.finish(!python.ended && last.ok, python.ended ? [note(python.ended)] : blocked, queue.includes(cell));
      if (python === chapter && !python.ended && !queue.length && HAS_MEMORY_TO_SPARE) prepare(steps.slice(0, python.records.length));
    }
  }

  return {
    run(cell) {
      if (queue.includes(cell, 1)) return;
      if (queue.push(cell) === 1) work();
      else cell.progress({ what: "Waiting for another run. Stop ends both." });
    },
    stop: () => queue.length && active.end("stopped"),
  };
}
