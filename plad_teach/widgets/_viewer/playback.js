// The iteration slider and the Play button.
import { button, clamp, setText } from "./dom.js";
import { makeSlider } from "./sliders.js";

// In milliseconds. A run with few stops lingers on each, so that it lasts long enough to follow.
const [SHORTEST_STOP, LONGEST_STOP, WHOLE_RUN] = [60, 600, 5000];

export function makePlayback(figure) {
  const { iterations, stops } = figure.spec;
  let timer = null;

  function pause() {
    clearInterval(timer);
    timer = null;
    setText(play, "Play");
  }

  // Once the run has ended there is nothing left to watch.
  function advance() {
    const ended = figure.k >= (figure.scene?.result?.nit ?? iterations);
    figure.setK(ended ? iterations : (stops.find((stop) => stop > figure.k) ?? iterations));
    if (figure.k === iterations) pause();
  }

  function start() {
    pause();
    const end = Math.min(figure.scene?.result?.nit ?? iterations, iterations);
    if (figure.k >= end) figure.setK(0);
    setText(play, "Pause");
    timer = setInterval(advance, clamp(WHOLE_RUN / stops.filter((stop) => stop < end).length, SHORTEST_STOP, LONGEST_STOP));
  }

  const play = button("Play", () => (timer ? pause() : start()), { class: "plad-play" });

  const slider = makeSlider({ name: "iteration", label: "iteration k", low: 0, high: iterations, whole: true }, (k) => {
    pause();
    figure.setK(k);
  }, figure.source.iterations);
  const range = slider.node.querySelector("input");
  range.classList.add("plad-iteration");
  // A keyboard reads off the values that a pointer would.
  range.addEventListener("keyup", () => figure.setHover({ k: figure.k }));
  range.addEventListener("blur", () => figure.setHover(null));

  // For a run that the reader did not start with Play.
  const startUnlessStill = () => (matchMedia("(prefers-reduced-motion: reduce)").matches ? figure.setK(iterations) : start());
  return { play, slider, startUnlessStill, pause, playing: () => timer !== null };
}
