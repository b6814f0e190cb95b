// One panel: a legend, a canvas for the backdrop, another for the lines, and handles on top.
import { drawBackdrop } from "./backdrop.js";
import { element, setText } from "./dom.js";
import { makeHandle } from "./handles.js";
import { drawHover, hoverAt } from "./hover.js";
import { legendEntries } from "./legend.js";
import { drawLine, presentLines } from "./lines.js";
import { clipTo, inside } from "./pen.js";
import { makeScale, WARPS } from "./scales.js";
import { makeZoom } from "./zoom.js";

const HANDLE_MARGIN = 0.08; // the share of a drawing's window that stays beyond a handle

function makeView(panel, width, height, camera, theme) {
  const [left, right, top, bottom] = panel.bare ? [4, 4, 4, 4] : [camera?.scale > 20 ? 66 : 50, 12, 8, 36];
  const box = { left, right: width - right, top, bottom: height - bottom };
  const ends = [panel.xlim.map(WARPS[panel.xscale][0]), panel.ylim.map(WARPS[panel.yscale][0])];
  const sizes = [box.right - box.left, box.bottom - box.top];
  let spans = ends.map(([low, high]) => high - low);
  if (panel.equal) {
    const perPixel = Math.max(...spans.map((span, i) => Math.abs(span) / sizes[i]));
    spans = spans.map((span, i) => Math.sign(span) * perPixel * sizes[i]);
  }
  const [xs, ys] = ends.map(([low, high], i) =>
    [-0.5, 0.5].map((side) => (camera?.centre[i] ?? (low + high) / 2) + (side * spans[i]) / (camera?.scale ?? 1)),
  );
  const x = makeScale(panel.xscale, ...xs, box.left, box.right);
  return { x, y: makeScale(panel.yscale, ...ys, box.bottom, box.top), box, width, height, theme };
}

// A drawing has no axes to keep still, so its window grows to hold its handles.
function holding(panel, handles) {
  const widened = ([low, high], axis) => {
    const [places, margin] = [handles.map((handle) => handle.position()[axis]), HANDLE_MARGIN * (high - low)];
    return [Math.min(low, ...places.map((at) => at - margin)), Math.max(high, ...places.map((at) => at + margin))];
  };
  return panel.bare && handles.length ? { ...panel, xlim: widened(panel.xlim, 0), ylim: widened(panel.ylim, 1) } : panel;
}

// The canvas's pen, cleared, and scaled from the view's pixels to the screen's.
function freshPen(canvas, view, density) {
  const [width, height] = [view.width, view.height].map((size) => Math.round(size * density));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(density, 0, 0, density, 0, 0);
  pen.clearRect(0, 0, view.width + 1, view.height + 1);
  return pen;
}

