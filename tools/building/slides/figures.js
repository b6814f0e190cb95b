// What the live figures do when the deck moves on.
function leaveFullScreen() {
  if (document.fullscreenElement?.matches(".plad-viewer")) document.exitFullscreen();
}

function pause(slide) {
  for (const play of slide?.querySelectorAll(".plad-play") ?? []) if (play.textContent === "Pause") play.click();
}

export function watchFigures(deck) {
  // A figure in full screen would hide the next step, and the blank screen too.
  for (const change of ["slidechanged", "fragmentshown", "fragmenthidden", "paused"]) deck.on(change, leaveFullScreen);
  deck.on("slidechanged", ({ previousSlide }) => pause(previousSlide));
}
