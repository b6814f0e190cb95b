// All of a reader's work as one file: {format, version, work: [{page, cell, source, solved}]}.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";
import { offer } from "./download.js";

const [FORMAT, VERSION] = ["plad_teach work", 1];
const cellsIn = (entries) => `${entries.length} cell${entries.length === 1 ? "" : "s"}`;
const isEntry = (entry) =>
  [entry?.page, entry?.cell, entry?.source].every((each) => typeof each === "string") &&
  /^.+$/.test(entry.page) && /^\S+$/.test(entry.cell) && typeof entry.solved === "boolean";

function save(store) {
  const [work, name] = [store.all(), `plad_teach-work-${new Date().toLocaleDateString("sv")}.json`]; // year, month, day
  if (!work.length) return "There is nothing to save yet: you have edited no cell.";
  offer(name, { format: FORMAT, version: VERSION, work }, "application/json");
  return `Saved ${cellsIn(work)} as ${name}.`;
}

// The file's entries, or else what is wrong with it.
async function entriesOf(file) {
  const saved = await file.text().then(JSON.parse).catch(() => undefined);
  if (saved === undefined) return "is damaged, or was not written by “Save my work”";
  if (saved?.format !== FORMAT) return "was not written by “Save my work”";
  if (saved.version > VERSION) return "was saved by a newer edition of the book. Load it there";
  const isWhole = saved.version === VERSION && Array.isArray(saved.work) && saved.work.every(isEntry);
  return isWhole && new Set(saved.work.map(({ page, cell }) => `${page} ${cell}`)).size === saved.work.length ? saved.work : "is damaged";
}

// Promises the entries that the reader takes from the file, or null if they cancel.
function choose(conflicts, store, chapters) {
  const option = (i, words, { source, solved }, more) =>
    element("div", {}, element("label", {}, element("input", { type: "radio", name: `choice${i}`, ...more }), ` ${words}${solved ? " (✓ solved)" : ""}`), element("pre", { tabindex: 0 }, source));
  const choices = conflicts.map((entry, i) => {
    const { title = entry.page, exercises = [] } = chapters.get(entry.page) ?? {};
    const legend = element("legend", {}, `${title}: ${exercises.includes(entry.cell) ? entry.cell : "an edited cell"}`);
    return element("fieldset", {}, legend, option(i, "Keep this browser's", store.read(entry.page, entry.cell), { checked: "" }), option(i, "Take the file's", entry, { value: "file" }));
  });
  const question = `The file and this browser have different work in ${cellsIn(conflicts)}. Choose which to keep.`;
  const close = (text, name) => button(text, () => dialog.close(name), { "data-action": name });
  const buttons = element("p", {}, close("Load, with these choices", "confirm"), " ", close("Cancel", "cancel"));
  const dialog = element("dialog", { class: "plad-about plad-choices tex2jax_ignore mathjax_ignore", "aria-label": question }, element("p", {}, question), ...choices, buttons);
  document.body.appendChild(dialog).showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "confirm" ? conflicts.filter((_, i) => choices[i].querySelector("[value=file]").checked) : null);
  }));
}

async function load(file, store, chapters) {
  const entries = await entriesOf(file);
  if (typeof entries === "string") return `${file.name} ${entries}. Nothing was changed.`;
  const conflicts = entries.filter(({ page, cell, source }) => (store.read(page, cell)?.source ?? source) !== source);
  const chosen = conflicts.length ? await choose(conflicts, store, chapters) : [];
  if (!chosen) return "Nothing was changed.";
  const left = conflicts.filter((entry) => !chosen.includes(entry));
  const taken = entries.filter((entry) => !left.includes(entry));
  const refused = taken.filter(({ page, cell, source, solved }) => !store.write(page, cell, { source, solved: solved || Boolean(store.read(page, cell)?.solved) }));
  const foreign = taken.filter(({ page }) => !chapters.has(page));
  return [
    `Loaded ${cellsIn(taken)} from ${file.name}.`,
    left.length && `In ${cellsIn(left)} you kept this browser's work.`,
    foreign.length && `This copy of the book lacks the chapter of ${cellsIn(foreign)}, which “Save my work” will still include.`,
    refused.length && `This browser will not keep ${cellsIn(refused)} after you leave the page, so keep the file.`,
  ].filter(Boolean).join(" ");
}

// The two buttons, and their message. `chapters` has each page's title and exercises.
export function workButtons(store, chapters) {
  const [message, picker] = [element("span", { role: "status" }), element("input", { type: "file", hidden: "" })];
  picker.addEventListener("change", async () => {
    const [file] = picker.files;
    setText(message, "");
    if (file) setText(message, await load(file, store, chapters));
    picker.value = ""; // or the same file could not be chosen twice
  });
  const saving = button("Save my work", () => setText(message, save(store)), { "data-action": "save" });
  return [saving, " ", button("Load my work", () => picker.click(), { "data-action": "load" }), picker, " ", message];
}
