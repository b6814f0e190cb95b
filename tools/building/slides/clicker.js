// A clicker is a keyboard with two keys, and they must turn the slides whatever was touched last.
// Only a control that was reached with Tab keeps the arrows and the space bar.
const TURNS = {
  PageDown: "next", ArrowRight: "next", ArrowDown: "next", " ": "next",
  PageUp: "prev", ArrowLeft: "prev", ArrowUp: "prev",
};

export function listenToClicker(deck) {
  let tabbed = false;
  const inUse = (control) => control?.closest(".slides") && (tabbed || control.matches('input[type="text"]'));

  function press(event) {
    const control = document.activeElement;
    if (event.key === "Tab") tabbed = true;
    if (event.key === "Enter" && !tabbed) setTimeout(() => control.blur()); // a typed value is finished
    if (!control?.closest(".slides") || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter" || (inUse(control) && !event.key.startsWith("Page"))) return;
    control.blur();
    if (!TURNS[event.key]) return;
    event.preventDefault();
    event.stopPropagation();
    deck[TURNS[event.key]]();
  }

  function leaveFullFigure() {
    if (document.fullscreenElement?.matches(".plad-viewer")) document.exitFullscreen();
  }

  window.addEventListener("keydown", press, true);
  window.addEventListener("pointerdown", () => (tabbed = false), true);
  deck.configure({ keyboardCondition: (event) => !(event.key in TURNS && inUse(document.activeElement)) });
  deck.on("slidechanged", leaveFullFigure);
}
