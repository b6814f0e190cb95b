// Drawing on a canvas. A `view` has the scales x and y, the `box` that they fill, and the theme.
import { clamp } from "./dom.js";
import { DASHES } from "./theme.js";

export const FAMILY = "system-ui, sans-serif";
export const LABEL_FONT = `13px ${FAMILY}`;
const BEYOND = 20; // pixels outside the box at which a line is cut

export function project(view, xs, ys) {
  const [x, y] = [new Float64Array(xs.length), new Float64Array(xs.length)];
  for (let i = 0; i < xs.length; i++) {
    x[i] = view.x.pixel(xs[i]);
    y[i] = view.y.pixel(ys[i]);
  }
  return { x, y };
}

export const inside = (box, x, y, margin = 0) =>
  x >= box.left - margin && x <= box.right + margin && y >= box.top - margin && y <= box.bottom + margin;

export function setPen(pen, color, { width = 2, dash = "-", alpha = 1 } = {}) {
  pen.strokeStyle = pen.fillStyle = color;
  pen.lineWidth = width;
  pen.globalAlpha = alpha;
  pen.lineCap = dash === "-" || dash === "--" ? "butt" : "round";
  pen.lineJoin = "bevel";
  pen.setLineDash(DASHES[dash] ?? []);
}

export function clipTo(pen, box, margin = 0) {
  pen.beginPath();
  pen.rect(box.left - margin, box.top - margin, box.right - box.left + 2 * margin, box.bottom - box.top + 2 * margin);
  pen.clip();
}

// The part of a segment near the box, or null. A canvas misdraws huge coordinates, and is slow to dash them.
function cut(box, ends) {
  for (const [axis, edge, sign] of [[0, box.left, -1], [0, box.right, 1], [1, box.top, -1], [1, box.bottom, 1]]) {
    const limit = edge + sign * BEYOND;
    const out = ends.map((end) => sign * (end[axis] - limit) > 0);
    if (out[0] && out[1]) return null;
    if (out[0] || out[1]) {
      const [far, near] = out[0] ? ends : [ends[1], ends[0]];
      far[1 - axis] = near[1 - axis] + (limit - near[axis]) * ((far[1 - axis] - near[1 - axis]) / (far[axis] - near[axis]));
      far[axis] = limit;
    }
  }
  return ends;
}

// Strokes the points first..last, leaving out gaps, and the step to each point i for which `omit[i]` is set.
export function polyline(pen, box, { x, y }, first = 0, last = x.length - 1, omit = null) {
  let [penX, penY, down] = [0, 0, false];
  pen.beginPath();
  for (let i = first + 1; i <= last; i++) {
    if (omit?.[i] || !Number.isFinite(x[i - 1] + y[i - 1] + x[i] + y[i])) {
      if (down) pen.lineTo(x[i - 1], y[i - 1]);
      down = false;
    } else if (inside(box, x[i - 1], y[i - 1], BEYOND) && inside(box, x[i], y[i], BEYOND)) {
      if (!down) pen.moveTo((penX = x[i - 1]), (penY = y[i - 1]));
      down = true;
      if (i === last || Math.abs(x[i] - penX) + Math.abs(y[i] - penY) > 1) pen.lineTo((penX = x[i]), (penY = y[i]));
    } else {
      const ends = cut(box, [[x[i - 1], y[i - 1]], [x[i], y[i]]]);
      if (ends) pen[down ? "lineTo" : "moveTo"](...ends[0]);
      if (ends) pen.lineTo(...ends[1]);
      down = false;
    }
  }
  pen.stroke();
}

// A ring that runs the other way round is a hole.
export function polygon(pen, ...rings) {
  pen.beginPath();
  for (const { x, y } of rings) x.forEach((_, i) => pen[i ? "lineTo" : "moveTo"](clamp(x[i], -1e7, 1e7), clamp(y[i], -1e7, 1e7)));
  pen.fill();
}

export function dot(pen, box, x, y, radius) {
  if (!inside(box, x, y, radius)) return;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

export const dots = (pen, box, { x, y }, radius) => x.forEach((_, i) => dot(pen, box, x[i], y[i], radius));

// The stretches of a line between its gaps.
export function piecesOf({ x, y }) {
  const gaps = [-1, ...[...x.keys()].filter((i) => !Number.isFinite(x[i] + y[i])), x.length];
  const pieces = gaps.slice(1).map((end, i) => ({ x: x.slice(gaps[i] + 1, end), y: y.slice(gaps[i] + 1, end) }));
  return pieces.filter((piece) => piece.x.length > 1);
}

// A head on the last segment, which shrinks with a segment that is shorter than it.
export function arrowhead(pen, { x, y }, size) {
  const [dx, dy] = [x.at(-1) - x.at(-2), y.at(-1) - y.at(-2)];
  const share = Math.min(size / Math.hypot(dx, dy), 1);
  const corners = [[0.15, 0], [-1, 0.42], [-1, -0.42]];
  polygon(pen, {
    x: corners.map(([along, aside]) => x.at(-1) + share * (along * dx - aside * dy)),
    y: corners.map(([along, aside]) => y.at(-1) + share * (along * dy + aside * dx)),
  });
}

// Centred text with a halo of paper, so that it can be read over a line.
export function writeAt(pen, view, text, x, y) {
  if (!inside(view.box, x, y)) return;
  pen.save();
  Object.assign(pen, { font: LABEL_FONT, textAlign: "center", textBaseline: "middle", strokeStyle: view.theme.paper, lineWidth: 3, lineJoin: "round" });
  const half = pen.measureText(text).width / 2;
  const at = [clamp(x, view.box.left + half, view.box.right - half), y];
  pen.strokeText(text, ...at);
  pen.fillText(text, ...at);
  pen.restore();
}
