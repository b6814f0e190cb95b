// Reading values off a panel. A hover is {k} for an iteration, which every panel marks, or else {panel, x, y}.
import { numberText } from "./dom.js";
import { presentLines, restingAt } from "./lines.js";
import { dot, polyline, project, setPen } from "./pen.js";
import { isOverIterations } from "./traces.js";

const REACH = 24; // pixels

const pairText = (x, y) => `(${numberText(x)}, ${numberText(y)})`;

// What the pixel (x, y) points at.
export function hoverAt(view, panel, scene, k, x, y) {
  let [best, found] = [REACH, { panel, x: view.x.value(x), y: view.y.value(y) }];
  for (const [line, data] of presentLines(panel, scene)) {
    if (line.kind === "trace" && isOverIterations(data)) {
      return { k: restingAt(data, Math.max(0, Math.round(view.x.value(x)))) };
    }
    if (line.fill || line.kind === "text") continue;
    const row = restingAt(data, k);
    const [xs, ys] = line.kind === "frames" ? [data.x[row], data.y[row]] : [data.x, data.y];
    const points = project(view, xs, ys);
    points.x.forEach((_, i) => {
      const distance = Math.hypot(points.x[i] - x, points.y[i] - y);
      if (!(distance < best)) return;
      best = distance;
      found = line.kind === "trace" ? { k: i } : { panel, x: xs[i], y: ys[i], label: line.label };
    });
  }
  return found;
}

function ring(pen, view, color, x, y) {
  for (const [fill, radius] of [[color, 5.5], [view.theme.paper, 3.2]]) {
    setPen(pen, fill);
    dot(pen, view.box, view.x.pixel(x), view.y.pixel(y), radius);
  }
}

// Marks the hover in this panel, and returns the values to show, one to a line.
export function drawHover(pen, view, panel, scene, hover) {
  if (hover?.panel === panel) {
    if ("label" in hover) ring(pen, view, view.theme.ink, hover.x, hover.y);
    return [`${hover.label ?? ""} ${pairText(hover.x, hover.y)}`.trim()];
  }
  if (hover?.k === undefined) return [];
  const read = [];
  for (const [line, data] of presentLines(panel, scene)) {
    const [i, color] = [restingAt(data, hover.k), view.theme.color(line.color)];
    if (line.kind === "frames") {
      setPen(pen, color, { width: 1.5, dash: "--", alpha: 0.7 });
      polyline(pen, view.box, project(view, data.x[i], data.y[i]));
    } else if (line.kind === "trace") {
      const timed = isOverIterations(data);
      if (timed && !read.length) {
        setPen(pen, view.theme.soft, { width: 1 });
        polyline(pen, view.box, { x: [i, i].map(view.x.pixel), y: [view.box.top, view.box.bottom] });
      }
      ring(pen, view, color, data.x[i], data.y[i]);
      read.push(`${line.label || panel.ylabel}: ${timed ? numberText(data.y[i]) : pairText(data.x[i], data.y[i])}`);
    }
  }
  return [`k = ${hover.k}`, ...read];
}
