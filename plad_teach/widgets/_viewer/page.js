// Starts the explorers of a web page. The address can hold their settings: #figure1=700&figure1.r=0.95
// is the page's first explorer at iteration 700, with r = 0.95. Those with stored scenes are counted apart, as
// stored1 and so on, because links that readers have copied do not count them.
import { button, setText } from "./dom.js";
import { makeFigure } from "./figure.js";

const settingsInAddress = () => new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");

function restore(root, figure, key) {
  const settings = settingsInAddress();
  const read = (name) => (settings.get(name)?.trim() ? Number(settings.get(name)) : NaN);
  figure.set(Object.fromEntries(Object.keys(figure.values).map((name) => [name, read(`${key}.${name}`)])));
  figure.setK(read(key));
  if ([...settings.keys()][0] === key) root.scrollIntoView({ block: "center", behavior: "instant" });
}

// The figure's own settings come first, so that the link leads to it. Those of the others are kept.
function linkButton(figure, key) {
  const made = button("Copy link", async () => {
    const own = Object.entries(figure.values).map(([name, value]) => [`${key}.${name}`, value]);
    const others = [...settingsInAddress()].filter(([name]) => name.split(".")[0] !== key);
    const address = new URL(location.href);
    address.hash = new URLSearchParams([[key, figure.k], ...own, ...others]);
    history.replaceState(history.state, "", address);
    try {
      await navigator.clipboard.writeText(address.href);
      setText(made, "Copied");
    } catch {
      setText(made, "See URL");
    }
    setTimeout(() => setText(made, "Copy link"), 2000);
  }, { class: "plad-link", title: "A link that restores these settings" });
  return made;
}

function start(root, key) {
  const spec = root.querySelector("script");
  if (root.dataset.ready || !spec) return;
  const figure = makeFigure(root, JSON.parse(spec.textContent));
  figure.buttons.lastChild.before(linkButton(figure, key));
  restore(root, figure, key);
  window.addEventListener("hashchange", () => restore(root, figure, key));
}

document.querySelectorAll(".plad-viewer:not(.plad-stored)").forEach((root, i) => start(root, `figure${i + 1}`));
document.querySelectorAll(".plad-stored").forEach((root, i) => start(root, `stored${i + 1}`));
