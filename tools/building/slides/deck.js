// Starts a deck. It runs before the page is drawn, and before MathJax.
import Reveal from "reveal.js";
import Notes from "reveal.js/plugin/notes";
import revealStyle from "reveal.js/reveal.css";
import { listenToClicker } from "./clicker.js";
import deckStyle from "./deck.css";
import { startFigures, watchFigures } from "./figures.js";
import { inSpeakerView, isPreview, joinWindows, typesetNotes } from "./speaker.js";
import { followTheme } from "./theme.js";

const [WIDTH, HEIGHT] = [1280, 720]; // the screen for which slides are written
const SMALLEST = 0.7; // below this scale a slide scrolls instead, so that the browser's zoom enlarges it
const root = document.documentElement;

// The slides are laid out at the window's size.
function fitWindow() {
  root.style.setProperty("--scale", Math.max(Math.min(innerWidth / WIDTH, innerHeight / HEIGHT), inSpeakerView ? 0 : SMALLEST));
}

async function start() {
  startFigures();
  await window.MathJax.startup.promise;
  await typesetNotes();
  const deck = new Reveal(document.querySelector(".reveal"), {
    width: "100%", height: "100%", margin: 0, minScale: 1, maxScale: 1, center: false, display: "flex",
    hashOneBasedIndex: !inSpeakerView, // the speaker's window counts from 0
    hash: true, fragmentInURL: true, navigationMode: "linear", scrollActivationWidth: null,
    transition: "none", backgroundTransition: "none", slideNumber: "c/t", controlsTutorial: false,
    postMessage: !isPreview, // reveal.js passes on the hall's place so late that it would undo a quick click
    plugins: [Notes],
  });
  const ready = deck.initialize();
  deck.configure({ postMessageEvents: false }); // speaker.js tells the hall instead
  await ready;
  deck.getRevealElement().removeAttribute("role"); // as an "application", it would turn off a screen reader's own keys
  deck.on("fragmentshown", ({ fragment }) => fragment.scrollIntoView({ block: "nearest" }));
  if (isPreview || !inSpeakerView) listenToClicker(deck, isPreview);
  watchFigures(deck);
  joinWindows(deck);
  window.deck = deck;
}

document.head.append(Object.assign(document.createElement("style"), { textContent: revealStyle + deckStyle }));
followTheme();
fitWindow();
window.addEventListener("resize", fitWindow);
window.MathJax = {
  startup: { elements: [".slides > section > :not(.notes)"] },
  options: { ignoreHtmlClass: "plad-viewer", processHtmlClass: "math", enableMenu: false },
  chtml: { matchFontHeight: false, scale: 1.12 },
};
document.addEventListener("DOMContentLoaded", start);
