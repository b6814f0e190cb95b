// Shows a figure to the reader of a sentence that drives it. If the two do not fit on the screen together,
// the page goes to the figure, and Back returns to the sentence.
import { button } from "./dom.js";

// The page's scroll padding is the room that its bar takes.
const topOfView = () => parseFloat(getComputedStyle(document.documentElement).scrollPaddingTop) || 0;
const scrollToShow = (node, block) => node.scrollIntoView({ block, behavior: "instant" });
let dropWayBack = null;

function isInView(node) {
  const { top, bottom } = node.getBoundingClientRect();
  return top >= topOfView() && bottom <= innerHeight;
}

export function openFoldsAround(root) {
  for (let fold = root.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

// Adds a step to the browser's history, and a button that takes it back. Both last while the link is out of sight.
function offerWayBack(link, root) {
  const { top } = link.getBoundingClientRect();
  history.replaceState({ ...history.state, atSentence: true }, "");
  history.pushState(null, "");
  const back = button("Back to the text", () => history.back(), { class: "plad-way-back" });
  const watcher = new IntersectionObserver(([link]) => link.intersectionRatio === 1 && dropWayBack?.(), { threshold: 1, rootMargin: `${-topOfView()}px 0px 0px` });
  const comeBack = () => {
    dropWayBack();
    if (!history.state?.atSentence) return;
    link.focus({ preventScroll: true });
    scrollBy({ top: link.getBoundingClientRect().top - top, behavior: "instant" });
  };
  dropWayBack = () => {
    back.remove();
    watcher.disconnect();
    removeEventListener("popstate", comeBack);
    dropWayBack = null;
  };
  root.before(back);
  back.focus({ preventScroll: true });
  watcher.observe(link);
  addEventListener("popstate", comeBack);
}

// `change` sets the figure, which may alter its height. Of one that is taller than the screen, `panel` and the caption count.
export function showFrom(link, root, panel, change) {
  const { top } = link.getBoundingClientRect();
  const putLinkBack = () => scrollBy({ top: link.getBoundingClientRect().top - top, behavior: "instant" });
  dropWayBack?.();
  openFoldsAround(root);
  change();
  putLinkBack();
  const isTall = root.offsetHeight > innerHeight - topOfView();
  for (const part of isTall ? [root.querySelector("figcaption"), panel] : [root]) scrollToShow(part, "nearest");
  if (isInView(link)) return;
  putLinkBack();
  offerWayBack(link, root);
  scrollToShow(root, "start");
  if (!isInView(panel)) scrollToShow(panel, "nearest");
}
