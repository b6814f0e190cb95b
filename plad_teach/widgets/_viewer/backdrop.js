// What no control changes: the grid, the axes and the panel's fixed shapes.
import { drawField } from "./contours.js";
import { clipTo, dots, FAMILY, LABEL_FONT, polygon, polyline, project, setPen } from "./pen.js";

function drawAxes(pen, view, panel) {
  const { box, theme } = view;
  const rule = (color, x, y) => {
    setPen(pen, color, { width: 1 });
    polyline(pen, box, { x, y });
    pen.fillStyle = theme.soft;
  };
  Object.assign(pen, { font: `11px ${FAMILY}`, textAlign: "center", textBaseline: "middle" });
  for (const [value, text] of view.x.ticks(46)) {
    const x = view.x.pixel(value);
    rule(theme.grid, [x, x], [box.top, box.bottom]);
    pen.fillText(text, x, box.bottom + 11, 46);
  }
  pen.textAlign = "right";
  for (const [value, text] of view.y.ticks(30)) {
    const y = view.y.pixel(value);
    rule(theme.grid, [box.left, box.right], [y, y]);
    pen.fillText(text, box.left - 4, y, box.left - 19);
  }
  rule(theme.soft, [box.left, box.left, box.right], [box.top, box.bottom, box.bottom]);
  Object.assign(pen, { font: LABEL_FONT, textAlign: "center", fillStyle: theme.ink });
  pen.fillText(panel.xlabel, (box.left + box.right) / 2, box.bottom + 27, box.right - box.left);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(panel.ylabel, -(box.top + box.bottom) / 2, 8, box.bottom - box.top);
  pen.restore();
}

function drawShape(pen, view, shape) {
  setPen(pen, view.theme.color(shape.color), { width: shape.width || 1.5, dash: shape.dash, alpha: shape.alpha ?? 1 });
  if (shape.type === "text") {
    pen.textAlign = "left";
    pen.fillText(shape.text, view.x.pixel(shape.x), view.y.pixel(shape.y));
  }
  const paths = (shape.paths ?? []).map(([xs, ys]) => project(view, xs, ys));
  if (shape.type === "fill") return polygon(pen, ...paths);
  for (const points of paths) {
    if (shape.type === "dots") dots(pen, view.box, points, 3.5);
    else polyline(pen, view.box, points);
  }
}

// `images` maps each image shape to its element.
export function drawBackdrop(pen, view, panel, field, images) {
  if (!panel.bare) drawAxes(pen, view, panel);
  pen.font = LABEL_FONT;
  pen.textBaseline = "middle";
  pen.save();
  clipTo(pen, view.box);
  if (panel.field && field) drawField(pen, view, panel.field, field);
  for (const shape of panel.backdrop) {
    if (shape.type !== "image") drawShape(pen, view, shape);
    else if (images.get(shape).naturalWidth) {
      const { x, y } = project(view, panel.xlim, panel.ylim);
      pen.globalAlpha = 1;
      pen.drawImage(images.get(shape), x[0], y[1], x[1] - x[0], y[0] - y[1]);
    }
  }
  pen.restore();
}
