// A native slider, and beside it a box in which an exact value can be typed.
import { element, nearest, numberText, setText, significant, snap } from "./dom.js";
import { roundStep } from "./scales.js";

const STRIDES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
const LEAST_GAP = 3e-5; // added to 1 − value, so that 1 itself has a place on a scale of log(1 − value)
const THOUSANDS = /(?<![\d.,])[1-9]\d{0,2}([,\s]\d{3})+(?!\d)/g; // so "0,999" and "1,25" have a decimal comma
const SWIPE = 8; // pixels after which a finger's direction is known
export const PULL = 5; // pixels from which a mark catches what is dragged

// The map from a value to its place on the slider, and the way back, rounded for a reader if it is `rough`.
function trackOf({ log, nearOne, whole }, stops, stride) {
  if (stops) return [(value) => stops.indexOf(value), (at) => stops[at]];
  if (log) return [Math.log10, (at, rough) => significant(10 ** at, rough ? 3 : 12)];
  if (nearOne) {
    return [(value) => -Math.log10(1 - value + LEAST_GAP), (at) => snap(1 - significant(10 ** -at - LEAST_GAP, 2), 1e-9)];
  }
  return [(value) => value, (at, rough) => (rough && !whole ? snap(at, 10 ** Math.floor(Math.log10(stride / 2))) : at)];
}

// "0.5", "0,5", "1,000", "−1e-3" and "1/2" are numbers. Anything else gives NaN.
function readNumber(text) {
  const plain = text.replace(THOUSANDS, (digits) => digits.replace(/\D/g, "")).replaceAll("−", "-").replaceAll(",", ".");
  const parts = plain.split("/").map((part) => (part.trim() ? Number(part) : NaN));
  return parts.length > 2 ? NaN : parts[0] / (parts[1] ?? 1);
}

// A finger moves the slider only by a tap or a sideways drag, so that a swipe over it just scrolls the page.
function guardTouch(range, moved, putBack) {
  let touch = null;
  range.addEventListener("touchstart", ({ touches: [first] }) => (touch = { first, way: null, at: null }), { passive: true });
  range.addEventListener("touchmove", ({ touches: [now] }) => {
    const [across, down] = ["screenX", "screenY"].map((axis) => Math.abs(now[axis] - touch.first[axis]));
    if (Math.hypot(across, down) > SWIPE) touch.way ??= across > down ? "sideways" : "vertical";
  }, { passive: true });
  range.addEventListener("touchend", () => {
    if (touch && !touch.way && touch.at !== null) moved(touch.at);
    touch = null;
  });
  range.addEventListener("touchcancel", () => (touch = null));
  range.addEventListener("input", () => {
    if (!touch || touch.way === "sideways") return moved(range.valueAsNumber);
    touch.at = range.valueAsNumber;
    putBack();
  });
}

// `control.whole` keeps it to whole numbers, and `stops` to those values. `change` is called with each new value.
export function makeSlider(control, change, stops) {
  const { name, label, low, high, log, nearOne, whole } = control;
  const marks = stops ? [] : (control.marks ?? []);
  const stride = whole ? 1 : roundStep((high - low) / 200 || 1);
  const [place, valueAt] = trackOf(control, stops, stride);
  const [min, max] = stops ? [0, stops.length - 1] : [place(low), place(high)];
  const range = element("input", {
    type: "range", name, min, max, step: whole || stops ? 1 : "any", "aria-label": label, autocomplete: "off",
  });
  const ticks = marks.map((mark) => element("i", { style: `left: ${(100 * (place(mark) - min)) / (max - min)}%` }));
  const box = element("input", { type: "text", "aria-label": `${label}, exact value`, autocomplete: "off", spellcheck: "false" });
  if (low >= 0) box.inputMode = "decimal"; // a phone's number pad has no minus
  const fault = element("div", { class: "plad-fault", role: "alert" });
  let [current, dragging] = [null, false];

  function moved(at) {
    const caught = dragging && marks.length ? nearest(marks.map(place), at) : NaN;
    if (stops) change(stops[at]);
    else if (Math.abs(at - min) < 1e-13 * (max - min)) change(low);
    else if (Math.abs(at - max) < 1e-13 * (max - min)) change(high);
    else if (Math.abs(at - caught) * range.clientWidth < PULL * (max - min)) change(marks.find((mark) => place(mark) === caught));
    else change(valueAt(at, dragging));
    range.value = place(current);
  }
  guardTouch(range, moved, () => (range.value = place(current)));
  range.addEventListener("pointerdown", () => (dragging = true));
  range.addEventListener("pointerup", () => setTimeout(() => (dragging = false)));
  range.addEventListener("blur", () => (dragging = false));

  function stridden(count, fine) {
    if (log) return significant(current * Math.max(high / low, 3) ** (count / 100), fine ? 5 : 3);
    if (nearOne) return valueAt(place(current) + Math.sign(count) * Math.max(Math.abs(count), 1) * 0.05);
    return snap(current + count * stride, stride / 1e6);
  }
  range.addEventListener("keydown", (event) => {
    if (stops || !STRIDES[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const next = stridden(STRIDES[event.key] * (event.shiftKey && !whole ? 0.1 : 1), event.shiftKey);
    const passed = marks.filter((mark) => (mark - current) * (next - mark) > 0);
    change(passed.length ? nearest(passed, current) : next);
  });

  function typed() {
    const [text, value] = [box.value.trim(), readNumber(box.value)];
    if (text === String(significant(current, 7))) return;
    if (Number.isFinite(value)) change(whole ? Math.round(value) : value);
    box.value = significant(current, 7);
    if (!Number.isFinite(value)) setText(fault, `“${text}” is not a number. Type one such as 0.5, 1/2 or 5e-3.`);
    else if (value < low || value > high) setText(fault, `${label} goes from ${numberText(low)} to ${numberText(high)} here.`);
  }
  box.addEventListener("input", () => setText(fault, ""));
  box.addEventListener("focusout", typed);
  box.addEventListener("change", typed);
  box.addEventListener("keydown", (event) => event.key === "Enter" && typed()); // JupyterLab cancels the change event

  function show(value) {
    setText(fault, "");
    if (value === current) return;
    current = value;
    range.value = place(value);
    box.value = significant(value, 7);
    range.setAttribute("aria-valuetext", box.value);
  }

  const track = element("div", { class: "plad-track" }, range, element("div", { class: "plad-marks" }, ...ticks));
  const node = element("div", { class: "plad-slider" }, element("span", {}, label), track, box, fault);
  node.hidden = stops?.length === 1;
  node.classList.toggle("plad-folded", Boolean(control.folded));
  return { node, show };
}
