// The chapter as a notebook, with the reader's edits in it.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";

const FAILED = " The notebook could not be fetched. Check your connection, or open the book from a web server. Your edits are still here.";

async function save(chapter, cells) {
  const response = await fetch(chapter.notebook);
  const notebook = await response.json();
  for (const { data, source } of cells) notebook.cells[data.index].source = source().split(/(?<=\n)/);
  const file = new Blob([`${JSON.stringify(notebook, null, 1)}\n`], { type: "application/x-ipynb+json" });
  element("a", { href: URL.createObjectURL(file), download: chapter.notebook.split("/").pop() }).click();
}

// The button, and its message. Once there are edits, the theme's own link to the notebook has them too.
export function downloadButton(chapter, cells) {
  const message = element("span", { role: "status" });
  const download = () => save(chapter, cells).then(() => setText(message, ""), () => setText(message, FAILED));
  for (const link of document.querySelectorAll("a[href*='_sources/'][href$='.ipynb']")) {
    link.addEventListener("click", (event) => {
      if (cells.every(({ data, source }) => source() === data.source)) return;
      event.preventDefault();
      download();
    });
  }
  return [button("Download the notebook with your edits", download, { "data-action": "download" }), message];
}
