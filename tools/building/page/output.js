// A cell's output, drawn as the built book draws it. kernel/showing.py and kernel/faults.py are the other end.
import DOMPurify from "dompurify";
import { button, element } from "../../../plad_teach/widgets/_viewer/dom.js";
import { showFigure } from "./figures.js";

const COLOURS = new RegExp(`${String.fromCharCode(27)}\\[[\\d;]*m`, "g"); // a terminal's
const WRITE_EVERY = 100; // milliseconds: laying out the page at every print would freeze it

// A reader's HTML may hold no script, and fetch nothing.
const CLEAN = { RETURN_DOM_FRAGMENT: true, FORBID_TAGS: ["style", "form"], FORBID_ATTR: ["srcset", "poster", "background"] };
DOMPurify.addHook("uponSanitizeAttribute", (node, attribute) => {
  const fetches = /^(src|(xlink:)?href)$/.test(attribute.attrName) && node.nodeName.toLowerCase() !== "a";
  if (fetches ? !/^(data:|#)/.test(attribute.attrValue) : /url\((?!#)/i.test(attribute.attrValue)) attribute.keepAttr = false;
});

function plot({ panels }) {
  const pictures = panels.flatMap(({ alt, size: [width, height], papers }) =>
    Object.entries(papers).map(([theme, src]) => element("img", { class: `plad-on-${theme} dark-light`, src, alt: `A plot: ${alt}`, width, height })));
  return element("div", { class: `plad-plot${panels.length > 1 ? " plad-plot-panels" : ""}` }, ...pictures);
}

function html(piece) {
  const node = element("div", { class: "output text_html plad-html" }, DOMPurify.sanitize(piece.html, CLEAN));
  queueMicrotask(() => window.MathJax?.typesetPromise?.([...node.querySelectorAll(".math")].map((each) => each.parentNode)));
  return node;
}

function error({ places, text, advice }, { cells, cell }) {
  const lines = places.map(({ cell: number, line, code }) => {
    cells[number].editor?.blame(line);
    const where = cells[number] === cell ? `Line ${line}` : `Line ${line} of a cell ${number < cells.indexOf(cell) ? "above" : "below"}`;
    const link = cells[number].show ? button(where, () => cells[number].show(line)) : where;
    return element("div", { class: "plad-place" }, link, " ", element("code", {}, code));
  });
  const parts = [...lines, text && element("pre", {}, text), advice && element("p", {}, advice)];
  return element("div", { class: "plad-error" }, ...parts.filter(Boolean));
}

function blocked({ by }, { cells }) {
  const link = cells[by].show ? button("A cell above", () => cells[by].show(1)) : "A hidden cell above";
  return element("p", { class: "plad-sentence plad-place" }, link, " failed, so this one did not run. Correct that cell, or restore the book's code.");
}

const DRAW = {
  plot, html, error, blocked,
  picture: ({ address }) => element("img", { src: address, alt: "A picture from your code" }),
  note: ({ text }) => element("p", { class: "plad-sentence" }, text),
};

// `node` starts with the built book's output, which `restore` brings back.
export function makeOutput(node, context) {
  const built = [...node.childNodes];
  let [stream, closers] = [null, []];
  node.classList.add("tex2jax_ignore", "mathjax_ignore");

  function clear() {
    for (const close of closers) close();
    [stream, closers] = [null, []];
    node.replaceChildren();
  }

  function flush() {
    if (!stream?.unwritten) return;
    const [first, ...overwriting] = stream.unwritten.replace(COLOURS, "").split(/\r(?!\n)/);
    stream.unwritten = "";
    stream.pre.append(first);
    if (!overwriting.length) return;
    const overwrite = (text, line) => text.slice(0, text.lastIndexOf("\n") + 1) + line;
    stream.pre.textContent = overwriting.reduce(overwrite, stream.pre.textContent);
  }

  function write({ kind, text }) {
    if (stream?.kind !== kind || kind === "value") {
      flush();
      stream = { kind, pre: element("pre", { tabindex: 0 }), unwritten: "" };
      node.append(element("div", { class: `output plad-${kind}` }, element("div", { class: "highlight" }, stream.pre)));
    }
    if (!stream.unwritten) setTimeout(flush, WRITE_EVERY);
    stream.unwritten += text;
  }

  // `python` made the piece, and answers for a figure.
  function add(piece, python) {
    if (piece.kind === "clear") return clear();
    if (["stdout", "stderr", "value"].includes(piece.kind)) return write(piece);
    flush();
    stream = null;
    if (piece.kind === "figure") closers.push(showFigure(node.appendChild(element("div", { class: "output text_html" })), piece, python));
    else node.append(DRAW[piece.kind](piece, context));
  }

  // The words of the last piece of output, which is where a verdict or an error stands.
  const lastWords = () => node.lastElementChild?.innerText.trim() ?? "";

  return { add, flush, clear, lastWords, restore: () => (clear(), node.append(...built)), isEmpty: () => !node.childElementCount };
}
