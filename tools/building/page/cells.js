// Start here. Makes a chapter's cells editable, and shows a reader's work on every page. The build bundles this folder.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";
import { makeCell, makeHiddenCell } from "./cell.js";
import { downloadButton } from "./download.js";
import { makeRunner } from "./running.js";
import { openStore } from "./store.js";
import { addStyle } from "./style.js";
import { workButtons } from "./work.js";
import style from "./cells.css";

const ABOUT =
  "You can edit and run every cell here. Run goes through the cells above it first. Your work stays in this browser, " +
  "which may clear it: Safari does after a week away. So save the whole book's to a file now and then.";

const script = new URL(document.currentScript.src);
const site = new URL("..", script);
const page = JSON.parse(document.getElementById("plad-chapter").textContent);
const [chapters, store] = [new Map(Object.entries(page.chapters)), openStore(site.pathname)];

function startCells() {
  const cells = [];
  const own = { read: (cell) => store.read(page.name, cell), write: (cell, entry) => store.write(page.name, cell, entry) };
  const context = { cells, runner: makeRunner(script, cells), store: own };
  for (const data of page.cells) cells.push((data.shown ? makeCell : makeHiddenCell)(document.querySelector(`.plad-cell-${data.index}`), data, context));
  store.watch(() => cells.forEach((cell) => cell.reload?.()));
  return cells;
}

// Edits of cells that a later edition of the book no longer has.
function leftovers() {
  const gone = store.all().filter((entry) => entry.page === page.name && !page.cells.some(({ name }) => name === entry.cell));
  return gone.map(({ cell, source }) => {
    const summary = element("summary", {}, "You edited a cell that this chapter no longer has");
    return element("details", {}, summary, element("pre", {}, source), button("Forget it", () => store.write(page.name, cell, null)));
  });
}

// Beside each chapter in the contents. Returns a function for each, which counts again.
function counters() {
  const pageOf = (link) => decodeURI(link.pathname.slice(site.pathname.length)).replace(/\.html$/, "");
  return [...document.querySelectorAll(".bd-sidenav a.reference")].flatMap((link) => {
    const names = chapters.get(pageOf(link))?.exercises ?? [];
    if (!names.length) return [];
    const count = link.appendChild(element("span", { class: "plad-count", role: "img" }));
    return () => {
      const solved = names.filter((name) => store.read(pageOf(link), name)?.solved).length;
      setText(count, `${solved === names.length ? "✓ " : ""}${solved}/${names.length}`);
      count.title = `${solved} of ${names.length} keyboard exercises solved`;
      count.setAttribute("aria-label", count.title);
    };
  });
}

addStyle(style);
const [cells, lost] = [startCells(), element("div", { class: "tex2jax_ignore mathjax_ignore" })];
if (cells.length) {
  const buttons = element("p", {}, ...downloadButton(page.notebook, cells), " ", element("span", { class: "plad-work" }));
  document.querySelector(".plad-cell").before(element("div", { class: "plad-about" }, element("p", {}, ABOUT), buttons, lost));
}
for (const place of document.querySelectorAll(".plad-work")) place.append(...workButtons(store, chapters));
for (const update of [...cells.map((cell) => cell.update), ...counters(), () => lost.replaceChildren(...leftovers())]) {
  store.watch(update);
  update();
}
