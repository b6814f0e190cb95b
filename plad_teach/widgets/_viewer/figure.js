// An explorer: its values, the scene that they give, and the panels, sliders and caption that show it.
import { makeAnnouncer } from "./announcer.js";
import { button, clamp, element, nearest, setText } from "./dom.js";
import { makePanel } from "./panel.js";
import { makePlayback } from "./playback.js";
import { makeSlider } from "./sliders.js";
import { sourceOf } from "./source.js";
import { makeStepper } from "./stepper.js";
import { watchTheme } from "./theme.js";

const failedScene = (text) => ({ data: {}, result: null, captions: [{ text, ok: false }] });

function captionAt(scene, k) {
  const stored = scene.captions?.[Math.min(k, scene.captions.length - 1)];
  return scene.caption?.(k) ?? stored ?? { text: "", ok: true };
}

function fullScreenButton(root) {
  const isFull = () => document.fullscreenElement === root;
  const made = button("", () => (isFull() ? document.exitFullscreen() : root.requestFullscreen()), { class: "plad-full" });
  const name = () => made.setAttribute("aria-label", (made.title = isFull() ? "Exit full screen" : "Full screen"));
  root.addEventListener("fullscreenchange", name);
  name();
  made.hidden = !document.fullscreenEnabled;
  return made;
}

// Fills `root`. Without a program, `host.ask(values)` promises a scene. `host.changed` hears of each change.
export function makeFigure(root, spec, host = {}) {
  const source = sourceOf(spec, host);
  const starting = Object.fromEntries(spec.controls.map((control) => [control.name, control.value]));
  const figure = {
    spec, source, values: starting, k: spec.opening, scene: spec.scene ?? { data: {} }, hover: null, theme: null,
    set, setK, setHover, redraw, reset, unfold, close,
  };
  let [frame, waiting] = [null, false];

  const panels = spec.panels.map((panel) => makePanel(panel, figure));
  const sliders = spec.controls.map((control) => makeSlider(control, (value) => set({ [control.name]: value }), source.stops?.[control.name]));
  const playback = makePlayback(figure);
  Object.assign(figure, { panels, playback });
  const more = button("More", () => unfold(!root.classList.contains("plad-unfolded")), { "aria-expanded": false, class: "plad-more" });
  const caption = element("figcaption", { tabindex: 0 });
  const announcer = makeAnnouncer(root, playback.playing);
  figure.buttons = element("div", { class: "plad-buttons" }, button("Reset", reset), fullScreenButton(root));
  const folded = sliders.filter((slider, i) => spec.controls[i].folded);
  const first = [...sliders.filter((slider) => !folded.includes(slider)), ...(spec.iterations ? [playback.slider] : [])];
  if (folded.length) figure.buttons.prepend(more);
  if (spec.iterations) figure.buttons.prepend(playback.play);
  const nodesOf = (some) => some.map((slider) => slider.node);
  const controls = element("div", { class: "plad-controls" }, ...nodesOf(first), figure.buttons, ...nodesOf(folded));
  if (spec.note) controls.append(element("div", { class: "plad-note" }, spec.note));
  root.append(...panels.map((panel) => panel.node), controls, announcer.node, caption);
  const stepper = spec.steps?.length ? makeStepper(figure) : null;
  if (stepper) {
    root.classList.add("plad-stepped");
    root.prepend(stepper.list);
    figure.buttons.prepend(...stepper.buttons);
  }
  root.style.setProperty("--rows", Math.ceil(panels.length / 2));
  root.style.setProperty("--control-rows", Math.ceil((first.length + 1) / 2));
  root.classList.toggle("plad-two-rows", panels.length > 2);
  root.dataset.ready = "true";

  function unfold(open) {
    root.classList.toggle("plad-unfolded", open);
    more.setAttribute("aria-expanded", open);
    setText(more, open ? "Fewer" : "More");
  }

  function redraw() {
    frame ??= requestAnimationFrame(() => {
      frame = null;
      for (const panel of panels) panel.draw();
    });
  }

  function update() {
    spec.controls.forEach((control, i) => sliders[i].show(figure.values[control.name]));
    playback.slider.show(figure.k);
    Object.assign(figure.scene.data, figure.scene.current?.(figure.k));
    stepper?.show();
    const { text, ok } = waiting ? { text: "Computing in Python…", ok: true } : captionAt(figure.scene, figure.k);
    caption.classList.toggle("plad-warning", !ok);
    setText(caption, text);
    announcer.say(ok ? text : `Warning. ${text}`);
    root.setAttribute("aria-busy", waiting);
    root.dataset.controls = JSON.stringify(figure.values);
    if (figure.scene.result && !waiting) {
      const { status, nit, x } = figure.scene.result;
      root.dataset.result = JSON.stringify({ status, nit, x: ArrayBuffer.isView(x) ? [...x] : x });
    } else delete root.dataset.result;
    redraw();
  }

  // One request is in flight at a time. Until the answer for the current values is in, the lines are dimmed.
  async function askUntilCurrent() {
    waiting = true;
    for (let asked = null; asked !== figure.values; ) {
      asked = figure.values;
      figure.scene = await source.ask(asked).catch((error) => failedScene(error.message));
      redraw();
    }
    waiting = false;
    update();
  }

  function compute() {
    if (source.ask) return waiting || askUntilCurrent();
    try {
      figure.scene = source.run({ ...figure.values });
    } catch (error) {
      figure.scene = failedScene(String(error));
    }
  }

  function allowed({ name, low, high, whole }, value) {
    return source.stops ? nearest(source.stops[name], value) : clamp(whole ? Math.round(value) : value, low, high);
  }

  // Takes any of the controls' values, moves each to the nearest that is allowed, and ignores everything else.
  function set(changes) {
    const changed = spec.controls
      .filter(({ name }) => Number.isFinite(changes[name]) && changes[name] !== figure.values[name])
      .map((control) => [control.name, allowed(control, changes[control.name])])
      .filter(([name, value]) => value !== figure.values[name]);
    if (!changed.length) return;
    figure.values = { ...figure.values, ...Object.fromEntries(changed) };
    figure.hover = null;
    compute();
    update();
    host.changed?.("values");
  }

  function setK(k) {
    if (!Number.isFinite(k) || k === figure.k) return;
    figure.k = source.iterations ? nearest(source.iterations, k) : clamp(Math.round(k), 0, spec.iterations);
    update();
    host.changed?.("k");
  }

  function setHover(hover) {
    if (hover || figure.hover) redraw();
    figure.hover = source.iterations && hover?.k ? { k: nearest(source.iterations, hover.k) } : hover;
  }

  function reset() {
    playback.pause();
    for (const panel of panels) panel.reset();
    setHover(null);
    set(starting);
    setK(spec.opening);
    update();
  }

  const stopWatching = watchTheme((theme) => {
    figure.theme = theme;
    root.dataset.look = theme.name;
    for (const panel of panels) panel.restyle();
  });

  function close() {
    playback.pause();
    announcer.close();
    stopWatching();
    for (const panel of panels) panel.close();
  }

  if (!spec.scene) compute();
  update();
  return figure;
}
