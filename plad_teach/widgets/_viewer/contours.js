// The landscape behind a path, by marching squares: contours of f, the curves c = 0, and shades outside X and g ≤ 0.
import { polyline, setPen } from "./pen.js";

const CELL = 4; // pixels
const LEVELS = 10;
export const CONSTRAINT_DASHES = ["-", "--", ":", "-."];
export const OUTSIDE_ALPHA = 0.22;
export const FORBIDDEN_ALPHA = 0.13;

function sample(view, field) {
  const { left, right, top, bottom } = view.box;
  const [columns, rows] = [Math.ceil((right - left) / CELL) + 2, Math.ceil((bottom - top) / CELL) + 2];
  const at = (x, y) => field(view.x.value(x), view.y.value(y));
  const place = (node) => [left + CELL * ((node % columns) - 0.37), top + CELL * (Math.floor(node / columns) - 0.41)];
  const nodes = Array.from({ length: columns * rows }, (_, node) => Array.from(at(...place(node))));
  const cells = [];
  for (let node = 0; node < columns * (rows - 1); node++) {
    if (node % columns < columns - 1) cells.push([node, node + 1, node + columns + 1, node + columns]);
  }
  return { at, place, cells, layer: (index) => Float64Array.from(nodes, (values) => values[index]) };
}

const between = (a, b, share) => [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])];

// Where layer `index` equals `level`: one crossing for each edge of the grid, linked to its neighbours.
function crossings(grid, index, values, level) {
  const found = new Map();
  const crossing = (a, b) => {
    const key = 2 * Math.min(a, b) + (Math.abs(a - b) === 1 ? 0 : 1);
    if (!found.has(key)) {
      const point = between(grid.place(a), grid.place(b), (level - values[a]) / (values[b] - values[a]));
      const pole = Math.abs(grid.at(...point)[index] - level) > Math.abs(values[b] - values[a]);
      found.set(key, { point: pole ? [NaN, NaN] : point, links: [] });
    }
    return found.get(key);
  };
  for (const cell of grid.cells) {
    let previous = null;
    for (let side = 0; side < 4; side++) {
      const a = cell[side];
      const b = cell[(side + 1) % 4];
      if (values[a] > level === values[b] > level || !Number.isFinite(values[a] + values[b])) continue;
      const next = crossing(a, b);
      previous?.links.push(next);
      if (previous) next.links.push(previous);
      previous = previous ? null : next;
    }
  }
  return [...found.values()];
}

// Each curve is drawn in one stroke, from an end if it has one, so that its dashes run on.
function contour(pen, box, all) {
  for (const start of all.sort((a, b) => a.links.length - b.links.length)) {
    const chain = [];
    for (let next = start; next && !next.drawn; next = next.links.find((link) => !link.drawn)) {
      next.drawn = true;
      chain.push(next);
    }
    if (chain.length > 2 && chain.at(-1).links.includes(start)) chain.push(start);
    if (chain.length) polyline(pen, box, { x: chain.map((c) => c.point[0]), y: chain.map((c) => c.point[1]) });
  }
}

// The distance from X is zero all over X, so its edge is found by bisection and not by interpolation.
function shadeOutside(pen, grid, index) {
  const distance = grid.layer(index);
  const edge = (out, within) => {
    for (let i = 0; i < 5; i++) {
      const middle = between(out, within, 0.5);
      [out, within] = grid.at(...middle)[index] > 0 ? [middle, within] : [out, middle];
    }
    return out;
  };
  pen.beginPath();
  for (const cell of grid.cells.filter((corners) => corners.some((node) => distance[node] > 0))) {
    const outline = cell.flatMap((a, side) => {
      const b = cell[(side + 1) % 4];
      const [here, there] = [grid.place(a), grid.place(b)];
      if (distance[a] > 0) return distance[b] > 0 ? [here] : [here, edge(here, there)];
      return distance[b] > 0 ? [edge(there, here)] : [];
    });
    outline.forEach((point, i) => pen[i ? "lineTo" : "moveTo"](...point));
  }
  pen.fill();
}

export function drawField(pen, view, { constraints, bounded, forbids, colors }, field) {
  const grid = sample(view, field);
  if (bounded) {
    setPen(pen, view.theme.color(colors.outside), { alpha: OUTSIDE_ALPHA });
    shadeOutside(pen, grid, constraints + 1);
  }
  if (forbids) {
    setPen(pen, view.theme.color(colors.c), { alpha: FORBIDDEN_ALPHA });
    shadeOutside(pen, grid, constraints + 2);
    setPen(pen, view.theme.color(colors.c), { width: 1 });
    contour(pen, view.box, crossings(grid, constraints + 2, grid.layer(constraints + 2), 0));
  }
  const f = grid.layer(0);
  const sorted = f.filter(Number.isFinite).sort();
  setPen(pen, view.theme.color(colors.f), { width: 1, alpha: 0.45 });
  for (let i = 0; i < LEVELS; i++) {
    const level = sorted[Math.floor(sorted.length * ((i + 0.7) / LEVELS) ** 1.5)];
    contour(pen, view.box, crossings(grid, 0, f, level));
  }
  for (let i = 1; i <= constraints; i++) {
    setPen(pen, view.theme.color(colors.c), { width: 2.4, dash: CONSTRAINT_DASHES[(i - 1) % 4] });
    contour(pen, view.box, crossings(grid, i, grid.layer(i), 0));
  }
}
