// Starts the explorers of a web page. The address can hold their settings: #figure1=700&figure1.r=0.95
// is the page's first explorer at iteration 700, with r = 0.95, and figure1.zoom.2=4,1,0 magnifies its second
// panel 4 times about (1, 0). Readers have copied such links, so the count must not change: an explorer that is added
// to a page has a key of its own, and those with stored scenes are counted apart, as stored1 and so on.
import { button, element, setText } from "./dom.js";
import { makeFigure } from "./figure.js";
import { openFoldsAround, showFrom } from "./prose.js";

const settingsInAddress = () => new URLSearchParams(location.hash.includes("=") ? location.hash.slice(1) : "");
const numberIn = (text) => (text?.trim() ? Number(text) : NaN);

// Sets the controls and the iteration, and unfolds the controls if a folded one has moved.
function apply(figure, settings, key) {
  const before = figure.values;
  figure.set(Object.fromEntries(Object.keys(before).map((name) => [name, numberIn(settings.get(`${key}.${name}`))])));
  figure.setK(numberIn(settings.get(key)));
  if (figure.spec.controls.some(({ name, folded }) => folded && figure.values[name] !== before[name])) figure.unfold(true);
  figure.panels.forEach(({ plot }, i) => {
    const [scale, ...centre] = (settings.get(`${key}.zoom.${i + 1}`) ?? "").split(",").map(numberIn);
    if (figure.spec.panels[i].zoom && scale > 0 && centre.length === 2 && Number.isFinite(scale + centre[0] + centre[1])) plot.look({ scale, centre });
  });
}

function restore(root, figure, key) {
  const settings = settingsInAddress();
  apply(figure, settings, key);
  if ([...settings.keys()][0] !== key || history.state?.atSentence) return;
  openFoldsAround(root);
  root.scrollIntoView({ block: root.offsetHeight > innerHeight ? "start" : "center", behavior: "instant" });
}

// The figure's own settings come first, so that the link leads to it. Those of the others are kept.
function linkButton(figure, key) {
  const made = button("Copy link", async () => {
    const own = Object.entries(figure.values).map(([name, value]) => [`${key}.${name}`, value]);
    const zooms = figure.panels.flatMap(({ plot: { camera } }, i) => (camera ? [[`${key}.zoom.${i + 1}`, [camera.scale, ...camera.centre]]] : []));
    const others = [...settingsInAddress()].filter(([name]) => name.split(".")[0] !== key);
    const address = new URL(location.href);
    address.hash = new URLSearchParams([[key, figure.k], ...own, ...zooms, ...others]);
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

// Turns <span data-figure="figure1" data-set="r=0.9 k=0 panel=2 play"> into a link that does what it says.
// It starts from Reset, so that the reader sees what the text promises.
function proseLink(span, root, figure, key) {
  const { k, panel, play, ...values } = Object.fromEntries(new URLSearchParams(span.dataset.set.replaceAll(" ", "&")));
  const settings = new URLSearchParams([[key, k ?? figure.spec.opening], ...Object.entries(values).map(([name, value]) => [`${key}.${name}`, value])]);
  const link = element("a", { class: "plad-try", href: `#${settings}`, title: "Show this in the figure" }, ...span.childNodes);
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const meant = figure.panels[panel - 1]?.node;
    showFrom(link, root, meant ?? figure.panels[0].node, () => {
      figure.reset();
      apply(figure, settings, key);
      meant?.classList.add("plad-meant");
    });
    if (play !== undefined) figure.playback.startUnlessStill();
  });
  span.append(link);
}

function start(root, place) {
  const [spec, key] = [root.querySelector("script"), root.dataset.key ?? place];
  if (root.dataset.ready || !spec) return;
  const figure = makeFigure(root, JSON.parse(spec.textContent));
  figure.buttons.lastChild.before(linkButton(figure, key));
  restore(root, figure, key);
  window.addEventListener("hashchange", () => restore(root, figure, key));
  const linkProse = () => {
    for (const span of document.querySelectorAll("span[data-figure][data-set]")) {
      if (span.dataset.figure === key) proseLink(span, root, figure, key);
    }
  };
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", linkProse);
  else linkProse();
}

document.querySelectorAll(".plad-viewer[data-key]").forEach((root) => start(root));
document.querySelectorAll(".plad-viewer:not(.plad-stored, [data-key])").forEach((root, i) => start(root, `figure${i + 1}`));
document.querySelectorAll(".plad-stored:not([data-key])").forEach((root, i) => start(root, `stored${i + 1}`));
