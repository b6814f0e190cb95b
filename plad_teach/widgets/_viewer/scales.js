// Axes: from data to pixels and back, and where the ticks go.
import { numberText, snap } from "./dom.js";

// For each kind of scale, the map to a coordinate in which it is linear, and the inverse.
export const WARPS = {
  linear: [(v) => v, (t) => t],
  log: [Math.log10, (t) => 10 ** t],
  "signed log": [
    (v) => (Math.abs(v) <= 1 ? v : Math.sign(v) * (1 + Math.log10(Math.abs(v)))),
    (t) => (Math.abs(t) <= 1 ? t : Math.sign(t) * 10 ** (Math.abs(t) - 1)),
  ],
};

// The least of 1, 2 or 5 times a power of ten that is at least `size`.
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size * (1 - 1e-9));
}

function powerText(value) {
  const exponent = Math.round(Math.log10(Math.abs(value)));
  if (value === 0 || (exponent >= 0 && exponent <= 2)) return numberText(value);
  const raised = [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("");
  return `${value < 0 ? "−" : ""}10${raised}`;
}

function multiples(step, a, b) {
  const first = Math.ceil(Math.min(a, b) / step - 1e-9);
  const count = Math.floor(Math.max(a, b) / step + 1e-9) - first + 1;
  return Array.from({ length: Math.min(count, 50) }, (_, i) => snap((first + i) * step, step));
}

// An axis that shows the warped range low..high between the pixels from..to.
export function makeScale(kind, low, high, from, to) {
  const [warp, unwarp] = WARPS[kind];
  const slope = (to - from) / (high - low);
  const warped = (pixel) => low + (pixel - from) / slope;

  function ticks(spacing) {
    const size = spacing / Math.abs(slope);
    if (kind !== "linear" && Math.abs(high - low) >= 2) {
      return multiples(Math.ceil(size * 0.8), low, high).map(unwarp).map((value) => [value, powerText(value)]);
    }
    const [a, b] = [unwarp(low), unwarp(high)];
    const step = roundStep((Math.abs(b - a) * spacing) / Math.abs(to - from));
    return multiples(step, a, b).map((value) => [value, numberText(value, 10)]);
  }

  return {
    pixel: (value) => (value === null ? NaN : from + slope * (warp(value) - low)),
    value: (pixel) => unwarp(warped(pixel)),
    warped,
    ticks,
  };
}
