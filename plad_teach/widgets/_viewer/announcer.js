// Tells a screen reader the caption once the figure has come to rest, and says nothing during a drag or Play.
import { element, setText } from "./dom.js";

const QUIET = 500; // milliseconds without a change

export function makeAnnouncer(root, playing) {
  const node = element("span", { class: "plad-spoken", role: "status" });
  let [latest, timer, held] = [null, null, false];
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel", "pointerleave"]) {
    root.addEventListener(type, (event) => (held = event.buttons > 0 && type !== "pointerleave"), true);
  }

  function wait() {
    clearTimeout(timer);
    timer = setTimeout(() => (held || playing() ? wait() : setText(node, latest)), QUIET);
  }

  // The first caption is no news, so a page opens in silence.
  function say(text) {
    if (latest !== null && text !== latest) wait();
    latest = text;
  }

  return { node, say, close: () => clearTimeout(timer) };
}
