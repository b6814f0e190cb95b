// Zooming and panning. The camera is a magnification and a centre, in the scales' warped coordinates.
import { button, clamp, element, onArrows } from "./dom.js";

const DEEPEST = 1e5;
const PAN = 30; // pixels for each press of an arrow key

// `plot` gives the view and lays it out again; `target()` is the pixel that the buttons zoom towards.
export function makeZoom(area, plot, target) {
  const middle = ({ box }) => [(box.left + box.right) / 2, (box.top + box.bottom) / 2];

  // Magnifies by `factor`, and brings what was at the pixel `from` to the pixel `to`.
  function move(factor, from, to) {
    const before = plot.camera?.scale ?? 1;
    const scale = clamp(before * factor, 1 / 8, DEEPEST);
    const centre = [plot.view.x, plot.view.y].map((axis, i) =>
      axis.warped(from[i] + ((middle(plot.view)[i] - to[i]) * before) / scale),
    );
    plot.look({ scale, centre });
  }

  area.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    move(Math.exp(-clamp(event.deltaY, -40, 40) / 100), plot.pixelOf(event), plot.pixelOf(event));
  }, { passive: false });

  let held = null;
  area.addEventListener("pointerdown", (event) => {
    const scrolling = event.pointerType === "touch" && !plot.camera;
    held = event.button || !event.isPrimary || scrolling || event.target.closest(".plad-handle") ? null : plot.pixelOf(event);
    if (held) area.setPointerCapture(event.pointerId);
  });
  area.addEventListener("pointermove", (event) => {
    if (held) move(1, held, (held = plot.pixelOf(event)));
  });
  for (const type of ["pointerup", "pointercancel"]) area.addEventListener(type, () => (held = null));

  let pinch = null;
  function onTouch(event) {
    const before = pinch;
    pinch = null;
    if (event.touches.length !== 2) return;
    if (event.cancelable) event.preventDefault();
    const [a, b] = [...event.touches].map(plot.pixelOf);
    pinch = { at: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], gap: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
    if (before) move(pinch.gap / before.gap, before.at, pinch.at);
  }
  for (const type of ["touchstart", "touchmove", "touchend"]) area.addEventListener(type, onTouch, { passive: false });

  const named = (name) => ({ "aria-label": name, title: `${name} (or pinch, or Ctrl and the wheel)` });
  const buttons = element(
    "div",
    { class: "plad-zoom", role: "group", "aria-label": "View. The arrow keys move it." },
    button("+", () => move(2, target() ?? middle(plot.view), middle(plot.view)), named("Zoom in")),
    button("−", () => move(1 / 2, middle(plot.view), middle(plot.view)), named("Zoom out")),
    button("Fit", () => plot.look(null), { title: "Back to the first view" }),
  );
  onArrows(buttons, (right, up) => {
    const [x, y] = middle(plot.view);
    move(1, [x + PAN * right, y - PAN * up], [x, y]);
  });
  return buttons;
}
