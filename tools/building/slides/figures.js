// What the live figures do when the deck moves on.
const followed = new WeakMap(); // for each slide, the link that its figure shows

const buttons = (slide, words) => [...(slide?.querySelectorAll(".plad-viewer button") ?? [])].filter((each) => each.textContent === words);

// Each link to the figure is a step. Going back before the first one resets the figure. Returns whether the figure changed.
function followLink(slide) {
  const link = [...slide.querySelectorAll("[data-figure].visible > a")].at(-1);
  if (link === followed.get(slide)) return false;
  followed.set(slide, link);
  (link ?? buttons(slide, "Reset")[0]).click();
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
    for (const pause of buttons(previousSlide, "Pause")) pause.click();
    follow();
  });
  follow();
}
