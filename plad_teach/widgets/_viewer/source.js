// Where a figure's scenes come from: its program, else the host, else those that are stored.
import { storedScene } from "./stored.js";

// `run(values)` returns a scene, or `ask(values)` promises one. A source that has only some lists the
// `stops` of each control, and the `iterations`.
export function sourceOf(spec, host) {
  if (spec.program) return new Function(`"use strict"; return (${spec.program}\n);`)();
  if (host.ask || !spec.stored) return { ask: (values) => host.ask(values) };
  return { run: (values) => storedScene(spec, values), stops: spec.stored.stops, iterations: spec.stops };
}
