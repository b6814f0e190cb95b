// Elements, and numbers as text. Strings only ever become text nodes.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(text, action, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", action);
  return made;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// Calls `move(right, up)` at each arrow key, with a tenth of the stride if Shift is held.
export function onArrows(node, move) {
  node.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    move(...ARROWS[event.key].map((sign) => sign * (event.shiftKey ? 0.1 : 1)));
  });
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const nearest = (stops, value) => stops.reduce((a, b) => (Math.abs(b - value) < Math.abs(a - value) ? b : a));

export const significant = (value, digits) => Number(value.toPrecision(digits));

// The nearest multiple of `step`, without the crumbs that binary fractions leave.
export const snap = (value, step) => significant(Math.round(value / step) * step, 14);

export function numberText(value, digits = 4) {
  if (!Number.isFinite(value)) return "none";
  const short = significant(value, digits);
  const plain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e6);
  return (plain ? String(short) : short.toExponential().replace("+", "")).replaceAll("-", "−");
}