export function makePanel(panel, figure) {
  const back = element("canvas", { "aria-hidden": "true" });
  const front = element("canvas", { class: "plad-lines", role: "img", "aria-label": panel.alt });
  const readout = element("div", { class: "plad-readout" });
  const area = element("div", { class: "plad-area" }, back, front, readout);
  const legend = element("div", { class: "plad-legend" });
  const head = element("div", { class: "plad-head" }, legend);
  const node = element("div", { class: "plad-panel" }, head, area);
  for (const kind of ["equal", "bare", "tall"]) node.classList.toggle(`plad-${kind}`, Boolean(panel[kind]));
  let [magnified, backdropDrawn, pinned, framed] = [1, false, false, panel];

  const plot = {
    view: null,
    camera: null,
    pixelOf(event) {
      const { left, top } = area.getBoundingClientRect();
      return [(event.clientX - left) / magnified, (event.clientY - top) / magnified];
    },
    look(camera) {
      magnified = document.fullscreenElement?.contains(node) && area.clientWidth > 600 ? 1.4 : 1;
      const [width, height] = [area.clientWidth / magnified, area.clientHeight / magnified];
      plot.camera = camera;
      plot.view = width > 90 && height > 60 ? makeView(framed, width, height, camera, figure.theme) : null;
      backdropDrawn = false;
      figure.redraw();
    },
  };
  const refresh = () => plot.look(plot.camera);
  const pictures = panel.backdrop.filter((shape) => shape.type === "image");
  const images = new Map(pictures.map((shape) => [shape, Object.assign(new Image(), { onload: refresh, src: shape.href })]));
  const handles = panel.handles.map((handle) => makeHandle(handle, figure, plot));
  area.append(...handles.map((handle) => handle.node));

  // The pixel at which the path ends, unless it has run off the panel's first view.
  function endOfPath() {
    const data = presentLines(panel, figure.scene).find(([line]) => line.kind === "trace")?.[1];
    if (!data) return null;
    const end = ({ x, y }) => [x.pixel(data.x.at(-1)), y.pixel(data.y.at(-1))];
    const home = makeView(panel, plot.view.width, plot.view.height, null, figure.theme);
    return inside(home.box, ...end(home), 5) ? end(plot.view) : null;
  }
  if (panel.zoom) head.append(makeZoom(area, plot, endOfPath));

  function point(event) {
    const [x, y] = plot.pixelOf(event);
    const mouse = event.pointerType === "mouse";
    const onHandle = event.target.closest(".plad-handle");
    if (!plot.view || !inside(plot.view.box, x, y, 4) || (event.buttons && (mouse || onHandle))) return figure.setHover(null);
    const follower = mouse && !pinned && handles.find((handle) => handle.follow);
    if (follower) follower.moveTo(x, y);
    else if (!panel.bare) figure.setHover(hoverAt(plot.view, panel, figure.scene, figure.k, x, y));
  }
  // Where a press cannot mean a pan or another handle, it fetches the handle.
  area.addEventListener("click", (event) => {
    const [x, y] = plot.pixelOf(event);
    pinned = true;
    const fetches = handles.length === 1 && !panel.zoom && !panel.bare && !event.target.closest(".plad-handle");
    if (fetches && plot.view && inside(plot.view.box, x, y)) handles[0].moveTo(x, y);
  });
  area.addEventListener("pointermove", point);
  area.addEventListener("pointerdown", point);
  area.addEventListener("pointercancel", () => figure.setHover(null));
  area.addEventListener("pointerleave", (event) => event.pointerType === "touch" || figure.setHover(null));
  const observer = new ResizeObserver(() => {
    refresh();
    draw();
  });
  observer.observe(area);

  // The window waits for a drag to end, or it would slide under the pointer.
  function reframe() {
    const wanted = holding(panel, handles);
    if (handles.some((handle) => handle.isHeld()) || `${[wanted.xlim, wanted.ylim]}` === `${[framed.xlim, framed.ylim]}`) return;
    framed = wanted;
    refresh();
  }

  function draw() {
    reframe();
    const { view } = plot;
    if (!view) return;
    const density = magnified * Math.min(window.devicePixelRatio, 2);
    if (!backdropDrawn) drawBackdrop(freshPen(back, view, density), view, panel, figure.source.field, images);
    backdropDrawn = true;
    const pen = freshPen(front, view, density);
    pen.save();
    clipTo(pen, view.box, 4);
    for (const [line, data] of presentLines(panel, figure.scene)) drawLine(pen, view, line, data, figure.k);
    setText(readout, drawHover(pen, view, panel, figure.scene, figure.hover).join("\n"));
    pen.restore();
    readout.classList.toggle("plad-flipped", figure.hover?.k > figure.spec.iterations / 2);
    for (const handle of handles) handle.draw(plot.camera !== null);
  }

  function restyle() {
    legend.replaceChildren(...legendEntries(panel, figure.theme));
    refresh();
  }

  function reset() {
    pinned = false;
    node.classList.remove("plad-meant");
    if (plot.camera) plot.look(null);
  }

  return { node, plot, draw, restyle, reset, close: () => observer.disconnect() };
}
