// Start here. Makes a chapter's cells editable, and runs them in Python. The build bundles this folder.
import { element } from "../../../plad_teach/widgets/_viewer/dom.js";
import { makeCell } from "./cell.js";
import { downloadButton } from "./download.js";
import { makePython } from "./python.js";
import { openStore } from "./store.js";
import { addStyle } from "./style.js";
import style from "./cells.css";

const script = new URL(document.currentScript.src);
const chapter = JSON.parse(document.getElementById("plad-chapter").textContent);
const store = openStore(new URL("..", script).pathname + chapter.name);
const python = makePython(script);

addStyle(style);
const cells = [];
for (const data of chapter.cells) {
  const root = document.querySelector(`.plad-cell-${data.index}`);
  cells.push(root ? makeCell(root, data, { cells, python, store }) : { data, source: () => data.source });
}

// Edits of cells that a later edition of the book no longer has.
function leftovers() {
  const names = new Set(chapter.cells.map((cell) => cell.name));
  return store.names().filter((name) => !names.has(name) && store.read(name)).map((name) => {
    const forget = element("button", { type: "button" }, "Forget it");
    const summary = element("summary", {}, "You edited a cell that this chapter no longer has");
    const fold = element("details", {}, summary, element("pre", {}, store.read(name).source), forget);
    forget.addEventListener("click", () => (store.remove(name), fold.remove()));
    return fold;
  });
}

const about = "You can edit and run every cell here. Your edits stay in this browser. ";
const download = downloadButton(chapter, cells);
document.querySelector(".plad-cell").before(element("div", { class: "plad-about" }, about, ...download, ...leftovers()));
