// An explorer that a cell has made. It is the notebook's widget, with the page in Jupyter's part.
import widget from "../../../plad_teach/widgets/_viewer/notebook.js";
import style from "../../../plad_teach/widgets/_viewer/viewer.css";
import { addStyle } from "./style.js";

const GONE = "Python has started afresh since this figure was made. Run its cell again.";

// Returns the function that closes it.
export function showFigure(el, { figure, state }, python) {
  const [listeners, unsent] = [new Map(), {}];
  let [alive, asked] = [!python.ended, null];
  const answer = (message) => ((asked = null), listeners.get("msg:custom")?.(message));

  const line = python.connect(figure, {
    heard(message) {
      if (message.answer) answer(message.answer);
      for (const name in message.state) listeners.get(`change:${name}`)?.();
    },
    lost() {
      alive = false;
      if (asked) answer({ id: asked, error: GONE });
    },
  });
  const model = {
    get: (name) => state[name],
    set: (name, value) => (state[name] = unsent[name] = value),
    save_changes() {
      if (alive) line.tell({ state: { ...unsent } });
      for (const name in unsent) delete unsent[name];
    },
    send(request) {
      asked = request.id;
      if (alive) line.tell({ request });
      else queueMicrotask(() => answer({ id: request.id, error: GONE }));
    },
    on: (name, listener) => listeners.set(name, listener),
    off: (name) => listeners.delete(name),
  };

  addStyle(style);
  const close = widget.render({ model, el });
  return () => (close(), line.close());
}
