// What the controls change: a panel's lines at one iteration.
import { clamp } from "./dom.js";
import { arrowhead, dot, dots, piecesOf, polygon, polyline, project, setPen, writeAt } from "./pen.js";
import { mix } from "./theme.js";
import { drawTrace, isOverIterations } from "./traces.js";

export const FILL_ALPHA = 0.16;

// A run that has ended rests on its last point.
export const restingAt = (data, k) => Math.min(k, data.x.length - 1);

export const shadeColor = (theme, color, share) => mix(theme.paper, theme.color(color), 0.25 + 0.75 * share);

// The panel's lines that the scene has points for, each with its data.
export const presentLines = (panel, scene) =>
  panel.lines.map((line) => [line, scene?.data[line.name]]).filter(([, data]) => data?.x.length);

function drawShaded(pen, view, line, points, weights) {
  const [low, high] = line.shade;
  for (let i = 0; i + 1 < points.x.length; i++) {
    const share = clamp((weights[i] - low) / (high - low), 0, 1) || 0;
    setPen(pen, shadeColor(view.theme, line.color, share), { width: line.width ?? 2.5 + 5 * share });
    polyline(pen, view.box, points, i, i + 1);
  }
  setPen(pen, view.theme.ink);
  if (!line.width) dots(pen, view.box, points, 2.5);
}

export function drawLine(pen, view, line, data, k) {
  const [box, color, last] = [view.box, view.theme.color(line.color), restingAt(data, k)];
  const frames = line.kind === "frames";
  const points = frames ? project(view, data.x[last], data.y[last]) : project(view, data.x, data.y);
  const width = line.width ?? 2;
  setPen(pen, color, { dash: line.dash, width, alpha: line.alpha ?? 1 });
  if (line.fill) {
    setPen(pen, color, { alpha: line.alpha ?? FILL_ALPHA });
    for (const piece of piecesOf(points)) polygon(pen, piece);
    setPen(pen, color, { width: line.width ?? 1, dash: line.dash, alpha: 0.7 });
    if (line.width !== 0) polyline(pen, box, points);
  } else if (line.kind === "text") {
    points.x.forEach((x, i) => writeAt(pen, view, line.label, x, points.y[i]));
  } else if (line.kind === "trace") {
    drawTrace(pen, box, points, last, color, { dash: line.dash, width }, isOverIterations(data));
    for (const [fill, radius] of [[view.theme.paper, 5.5], [color, 4]]) {
      setPen(pen, fill);
      dot(pen, box, points.x[last], points.y[last], radius);
    }
  } else if (line.kind === "dots") {
    dots(pen, box, points, (line.width ?? 9) / 2);
  } else if (line.shade && data.w) {
    drawShaded(pen, view, line, points, frames ? data.w[last] : data.w);
  } else {
    polyline(pen, box, points);
    if (line.arrow) for (const piece of piecesOf(points)) arrowhead(pen, piece, 6 + 2.5 * width);
    else if (frames && !line.width && points.x.length <= 60) dots(pen, box, points, 2.5);
  }
}
