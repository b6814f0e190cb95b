// The steps of an iteration, each with its formula, code and numbers, and the buttons that go through them.
import { button, clamp, element, setText } from "./dom.js";

const TURNS = { ArrowLeft: -1, ArrowRight: 1 };
const SUBSCRIPT = /([₀-ₜ]+|_[A-Z])/;
const LONE_LETTER = /(\b[A-Za-z]\b|[α-ω])/;

// A formula's nodes: real subscripts, which every font can set, and variables in italics.
function typeset(formula) {
  const marked = (text, pattern, found, rest) => text.split(pattern).flatMap((part, i) => (i % 2 ? found(part) : rest(part)));
  const italic = (text) => marked(text, LONE_LETTER, (letter) => element("var", {}, letter), String);
  return marked(formula, SUBSCRIPT, (part) => element("sub", {}, ...italic(part.normalize("NFKC").replace("_", ""))), italic);
}

function entriesText(entries = []) {
  const text = entries.map((entry) => entry.toFixed(3).replace(/^-(?=[0.]*$)/, "").replace("-", "−")).join(", ");
  return entries.length > 1 ? `(${text})` : text;
}

export function makeStepper(figure) {
  const { steps, iterations, controls: [{ name }] } = figure.spec;
  const last = (iterations + 1) * steps.length - 1;
  const lit = () => Math.round(figure.values[name]) - 1;
  const place = () => figure.k * steps.length + lit();

  function goTo(wanted) {
    const at = clamp(wanted, 0, last);
    figure.playback.pause();
    figure.setK(Math.floor(at / steps.length));
    figure.set({ [name]: (at % steps.length) + 1 });
  }

  const rows = steps.map((step, i) => {
    const numbers = element("span", { class: "plad-numbers" });
    const head = element("div", {}, element("button", { type: "button" }, `${i + 1}. ${step.title}`), numbers);
    const formula = element("div", { class: "plad-formula" }, ...typeset(step.formula));
    const node = element("li", { style: `--moved: ${step.color}` }, head, formula, element("code", {}, step.code));
    node.addEventListener("click", () => goTo(figure.k * steps.length + i));
    return { node, numbers };
  });
  const list = element("ol", { class: "plad-steps" }, ...rows.map((row) => row.node));
  const back = button("Back", () => goTo(place() - 1));
  const next = button("Next", () => goTo(place() + 1), { class: "plad-next" });
  for (const node of [list, back, next]) {
    node.addEventListener("keydown", (event) => {
      if (!TURNS[event.key] || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation(); // the book turns its pages with these keys
      goTo(place() + TURNS[event.key]);
      if (node === list) rows[lit()].node.querySelector("button").focus();
    });
  }

  function show() {
    rows.forEach(({ node, numbers }, i) => {
      const { x: before, y: after } = figure.scene.data[steps[i].name] ?? {};
      node.setAttribute("aria-current", i === lit() && "step");
      setText(numbers, i === lit() ? `${entriesText(before)} → ${entriesText(after)}` : entriesText(i < lit() ? after : before));
    });
    back.setAttribute("aria-disabled", place() === 0);
    next.setAttribute("aria-disabled", place() === last);
  }

  return { list, buttons: [back, next], show };
}
