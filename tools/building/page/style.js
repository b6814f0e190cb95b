import { element } from "../../../plad_teach/widgets/_viewer/dom.js";

const added = new Set();

export function addStyle(css) {
  if (!added.has(css)) document.head.append(element("style", {}, css));
  added.add(css);
}
