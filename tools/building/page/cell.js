// One cell: its editor, its buttons, its state and its output. running.js drives it.
import { button, element, setText } from "../../../plad_teach/widgets/_viewer/dom.js";
import { makeEditor } from "./editor.js";
import { makeOutput } from "./output.js";

const NOT_KEPT = "This browser will not keep your edits. Press “Save my work” before you leave.";
const LONGEST_SPOKEN = 600; // characters
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
const same = (some, others) => some.every((each, i) => each === others[i]);
const headingOf = (root) => root?.closest("section")?.querySelector("h1, h2, h3, h4");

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

// What every cell has. `cells` has all the chapter's cells in order, and a `chain` those that one run goes through.
function anyCell(root, data, cells) {
  const cell = { data, heading: headingOf(root)?.textContent.replace(/#$/, "") ?? "" };
  cell.chain = () => cells.slice(data.start, cells.indexOf(cell) + 1);
  cell.isTheBooks = () => cell.chain().every((each) => each.source() === each.data.source);
  return cell;
}

// A cell whose code is not shown. It runs for those below it, but keeps the book's figure, which the prose describes.
export function makeHiddenCell(root, data, { cells }) {
  const [cell, note] = [anyCell(root, data, cells), element("p", { class: "plad-outdated" })];
  root?.prepend(note);
  return Object.assign(cell, {
    source: () => data.source,
    step: () => ({ source: data.source, shown: false, exercise: "" }),
    follow: () => () => {},
    leave() {},
    update: () => setText(note, cell.isTheBooks() ? "" : "This is the book's own output. It does not follow your edits above."),
  });
}

export function makeCell(root, data, { cells, runner, store }) {
  const holder = element("div", { class: "plad-editor tex2jax_ignore mathjax_ignore" });
  root.querySelector(".cell_input").replaceChildren(holder);
  const label = data.exercise ? `Your answer, ${data.name}` : `Code cell ${cells.filter((cell) => cell.editor).length + 1}`;
  const stored = () => store.read(data.name)?.source ?? data.source;
  const editor = makeEditor(holder, stored(), { label, run, changed });
  const cell = Object.assign(anyCell(root, data, cells), { editor, source, step, begin, progress, follow, leave, finish, show, update, reload });

  const action = (text, name, does, more) => button(text, does, { "data-action": name, ...more });
  const forTouch = (text, name, does, title) => action(text, name, does, { class: "plad-for-touch", "aria-label": title });
  const buttons = {
    run: action("Run", "run", run, { title: "Run the cells above, and then this one" }),
    stop: action("Stop", "stop", runner.stop),
    restore: action("Restore", "restore", restore, { title: "Bring back the book's code" }),
    undo: action("Undo", "undo", editor.undo),
    indent: forTouch("⇥", "indent", editor.indent, "Indent"),
    outdent: forTouch("⇤", "outdent", editor.outdent, "Outdent"),
  };
  const [status, bar] = [element("span", { class: "plad-status", role: "status" }), element("progress", { "aria-label": "Download" })];
  const [detail, keys] = [element("span"), element("span", { class: "plad-keys", "aria-hidden": "true" }, editor.keys)];
  const [spoken, outdated] = [element("span", { class: "plad-spoken", role: "status" }), element("p", { class: "plad-outdated" })];
  root.append(element("div", { class: "plad-toolbar" }, ...Object.values(buttons), status, bar, detail, keys, spoken), outdated);
  holder.addEventListener("keyup", ({ key }) => key === "Tab" && root.classList.add("plad-has-keyboard"));
  const output = makeOutput(outputNode(root), { cells, cell });
  const tick = element("span", { class: "plad-solved", hidden: "" }, " ✓ solved");
  if (data.exercise) headingOf(root)?.insertBefore(tick, headingOf(root).querySelector(".headerlink"));

  // `drawn` is the record whose output is shown, and `drawnFor` has the sources that led to it. Both are null for the book's.
  let [drawn, drawnFor, state, words] = [null, null, "idle", ""];
  let [asked, executing, restoring, touched, kept] = [false, null, false, false, true];
  const sources = () => cell.chain().map((each) => each.source());
  const isSolved = () => data.exercise && store.read(data.name)?.solved === true;

  // An answer that was pasted over the whole cell is still checked.
  function source() {
    const text = editor.source();
    return data.exercise && !/^\s*check\(/m.test(text) ? `${text}\n\n\n${data.source.match(/^check\(.*/m)[0]}` : text;
  }

  // A cell above draws its output again, unless that is the book's and still holds. An answer above is left alone.
  function step(isTarget) {
    const shown = isTarget || !(data.exercise || (!drawnFor && cell.isTheBooks()));
    return { source: source(), shown, exercise: data.exercise ? data.name : "" };
  }

  function whyOutdated() {
    const then = drawnFor ?? cell.chain().map((each) => each.data.source);
    if (asked || output.isEmpty() || same(sources(), then)) return "";
    return `This output is out of date: ${source() === then.at(-1) ? "a cell above" : "the cell"} has changed. Run brings it up to date.`;
  }

  function update() {
    const [edited, hadFocus] = [editor.source() !== data.source, document.activeElement];
    root.dataset.state = asked || executing ? "running" : state;
    root.classList.toggle("plad-executing", Boolean(executing));
    root.classList.toggle("plad-edited", edited);
    root.toggleAttribute("data-solved", isSolved());
    tick.hidden = !isSolved();
    buttons.stop.hidden = !asked;
    buttons.undo.hidden = !touched;
    buttons.restore.hidden = !(edited || touched || asked || drawnFor);
    if (Object.values(buttons).includes(hadFocus) && hadFocus.hidden) buttons.run.focus();
    if (!asked) bar.hidden = detail.hidden = true;
    setText(status, kept ? words : NOT_KEPT);
    setText(outdated, whyOutdated());
  }

  function save(solved = isSolved()) {
    kept = store.write(data.name, editor.source() === data.source && !solved ? null : { source: editor.source(), solved });
  }

  function changed() {
    [touched, words] = [true, asked ? words : ""];
    if (editor.source() !== stored()) save();
    update();
  }

  // Another tab, or a loaded file, may have changed what is stored.
  function reload() {
    if (editor.source() !== stored()) editor.replace(stored());
  }

  // Pressing Run again while the cell runs has no effect unless there has been an edit. Then a second run follows.
  function run() {
    if (asked && drawnFor && same(sources(), drawnFor)) return;
    asked = true;
    setText(spoken, "");
    runner.run(cell);
  }

  function begin(steps) {
    [drawn, drawnFor] = [null, steps.map((each) => each.source)];
    output.clear();
  }

  function progress({ what, where = "", loaded, total = 0 }) {
    words = what;
    Object.assign(bar, { hidden: !total }, total && { value: loaded, max: total });
    setText(detail, total ? `${megabytes(loaded)} of ${megabytes(total)} MB` : where);
    detail.hidden = false;
    update();
  }

  // This cell's turn in a run. Returns the function that hears Python's messages.
  function follow(record, shown, steps) {
    const draws = shown && record !== drawn;
    if (draws) begin(steps);
    [drawn, executing] = [draws ? record : drawn, record];
    update();
    return (message) => {
      if (draws && message.output && drawn === record) output.add(message.output, record.python);
      if ("solved" in message) save(message.solved);
    };
  }

  function leave(ok) {
    if (drawn === executing) state = ok ? "done" : "failed";
    if (drawn === executing && !ok && drawn.python.ended && !asked) output.add({ kind: "note", text: "This cell did not finish." });
    executing = null;
    output.flush();
    update();
  }

  // The end of a run that the reader asked of this cell. `pieces` say why it did not get to its own end.
  function finish(ok, pieces, isAskedAgain) {
    for (const piece of pieces) output.add(piece);
    [asked, state, words] = [isAskedAgain, ok ? "done" : "failed", ok && output.isEmpty() ? "Done." : ""];
    if (restoring) return restore();
    update();
    if (!output.isEmpty()) setText(spoken, outcome(ok, data.exercise, output.lastWords()));
  }

  function restore() {
    restoring = asked;
    if (asked) return runner.stop();
    if (editor.source() !== data.source) editor.replace(data.source);
    [drawn, drawnFor, state, words] = [null, null, "idle", touched ? "Restored. Undo brings your code back." : ""];
    editor.blame(0);
    output.restore();
    setText(spoken, "");
    update();
  }

  function show(line) {
    for (const fold of root.querySelectorAll("details")) fold.open = true;
    editor.goTo(line);
  }

  return cell;
}
