// A native slider, and beside it a box in which an exact value can be typed.
import { element, significant, snap } from "./dom.js";
import { roundStep } from "./scales.js";

const STRIDES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };

// `control.whole` keeps it to whole numbers, and `stops` to those values. `change` is called with each new value.
export function makeSlider(control, change, stops) {
  const { name, label, low, high, log, whole } = control;
  const place = stops ? (value) => stops.indexOf(value) : log ? Math.log10 : (value) => value;
  const [min, max] = stops ? [0, stops.length - 1] : [place(low), place(high)];
  const range = element("input", {
    type: "range", name, min, max, step: whole || stops ? 1 : "any", "aria-label": label, autocomplete: "off",
  });
  const box = element("input", { type: "text", "aria-label": `${label}, exact value`, autocomplete: "off", spellcheck: "false" });
  if (low >= 0) box.inputMode = "decimal"; // a phone's number pad has no minus
  const stride = whole ? 1 : roundStep((high - low) / 200 || 1);
  let [current, dragging] = [null, false];

  range.addEventListener("pointerdown", () => (dragging = true));
  for (const type of ["pointerup", "blur"]) range.addEventListener(type, () => (dragging = false));
  range.addEventListener("input", () => {
    const at = range.valueAsNumber;
    if (stops) change(stops[at]);
    else if (Math.abs(at - min) < 1e-13 * (max - min)) change(low);
    else if (Math.abs(at - max) < 1e-13 * (max - min)) change(high);
    else if (log) change(significant(10 ** at, dragging ? 3 : 12));
    else change(dragging && !whole ? snap(at, 10 ** Math.floor(Math.log10(stride / 2))) : at);
  });
  range.addEventListener("keydown", (event) => {
    if (stops || !STRIDES[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const count = STRIDES[event.key] * (event.shiftKey && !whole ? 0.1 : 1);
    if (log) change(significant(current * Math.max(high / low, 3) ** (count / 100), event.shiftKey ? 5 : 3));
    else change(snap(current + count * stride, stride / 1e6));
  });
  box.addEventListener("change", () => {
    const typed = box.value.trim() ? Number(box.value.replace("−", "-").replace(",", ".")) : NaN;
    if (Number.isFinite(typed)) change(whole ? Math.round(typed) : typed);
    box.value = significant(current, 7);
  });

  function show(value) {
    if (value === current) return;
    current = value;
    range.value = place(value);
    box.value = significant(value, 7);
    range.setAttribute("aria-valuetext", box.value);
  }

  const node = element("div", { class: "plad-slider" }, element("span", {}, label), range, box);
  node.hidden = stops?.length === 1;
  return { node, show };
}
