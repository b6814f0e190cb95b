// The chapter as a notebook, with the reader's edits in it. The build has taken the book's own checks out.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";

const FAILED = " The notebook could not be fetched. Check your connection, or open the book from a web server. Your edits are still here.";

export function offer(name, json, type) {
  const file = new Blob([`${JSON.stringify(json, null, 1)}\n`], { type });
  element("a", { href: URL.createObjectURL(file), download: name }).click();
}

async function save(address, cells) {
  const notebook = await (await fetch(address)).json();
  const code = notebook.cells.filter((cell) => cell.cell_type === "code" && !cell.metadata.tags?.includes("remove-cell"));
  for (const [i, { data, source }] of cells.entries()) {
    if (source() === data.source) continue;
    code[i].source = source().split(/(?<=\n)/);
    for (const fold of ["jupyter", "cellView"]) delete code[i].metadata[fold];
  }
  offer(address.split("/").pop(), notebook, "application/x-ipynb+json");
}

// The button, and its message. Once there are edits, the theme's own link to the notebook has them too.
export function downloadButton(address, cells) {
  const message = element("span", { role: "status" });
  const download = () => save(address, cells).then(() => setText(message, ""), () => setText(message, FAILED));
  for (const link of document.querySelectorAll("a[href*='_sources/'][href$='.ipynb']")) {
    link.addEventListener("click", (event) => {
      if (cells.every(({ data, source }) => source() === data.source)) return;
      event.preventDefault();
      download();
    });
  }
  return [button("Download the notebook with your edits", download, { "data-action": "download" }), message];
}
