// A line with one point per iteration. Where it bounces, a plain stroke would be a block of colour, so
// against k it becomes a translucent band, and in a plane it becomes dots.
import { clamp } from "./dom.js";
import { inside, polygon, polyline, setPen } from "./pen.js";

const PERIOD = 6; // pixels: an oscillation that is any faster cannot be read
const SWING = 2; // pixels: a smaller one is hidden by the line's own width
const RECENT = 12; // bounces that stay joined, at the start and just before the iteration shown

export const isOverIterations = ({ x }) => x.length > 1 && x[0] === 0 && x[1] === 1 && x.at(-1) === x.length - 1;

function turningPoints(y) {
  const turns = [];
  let [extreme, direction] = [0, 1];
  for (let i = 1; i < y.length; i++) {
    const gain = direction * (y[i] - y[extreme]);
    if (gain < -SWING) {
      turns.push(extreme);
      direction = -direction;
    }
    if (gain < -SWING || gain > 0 || !Number.isFinite(y[extreme])) extreme = i;
  }
  return turns;
}

// Marks the steps of each stretch that turns six times in three periods.
function denseSteps({ x, y }) {
  const [turns, marked] = [turningPoints(y), new Uint8Array(x.length)];
  for (let j = 6; j < turns.length; j++) {
    if (x[turns[j]] - x[turns[j - 6]] < 3 * PERIOD) marked.fill(1, turns[j - 5] + 1, turns[j] + 1);
  }
  return marked;
}

// Marks the steps that turn back, and all steps once the path has crossed the box many times.
function hoppingSteps({ x, y }, box) {
  const marked = new Uint8Array(x.length);
  const width = box.right - box.left;
  let [ink, hops] = [0, 0];
  for (let i = 2; i < x.length; i++) {
    const [dx, dy] = [x[i] - x[i - 1], y[i] - y[i - 1]];
    const length = Math.min(Math.abs(dx) + Math.abs(dy), width);
    const back = length > SWING && dx * (x[i - 1] - x[i - 2]) + dy * (y[i - 1] - y[i - 2]) < 0;
    if (back) hops++;
    if ((back && hops > 2) || ink > 16 * width) marked[i] = 1;
    else if (inside(box, x[i], y[i])) ink += length || 0;
  }
  return marked;
}

function drawBands(pen, box, { x, y }, marked, first, last, color, alpha) {
  for (let i = first + 1; i <= last; i++) {
    const [at, upper, lower] = [[], [], []];
    while (i <= last && marked[i]) {
      const from = x[i - 1];
      let [top, bottom] = [Infinity, -Infinity];
      for (let j = i - 1; j <= last && (j < i || marked[j]) && (j <= i || x[j] - from <= PERIOD); j++) {
        if (y[j] < top) top = y[j];
        if (y[j] > bottom) bottom = y[j];
        if (j > i) i = j;
      }
      at.push(at.length ? (from + x[i]) / 2 : from);
      upper.push(clamp(top, box.top - 9, box.bottom + 9));
      lower.push(clamp(bottom, box.top - 9, box.bottom + 9));
      i++;
    }
    if (!at.length) continue;
    [at, upper, lower].forEach((row) => row.push(row === at ? x[i - 1] : row.at(-1)));
    setPen(pen, color, { alpha: 0.17 * alpha });
    polygon(pen, { x: [...at, ...[...at].reverse()], y: [...upper, ...[...lower].reverse()] });
    setPen(pen, color, { width: 1, alpha });
    for (const edge of [upper, lower]) polyline(pen, box, { x: at, y: edge });
  }
}

function drawHops(pen, box, points, marked, first, last, color, alpha) {
  const { x, y } = points;
  const taken = new Set();
  setPen(pen, color, { alpha: 0.7 * alpha });
  for (let i = first + 1; i <= last; i++) {
    if (!marked[i] || !inside(box, x[i], y[i])) continue;
    const spot = 4096 * Math.round(x[i] / 3) + Math.round(y[i] / 3);
    if (!taken.has(spot)) pen.fillRect(x[i] - 1, y[i] - 1, 2, 2);
    taken.add(spot);
  }
  if (!taken.size || first > 0) return;
  const start = marked.indexOf(1) - 1;
  setPen(pen, color, { width: 1, alpha: 0.4 });
  polyline(pen, box, points, start, Math.min(start + RECENT, last));
  polyline(pen, box, points, Math.max(start + RECENT, last - RECENT), last);
}

// Draws the trace in full up to point k, and faintly after it.
export function drawTrace(pen, box, points, k, color, stroke, overIterations) {
  const marked = overIterations ? denseSteps(points) : hoppingSteps(points, box);
  for (const [first, last, alpha] of [[k, points.x.length - 1, 0.25], [0, k, 1]]) {
    (overIterations ? drawBands : drawHops)(pen, box, points, marked, first, last, color, alpha);
    setPen(pen, color, { ...stroke, alpha });
    polyline(pen, box, points, first, last, marked);
  }
}
