// Looks up scenes that were computed beforehand. _showing/stored.py packs them.
import { WARPS } from "./scales.js";

// An entry for every iteration: one that was not kept repeats the one before it. With no steps it is 0, 1, 2, …
function unpack({ length, stride, width, scale, digits, steps }, shown) {
  if (!steps) return Array.from({ length }, (_, k) => k);
  let [sum, row] = [0, -1];
  const values = steps.map((step) => (step === null ? null : WARPS[scale][1]((sum += step) / 10 ** digits)));
  return Array.from({ length }, (_, k) => {
    if (k % stride === 0 || shown.has(k) || k === length - 1) row++;
    return width === null ? values[row] : values.slice(row * width, (row + 1) * width);
  });
}

export function storedScene(spec, values) {
  const { stops, scenes, arrays } = spec.stored;
  const index = spec.controls.reduce((n, { name }) => n * stops[name].length + stops[name].indexOf(values[name]), 0);
  const { lines, result, captions } = scenes[index];
  const shown = new Set(spec.stops);
  const data = lines.map((numbers) => {
    const [x = [], y = [], w] = numbers.map((i) => unpack(arrays[i], shown));
    return { x, y, w };
  });
  return { data, result, caption: (k) => captions[spec.stops.indexOf(k)] ?? captions.at(-1) };
}
