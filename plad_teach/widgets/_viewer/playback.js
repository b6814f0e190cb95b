// The iteration slider and the Play button.
import { button, setText } from "./dom.js";
import { makeSlider } from "./sliders.js";

const INTERVAL = 60; // milliseconds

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
    if (figure.k >= Math.min(figure.scene?.result?.nit ?? iterations, iterations)) figure.setK(0);
    setText(play, "Pause");
    timer = setInterval(advance, INTERVAL);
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
