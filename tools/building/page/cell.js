// One cell: its editor, its buttons, its state and its output.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";
import { makeEditor } from "./editor.js";
import { makeOutput } from "./output.js";

const NOT_KEPT = "This browser will not keep your edits. Download the notebook before you leave.";
const LONGEST_SPOKEN = 600; // characters
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

function tickFor(root) {
  const tick = element("span", { class: "plad-solved", hidden: "" }, " ✓ solved");
  const heading = root.closest("section")?.querySelector("h1, h2, h3, h4");
  heading?.insertBefore(tick, heading.querySelector(".headerlink"));
  return tick;
}

// The built output goes below a fold that holds the whole cell, so that a run is seen while the fold is shut.
function outputNode(root) {
  const node = root.querySelector(".cell_output") ?? element("div", { class: "cell_output" });
  node.classList.add("plad-output");
  root.append(node);
  return node;
}

// What a screen reader is told when a run ends. An exercise's verdict is the last line that it prints.
function outcome(ok, exercise, words) {
  if (!ok) return (words.includes("✗") ? words.replace("✗", "Wrong.") : `Failed. ${words}`).slice(0, LONGEST_SPOKEN);
  if (exercise) return words.split("\n").at(-1).replace("✓", "Right.").slice(0, LONGEST_SPOKEN);
  return "Done. The output follows.";
}

// `cells` has all the chapter's cells in order, this one too.
export function makeCell(root, data, { cells, python, store }) {
  const holder = element("div", { class: "plad-editor tex2jax_ignore mathjax_ignore" });
  root.querySelector(".cell_input").replaceChildren(holder);
  const label = data.exercise ? `Your answer, ${data.name}` : `Code cell ${cells.filter((cell) => cell.editor).length + 1}`;
  const editor = makeEditor(holder, store.read(data.name)?.source ?? data.source, { label, run, changed });
  const cell = { data, editor, source: editor.source, show };

  const action = (text, name, does, more) => button(text, does, { "data-action": name, ...more });
  const forTouch = (text, name, does, title) => action(text, name, does, { class: "plad-for-touch", "aria-label": title });
  const buttons = {
    run: action("Run", "run", run),
    stop: action("Stop", "stop", () => job?.stop()),
    restore: action("Restore", "restore", restore, { title: "Bring back the book's code" }),
    undo: action("Undo", "undo", editor.undo),
    indent: forTouch("⇥", "indent", editor.indent, "Indent"),
    outdent: forTouch("⇤", "outdent", editor.outdent, "Outdent"),
  };
  const [status, bar] = [element("span", { class: "plad-status", role: "status" }), element("progress", { "aria-label": "Download" })];
  const [size, keys] = [element("span"), element("span", { class: "plad-keys", "aria-hidden": "true" }, editor.keys)];
  const spoken = element("span", { class: "plad-spoken", role: "status" });
  root.append(element("div", { class: "plad-toolbar" }, ...Object.values(buttons), status, bar, size, keys, spoken));
  holder.addEventListener("keyup", ({ key }) => key === "Tab" && root.classList.add("plad-has-keyboard"));
  const output = makeOutput(outputNode(root), { python, cells, cell });
  const tick = data.exercise ? tickFor(root) : null;
  let [job, touched, shownFor, kept] = [null, false, data.source, true];
  let solvedBy = store.read(data.name)?.solved ? editor.source() : null;

  function update(state = root.dataset.state, note = "") {
    const [source, running] = [editor.source(), state === "running"];
    const hadFocus = document.activeElement;
    root.dataset.state = state;
    root.classList.toggle("plad-edited", source !== data.source);
    root.toggleAttribute("data-solved", source === solvedBy);
    if (tick) tick.hidden = source !== solvedBy;
    buttons.stop.hidden = !running;
    buttons.undo.hidden = !touched;
    buttons.restore.hidden = source === data.source && state === "idle" && !touched;
    if (Object.values(buttons).includes(hadFocus) && hadFocus.hidden) buttons.run.focus();
    bar.hidden = size.hidden = true;
    const stale = !running && source !== shownFor && !output.isEmpty() ? "Edited since this output." : "";
    setText(status, (kept ? "" : NOT_KEPT) || note || (running ? "Running…" : stale));
  }

  function save() {
    const source = editor.source();
    if (source === data.source) store.remove(data.name);
    else kept = store.write(data.name, { source, solved: source === solvedBy });
  }

  function changed() {
    touched = true;
    save();
    update();
  }

  function progress({ loaded, total, what }) {
    update("running", what);
    if (!total) return;
    Object.assign(bar, { value: loaded, max: total, hidden: false });
    size.hidden = false;
    setText(size, `${megabytes(loaded)} of ${megabytes(total)} MB`);
  }

  // Pressing Run again while the cell runs has no effect unless it has been edited. Then the new code follows.
  async function run() {
    const source = editor.source();
    if (job && source === shownFor) return;
    const above = cells.slice(0, cells.indexOf(cell) + 1).map((each) => ({ source: each.source(), original: each.data.source }));
    // An answer that was pasted over the whole cell is still checked.
    if (data.exercise && !/^\s*check\(/m.test(source)) above.at(-1).source += `\n\n${data.source.match(/^check\(.*/m)[0]}`;
    let printed = "";
    const begin = () => {
      for (const each of cells) each.editor?.blame(0);
      output.clear();
    };
    const add = (piece) => {
      if (data.exercise && piece.kind === "stdout") printed += piece.text;
      output.add(piece);
    };
    shownFor = source;
    setText(spoken, "");
    update("running");
    const mine = (job = python.run(above, { begin, progress, add }));
    const ok = await mine.finished;
    if (job !== mine) return;
    job = null;
    output.flush();
    if (data.exercise) solvedBy = ok && printed.includes(`✓ ${data.name} `) ? source : null;
    save();
    update(ok ? "done" : "failed", ok && output.isEmpty() ? "Done." : "");
    if (!output.isEmpty()) setText(spoken, outcome(ok, data.exercise, output.lastWords()));
  }

  function restore() {
    const stopped = job;
    job = null;
    stopped?.stop();
    if (editor.source() !== data.source) editor.replace(data.source);
    shownFor = data.source;
    editor.blame(0);
    output.restore();
    setText(spoken, "");
    update("idle", touched ? "Restored. Undo brings your code back." : "");
  }

  function show(line) {
    for (const fold of root.querySelectorAll("details")) fold.open = true;
    editor.goTo(line);
  }

  store.watch(data.name, () => {
    const entry = store.read(data.name);
    solvedBy = entry?.solved ? entry.source : null;
    if ((entry?.source ?? data.source) !== editor.source()) editor.replace(entry?.source ?? data.source);
    update();
  });
  update("idle");
  return cell;
}
