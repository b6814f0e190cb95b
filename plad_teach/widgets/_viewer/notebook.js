// The figure as an anywidget. _notebook.py is the other end.
import { element } from "./dom.js";
import { makeFigure } from "./figure.js";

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

  let following = false;
  function changed(name) {
    if (following) return;
    model.set(name, figure[name]);
    model.save_changes();
  }
  function follow() {
    following = true;
    figure.set(model.get("values"));
    figure.setK(model.get("k"));
    following = false;
  }

  const figure = makeFigure(root, spec, { ask, changed });
  const listeners = Object.entries({ "msg:custom": onAnswer, "change:values": follow, "change:k": follow });
  for (const [name, listener] of listeners) model.on(name, listener);
  follow();
  return () => {
    for (const [name, listener] of listeners) model.off(name, listener);
    figure.close();
  };
}

export default { render };
