// A cell's editor: CodeMirror, with no completion and no closing of brackets, so what is typed is what stands.
import { defaultKeymap, history, historyKeymap, indentLess, indentMore, isolateHistory, undo } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

const KEYS = "Shift+Enter runs it. While you edit, Tab indents, and Escape then Tab leaves.";

// The line that an error points at. Any edit clears it.
const blame = StateEffect.define();
const blamed = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, newDoc }) {
    const line = effects.find((effect) => effect.is(blame))?.value;
    if (line === undefined) return docChanged ? Decoration.none : marks;
    if (line < 1 || line > newDoc.lines) return Decoration.none;
    return Decoration.set(Decoration.line({ class: "plad-blamed" }).range(newDoc.line(line).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

// Tab moves on, as it does everywhere else, until the reader clicks or types here. Then it indents,
// until the reader runs the cell, presses Escape or leaves.
function keys(run) {
  let editing = false;
  const whileEditing = (indent) => (view) => editing && indent(view);
  const rest = () => void (editing = false);
  return [
    keymap.of([
      ...["Shift-Enter", "Mod-Enter"].map((key) => ({ key, run: () => (rest(), run(), true) })),
      { key: "Tab", run: whileEditing(indentMore), shift: whileEditing(indentLess) },
      { key: "Escape", run: rest },
      ...defaultKeymap, ...historyKeymap,
    ]),
    // The page has shortcuts of its own, such as / for search. They must not hear what is typed here.
    EditorView.domEventObservers({ keydown: (event) => event.stopPropagation(), mousedown: () => (editing = true), blur: rest }),
    EditorView.updateListener.of(({ docChanged, view }) => (editing ||= docChanged && view.hasFocus)),
  ];
}

export function makeEditor(parent, source, { label, run, changed }) {
  const view = new EditorView({
    parent,
    doc: source,
    extensions: [
      keys(run),
      pythonLanguage, syntaxHighlighting(classHighlighter), indentUnit.of("    "), indentOnInput(), bracketMatching(),
      history(), lineNumbers(), blamed, EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": `${label}. ${KEYS}`, tabindex: "0" }),
      EditorView.updateListener.of((update) => update.docChanged && changed()),
    ],
  });
  const command = (action) => () => (action(view), view.focus());
  return {
    keys: KEYS,
    source: () => view.state.doc.toString(),
    replace: (insert) => view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert }, annotations: isolateHistory.of("full") }),
    blame: (line) => view.dispatch({ effects: blame.of(line) }),
    goTo(line) {
      view.dispatch({ selection: { anchor: view.state.doc.line(Math.min(line, view.state.doc.lines)).to }, scrollIntoView: true });
      view.focus();
    },
    undo: command(undo), indent: command(indentMore), outdent: command(indentLess),
  };
}
