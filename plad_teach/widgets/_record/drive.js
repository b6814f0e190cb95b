// The loop around a figure's recorded functions, as runs/running.py is around Python's, and the few operations
// on which JavaScript differs from NumPy.

export const power = (a, b) => (+a === 1 || (+a === -1 && Math.abs(b) === Infinity) ? 1 : Math.pow(a, b));

export function remainder(a, b) {
  const rest = a % b;
  if (rest === 0) return b < 0 ? -0 : 0;
  return rest < 0 === b < 0 ? rest : rest + b;
}

export function floorDivide(a, b) {
  if (+b === 0) return a / b;
  const rest = a % b;
  const whole = (a - rest) / b - (rest !== 0 && rest < 0 !== b < 0);
  return whole === 0 ? 0 * (a / b) : Math.floor(whole) + (whole - Math.floor(whole) > 0.5);
}

// toFixed or toExponential, but a tie goes to the even digit.
function rounded(size, method, digits) {
  const tie = size[method](100).match(`^(\\d+\\.\\d{${digits}})50*(e.*)?$`);
  return tie && /[02468]\.?$/.test(tie[1]) ? tie[1].replace(/\.$/, "") + (tie[2] ?? "") : size[method](digits);
}

// A number as Python's format() writes it, for the formats .Nf, f, .Ng and g.
export function format(number, spec) {
  if (number < 0 || Object.is(number, -0)) return `-${format(-number, spec)}`;
  if (!Number.isFinite(+number)) return number > 0 ? "inf" : "nan";
  const digits = spec.length > 1 ? Number(spec.slice(1, -1)) : 6;
  if (spec.endsWith("f")) {
    return number < 1e21 ? rounded(+number, "toFixed", digits) : BigInt(number) + (0).toFixed(digits).slice(1);
  }
  const [lead, exponent] = rounded(+number, "toExponential", (digits || 1) - 1).split("e");
  if (exponent >= -4 && exponent < (digits || 1)) return String(Number(`${lead}e${exponent}`));
  return `${Number(lead)}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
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

const named = (lines) => Object.fromEntries(Object.entries(lines).map(([name, [x, y, w]]) => [name, w ? { x, y, w } : { x, y }]));

export function drive(parts, iterations, variables) {
  const run = (values) => {
    const { states, status } = parts.start ? iterate(parts, values, iterations) : { states: [], status: null };
    const nit = Math.max(states.length - 1, 0);
    const data = named(parts.fixed(values, states[nit]));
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
    const moment = (shown) => {
      const k = Math.min(shown, nit);
      const is = (name) => k === nit && status === name;
      const ending = { converged: is("converged"), stalled: is("stalled"), diverged: is("diverged"), cut: is("max_iter") };
      return [values, states[k], states[Math.max(k - 1, 0)], k, ending];
    };
    const caption = (k) => {
      const [text, ok] = parts.caption(...moment(k));
      return { text, ok: Boolean(ok) };
    };
    const current = parts.current && ((k) => named(parts.current(...moment(k))));
    return { data, caption, current, result: status && { status, nit, x: states[nit].x.slice(0, variables) } };
  };
  return { run, field: parts.field };
}
