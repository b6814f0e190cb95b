// The live figures. The deck starts them itself, so that it can enlarge them, step them and share their state.
import { element } from "../../../plad_teach/widgets/_viewer/dom.js";
import { makeFigure } from "../../../plad_teach/widgets/_viewer/figure.js";

export const figures = new Map(); // by slide
const followed = new WeakMap(); // for each slide, the link that its figure shows

// deck.css lays a panel out small and scales it up, labels and all. The pointer has to be scaled down to match.
function scalePointer({ node, plot }) {
  plot.pixelOf = ({ clientX, clientY }) => {
    const { left, top, width } = node.querySelector(".plad-area").getBoundingClientRect();
    return [clientX - left, clientY - top].map((distance) => (distance * plot.view?.width) / width);
  };
}

// Resets the figure, and then gives it settings such as "r=0.9 k=0 panel=2 play".
function show(figure, settings = "") {
  const pairs = [...new URLSearchParams(settings.replaceAll(" ", "&"))];
  const { k, panel, play, ...values } = Object.fromEntries(pairs.map(([name, value]) => [name, Number(value)]));
  figure.reset();
  figure.set(values);
  figure.setK(k);
  if (figure.spec.controls.some(({ name, folded, value }) => folded && figure.values[name] !== value)) figure.unfold(true);
  figure.panels[panel - 1]?.node.classList.add("plad-meant");
  if (play !== undefined) figure.playback.startUnlessStill();
}

export function startFigures() {
  window.devicePixelRatio = 2; // the most that the viewer draws at, which keeps a scaled panel sharp
  for (const root of document.querySelectorAll(".plad-viewer")) {
    const [slide, figure] = [root.closest(".slides > section"), makeFigure(root, JSON.parse(root.querySelector("script").textContent))];
    figures.set(slide, figure);
    figure.panels.forEach(scalePointer);
    for (const span of slide.querySelectorAll("[data-set]:not(:empty)")) {
      span.append(element("a", { class: "plad-try", href: "#", title: "Show this in the figure" }, ...span.childNodes));
      span.addEventListener("click", (event) => {
        event.preventDefault();
        event.stopPropagation(); // reveal.js would go to the first slide
        show(figure, span.dataset.set);
      });
    }
  }
}

// Each link to the figure is a step. Going back before the first one resets the figure. Returns whether the figure changed.
function followLink(slide) {
  const link = [...slide.querySelectorAll("[data-set].visible")].sort((a, b) => a.dataset.fragmentIndex - b.dataset.fragmentIndex).at(-1);
  if (link === followed.get(slide)) return false;
  followed.set(slide, link);
  show(figures.get(slide), link?.dataset.set);
  return true;
}

// A figure in full screen would hide the next step, and the blank screen too.
function leaveFullScreen() {
  if (document.fullscreenElement?.matches(".plad-viewer")) document.exitFullscreen();
}

export function watchFigures(deck) {
  const follow = () => followLink(deck.getCurrentSlide());
  for (const step of ["fragmentshown", "fragmenthidden"]) deck.on(step, () => follow() || leaveFullScreen());
  deck.on("paused", leaveFullScreen);
  deck.on("slidechanged", ({ previousSlide }) => {
    leaveFullScreen();
    figures.get(previousSlide)?.playback.pause();
    follow();
  });
  follow();
}
