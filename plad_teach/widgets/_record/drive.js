// The loop around a figure's recorded functions, as runs/running.py is around Python's. It has no mathematics.

// A number as Python's format() writes it, for the formats .Nf, .Ng and g.
export function format(number, spec) {
  const digits = spec.length > 1 ? Number(spec.slice(1, -1)) : 6;
  if (spec.endsWith("f") || !Number.isFinite(+number)) return (+number).toFixed(digits);
  const [lead, power] = (+number).toExponential(digits - 1).split("e");
  if (power >= -4 && power < digits) return String(Number(`${lead}e${power}`));
  return `${Number(lead)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
}

function iterate(parts, values, iterations) {
  const states = [parts.start(values)];
  let last = states[0];
  if (!parts.finite(last)) return { states, status: "diverged" };
  while (states.length <= iterations && !parts.stops(values, last, states)) {
    const next = parts.step(values, last);
    if (!parts.finite(next)) return { states, status: "diverged" };
    states.push((last = next));
  }
  if (parts.solved(values, last)) return { states, status: "converged" };
  return { states, status: parts.stalled(values, last, states) ? "stalled" : "max_iter" };
}

export function drive(parts, iterations) {
  const run = (values) => {
    const { states, status } = parts.start ? iterate(parts, values, iterations) : { states: [], status: null };
    const nit = Math.max(states.length - 1, 0);
    const data = {};
    for (const [name, [x, y]] of Object.entries(parts.fixed(values, states[nit]))) data[name] = { x, y };
    states.forEach((state, k) => {
      const row = parts.moving(values, state, states[Math.max(k - 1, 0)], k);
      for (const name in row) {
        const [x, y, w] = row[name];
        const line = (data[name] ??= w ? { x: [], y: [], w: [] } : { x: [], y: [] });
        line.x.push(x);
        line.y.push(y);
        line.w?.push(w);
      }
    });
    const caption = (shown) => {
      const k = Math.min(shown, nit);
      const is = (name) => k === nit && status === name;
      const ending = { converged: is("converged"), stalled: is("stalled"), diverged: is("diverged"), cut: is("max_iter") };
      const [text, ok] = parts.caption(values, states[k], states[Math.max(k - 1, 0)], k, ending);
      return { text, ok: Boolean(ok) };
    };
    return { data, caption, result: status && { status, nit, x: states[nit].x } };
  };
  return { run, field: parts.field };
}
