// Connects the sliders of each explorer to its stored scenes. static.py describes the data.
for (const root of document.querySelectorAll(".plad-stored:not([data-ready])")) {
  root.dataset.ready = "true";
  const GAP = -32768;
  const { scenes, arrays, rows } = JSON.parse(root.querySelector("script").textContent);
  const inputs = [...root.querySelectorAll("input")];
  const settings = [...root.querySelectorAll(".plad-setting")];
  const iteration = root.querySelector(".plad-iteration");
  const play = root.querySelector(".plad-play");
  const caption = root.querySelector("figcaption");
  let timer = null;

  const decode = (i) => new Int16Array(Uint8Array.from(atob(arrays[i]), (c) => c.charCodeAt(0)).buffer);

  // An SVG path through points from..to-1. A dot is a stroke of no length with round ends.
  const outline = (x, y, from, to, dots) => {
    let d = "";
    let joined = false;
    for (let i = Math.max(from, 0); i < Math.min(to, x.length); i++) {
      const present = x[i] !== GAP && y[i] !== GAP;
      if (present) d += `${joined ? "L" : "M"}${x[i]} ${y[i]}${dots ? "h0" : ""}`;
      joined = present && !dots;
    }
    return d;
  };

  const draw = () => {
    for (const input of inputs) {
      const text = input.dataset.values.split(" ")[input.value];
      input.nextElementSibling.textContent = text;
      input.setAttribute("aria-valuetext", text);
    }
    const scene = scenes[settings.reduce((n, input) => n * (+input.max + 1) + +input.value, 0)];
    root.dataset.controls = JSON.stringify(scene.controls);
    const stop = iteration ? +iteration.value : 0;
    root.querySelectorAll("g").forEach((group, i) => {
      const [x, y] = scene.lines[i].map(decode);
      const all = [0, x.length];
      const none = [0, 0];
      const size = x.length / rows.length;
      const frame = [stop * size, (stop + 1) * size];
      const ranges = { // of the faint line, the line and the dots
        trace: [all, [0, rows[stop] + 1], [rows[stop], rows[stop] + 1]],
        frames: [none, frame, frame],
        curve: [none, all, none],
        dots: [none, none, all],
      }[group.dataset.kind];
      ranges.forEach((range, j) => group.children[j].setAttribute("d", outline(x, y, ...range, j === 2)));
    });
    if (caption.textContent !== scene.note) caption.textContent = scene.note;
    caption.classList.toggle("plad-warning", !scene.ok);
  };

  const pause = () => {
    clearInterval(timer);
    timer = null;
    if (play) play.textContent = "Play";
  };

  play?.addEventListener("click", () => {
    if (timer) return pause();
    if (iteration.value === iteration.max) iteration.value = 0;
    play.textContent = "Pause";
    draw();
    timer = setInterval(() => {
      iteration.stepUp();
      draw();
      if (iteration.value === iteration.max) pause();
    }, 70);
  });
  iteration?.addEventListener("input", pause);
  root.querySelector(".plad-reset").addEventListener("click", () => {
    pause();
    for (const input of inputs) input.value = input.defaultValue;
    draw();
  });
  root.addEventListener("input", draw);
  draw();
}
