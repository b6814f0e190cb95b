// A clicker is a keyboard with four keys, and they must work whatever was touched last.
// Only a control that was reached with Tab keeps the arrows and the space bar.
const TURNS = {
  PageDown: "next", ArrowRight: "next", ArrowDown: "next", " ": "next",
  PageUp: "prev", ArrowLeft: "prev", ArrowUp: "prev",
};
const KEY_OF_CODE = { 32: " ", 33: "PageUp", 34: "PageDown", 37: "ArrowLeft", 38: "ArrowUp", 39: "ArrowRight", 40: "ArrowDown" };
const OF_THE_DECK = ["PageDown", "PageUp", "b", "F5"];
const OF_A_CONTROL = /^(Arrow.*|Home|End| )$/;
const NEVER_TAKEN = ["Tab", "Shift", "Enter"];

// A box for a number keeps every key that can do something in it. Some clickers blank the screen with a full stop.
function edits(box, { key, repeat }, typing) {
  if (key === ".") return typing || box.selectionStart < box.selectionEnd;
  if (key === "ArrowRight") return repeat || box.selectionStart < box.value.length;
  if (key === "ArrowLeft") return repeat || box.selectionEnd > 0;
  return !["ArrowUp", "ArrowDown", "Escape", ...OF_THE_DECK].includes(key);
}

// On a small or zoomed screen, the up and down arrows first bring the rest of the slide into view.
function scrolled(slide, key) {
  const [before, way] = [slide.scrollTop, { ArrowUp: -1, ArrowDown: 1 }[key] ?? 0];
  slide.scrollTop += (way * slide.clientHeight) / 4;
  return slide.scrollTop !== before;
}

export function listenToClicker(deck, isPreview) {
  let [tabbed, typing] = [false, false];

  function keeps(control, event) {
    if (NEVER_TAKEN.includes(event.key)) return true;
    if (control.matches('input[type="text"]')) return edits(control, event, typing) || (tabbed && OF_A_CONTROL.test(event.key));
    return tabbed && OF_A_CONTROL.test(event.key) && !control.matches("a");
  }

  function turn({ key, shiftKey }) {
    if (deck.isPaused()) deck.togglePause(false);
    else if (!scrolled(deck.getCurrentSlide(), key)) deck[shiftKey && key === " " ? "prev" : TURNS[key]]();
  }

  // A clicker's start button sends F5, which would reload the deck and so reset its figures.
  function actionOf(event) {
    if (event.key === "F5") return () => document.fullscreenElement ?? document.documentElement.requestFullscreen?.();
    const jumps = event.shiftKey && event.key !== " ";
    return event.key in TURNS && !jumps && !deck.isOverview() && !deck.isOverlayOpen() ? turn : null;
  }

  function press(event) {
    const focused = document.activeElement;
    if (event.key === "Tab") tabbed = true;
    if (event.altKey || event.ctrlKey || event.metaKey || focused.closest(".jump-to-slide")) return;
    if (focused.closest(".slides, .controls")) {
      if (event.key === "Enter" && !tabbed) setTimeout(() => focused.blur()); // a typed value is finished
      if (keeps(focused, event)) return;
      focused.blur();
      if (event.key === "Escape") return event.stopPropagation(); // it only leaves the control
    }
    const action = actionOf(event);
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action(event);
  }

  // The speaker's window tells its preview the code of each key that is pressed around it.
  function passedOn({ source, data }) {
    const { method, args } = source?.top === top && typeof data === "string" ? JSON.parse(data) : {};
    if (method !== "triggerKey") return;
    const event = { key: KEY_OF_CODE[args[0]] };
    document.activeElement.blur();
    if (actionOf(event)) turn(event);
    else deck.triggerKey(args[0]);
  }

  if (isPreview) window.addEventListener("message", passedOn);
  window.addEventListener("keydown", press, true);
  window.addEventListener("pointerdown", () => (tabbed = typing = false), true);
  window.addEventListener("input", () => (typing = true));
  deck.configure({ keyboardCondition: (event) => !(event.key === " " && document.activeElement.matches("button, summary")) });
}
