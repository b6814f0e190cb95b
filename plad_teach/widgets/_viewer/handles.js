// A point that can be dragged. Each coordinate is a control's name or a fixed number.
import { clamp, element, nearest, numberText, onArrows, snap } from "./dom.js";
import { inside } from "./pen.js";
import { roundStep } from "./scales.js";
import { PULL } from "./sliders.js";

const DEGREE = Math.PI / 180;

// `plot` gives the current view, and the pixel of an event.
export function makeHandle(handle, figure, plot) {
  const label = handle.label || handle.name;
  const node = element(
    "div",
    { class: "plad-handle", "data-handle": handle.name, tabindex: 0, role: "application", "aria-roledescription": "movable point" },
    element("span", { "aria-hidden": "true" }, handle.label ?? ""),
  );
  const polar = typeof handle.angle === "string";
  const read = (part) => (typeof part === "string" ? figure.values[part] : part);
  const controlOf = (part) => figure.spec.controls.find((control) => control.name === part);
  const stuck = figure.source.stops && [handle.x, handle.y, handle.angle, handle.radius].every((part) => !(figure.source.stops[part]?.length > 1));
  const write = (...pairs) => figure.set(Object.fromEntries(pairs.filter(([part]) => typeof part === "string")));
  const stepOf = (scale, pixel, pixels) => roundStep(Math.abs(scale.value(pixel + pixels) - scale.value(pixel)));

  function position() {
    if (!polar) return [read(handle.x), read(handle.y)];
    return [Math.cos, Math.sin].map((part) => read(handle.radius) * part(read(handle.angle) * DEGREE));
  }

  // Of the angles that point the same way, the one nearest to the control's range.
  function inRange(angle) {
    const { low, high } = controlOf(handle.angle);
    return angle >= low && angle <= high ? angle : angle - 360 * Math.round((angle - (low + high) / 2) / 360);
  }

  function nudged(part, by) {
    const stops = figure.source.stops?.[part];
    if (!stops) return snap(read(part) + by, Math.abs(by) / 1e6);
    return stops[stops.indexOf(read(part)) + Math.sign(by)] ?? read(part);
  }

  // A coordinate and its value, or the control's mark if that is within a few pixels.
  function caught(part, value, pixel) {
    const mark = nearest([Infinity, ...(controlOf(part)?.marks ?? [])], value);
    return [part, Math.abs(pixel(mark) - pixel(value)) < PULL ? mark : value];
  }

  function moveTo(pixelX, pixelY) {
    const { x, y, box } = plot.view;
    const [px, py] = [clamp(pixelX, box.left, box.right), clamp(pixelY, box.top, box.bottom)];
    const [u, v] = [snap(x.value(px), stepOf(x, px, 0.2)), snap(y.value(py), stepOf(y, py, 0.2))];
    if (!polar) return write(caught(handle.x, u, x.pixel), caught(handle.y, v, y.pixel));
    const [angle, radius] = [inRange(snap(Math.atan2(v, u) / DEGREE, 0.1)), snap(Math.hypot(u, v), stepOf(x, px, 0.2))];
    write(caught(handle.angle, angle, (turn) => x.pixel(radius * turn * DEGREE)), caught(handle.radius, radius, x.pixel));
  }

  let grip = null; // from the pointer to the centre, so that the point does not jump when it is taken
  node.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    const [[x, y], [px, py]] = [position(), plot.pixelOf(event)];
    grip = [clamp(plot.view.x.pixel(x) - px, -22, 22), clamp(plot.view.y.pixel(y) - py, -22, 22)];
    node.setPointerCapture(event.pointerId);
    figure.setHover(null);
  });
  node.addEventListener("pointermove", (event) => {
    if (grip) moveTo(...plot.pixelOf(event).map((pixel, i) => pixel + grip[i]));
  });
  node.addEventListener("lostpointercapture", () => {
    grip = null;
    figure.redraw();
  });
  onArrows(node, (right, up) => {
    const { x, y, box } = plot.view;
    const [dx, dy] = [stepOf(x, box.left, 2.5), stepOf(y, box.top, 2.5)];
    const moved = (part, by) => [part, by ? nudged(part, by) : read(part)];
    if (!polar) write(moved(handle.x, right * dx), moved(handle.y, up * dy));
    else if (up && typeof handle.radius === "string") write(moved(handle.radius, up * dx));
    else write([handle.angle, inRange(moved(handle.angle, 2 * (right + up))[1])]);
  });

  function draw(zoomed) {
    const { x, y, box, width, height, theme } = plot.view;
    const [u, v] = position();
    const [px, py] = [x.pixel(u), y.pixel(v)];
    node.hidden = stuck || (zoomed && !grip && !node.matches(":focus-visible") && !inside(box, px, py, 1));
    node.style.left = `${(100 * clamp(px, box.left, box.right)) / width}%`;
    node.style.top = `${(100 * clamp(py, box.top, box.bottom)) / height}%`;
    node.style.color = theme.color(handle.color);
    node.classList.toggle("plad-flipped", px > box.right - 10 - 7 * label.length);
    node.setAttribute("aria-label", `${label} at ${numberText(u)}, ${numberText(v)}. Drag it, or use the arrow keys.`);
  }

  return { node, draw, moveTo, position, isHeld: () => grip !== null, follow: handle.follow };
}
