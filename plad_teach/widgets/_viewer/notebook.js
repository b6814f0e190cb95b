// The figure as an anywidget. _showing/notebook.py is the other end.
import { element } from "./dom.js";
import { makeFigure } from "./figure.js";

const SYNC_DELAY = 250; // milliseconds: a message to the kernel at every frame would slow the drag

function render({ model, el }) {
  const spec = model.get("_spec");
  const root = element("figure", {
    class: "plad-explorer plad-viewer tex2jax_ignore mathjax_ignore",
    "aria-label": spec.description,
    "data-lm-suppress-shortcuts": "true",
  });
  el.append(root);

  let request = null; // every view of the widget hears every answer, so each request has an id
  const ask = (values) =>
    new Promise((resolve, reject) => {
      request = { id: Math.random().toString(36), resolve, reject };
      model.send({ id: request.id, values });
    });
  const onAnswer = ({ id, scene, error }) => {
    if (id === request?.id) (error ? request.reject(new Error(error)) : request.resolve(scene));
  };

  const unsent = new Set();
  let following = false;
  function send() {
    const changes = [...unsent].map((name) => [name, figure[name]]);
    unsent.clear();
    for (const [name, value] of changes) model.set(name, value);
    model.save_changes();
  }
  function changed(name) {
    if (following) return;
    if (!unsent.size) setTimeout(send, SYNC_DELAY);
    unsent.add(name);
  }
  const follower = (name, apply) => () => {
    following = true;
    apply(model.get(name));
    following = false;
  };

  const figure = makeFigure(root, spec, { ask, changed });
  const followers = { "change:values": follower("values", figure.set), "change:k": follower("k", figure.setK) };
  const listeners = Object.entries({ "msg:custom": onAnswer, ...followers });
  for (const [name, listener] of listeners) model.on(name, listener);
  for (const follow of Object.values(followers)) follow();
  return () => {
    for (const [name, listener] of listeners) model.off(name, listener);
    figure.close();
  };
}

export default { render };
