// The speaker's window, which reveal.js opens. Its preview and the hall each tell the other what has changed.
// They do so by messages, which also pass between windows that were opened from a file.
import { figures } from "./figures.js";

const INTERVAL = 30; // milliseconds between looks for a change
const query = new URLSearchParams(location.search);
export const inSpeakerView = query.has("receiver");
export const isPreview = inSpeakerView && query.has("postMessageEvents"); // of the hall's step, and not of the next

// The speaker's window gets a copy of the notes, but not MathJax's styles. So their formulas become MathML.
export async function typesetNotes() {
  for (const formula of document.querySelectorAll(".notes .math")) {
    const tex = formula.textContent.trim().slice(2, -2);
    const mathml = await window.MathJax.tex2mmlPromise(tex, { display: formula.matches("div") });
    formula.replaceChildren(new DOMParser().parseFromString(mathml, "text/html").body.firstChild);
  }
}

// A figure that plays counts its iterations in each window, so `k` is shared only at rest.
function partsOfFigure(figure) {
  const { panels, playback, spec } = figure;
  const play = ([playing, k]) => {
    playback.pause();
    figure.setK(k);
    if (playing) playback.play.click();
  };
  return [
    { read: () => figure.values, write: figure.set },
    { read: () => [playback.playing(), figure.k], write: play, key: () => playback.playing() || figure.k },
    { read: () => Boolean(figure.buttons.closest(".plad-unfolded")), write: figure.unfold },
    {
      read: () => figure.hover && { ...figure.hover, panel: spec.panels.indexOf(figure.hover.panel) },
      write: (hover) => figure.setHover(hover && { ...hover, panel: spec.panels[hover.panel] }),
    },
    ...panels.flatMap(({ node, plot }) => [
      { read: () => plot.camera, write: plot.look },
      { read: () => node.classList.contains("plad-meant"), write: (meant) => node.classList.toggle("plad-meant", meant) },
    ]),
  ];
}

// Keeps two windows alike. `send` posts the parts that have changed, and `receive` takes those of the other window.
// Where both have changed a part at once, the later change wins, and in a tie the hall's.
function makeMirror(deck) {
  const place = { read: () => ({ ...deck.getState(), overview: undefined }), write: deck.setState };
  const parts = [place, ...[...figures.values()].flatMap(partsOfFigure)];
  const look = () => parts.map(({ read, key = read }) => JSON.stringify(key()));
  let known = look();

  function send(other, all) {
    const [now, time] = [look(), Date.now() + (inSpeakerView ? 0 : 0.5)];
    const changes = parts.flatMap(({ read }, i) => (all || now[i] !== known[i] ? [[i, read()]] : []));
    for (const [i] of changes) parts[i].time = time;
    if (changes.length) other.postMessage({ changes, time }, "*");
    known = now;
  }

  function receive(other, { changes, time }) {
    send(other); // or what has just been done here would pass for known
    for (const [i, value] of changes) if (time >= (parts[i].time ?? 0)) parts[i].write(value);
    known = look();
  }

  return { send, receive };
}

export function joinWindows(deck) {
  if (inSpeakerView && !isPreview) {
    document.body.inert = true; // the next step is only to look at, and its keys belong to the preview
    deck.configure({ keyboard: false });
    return window.addEventListener("keydown", ({ keyCode }) => parent.frames[0].postMessage(JSON.stringify({ method: "triggerKey", args: [keyCode] }), "*"));
  }
  const mirror = makeMirror(deck);
  let other = inSpeakerView ? parent.opener : null;
  function welcome() {
    mirror.send(other, true);
    const layouts = other.parent.document.querySelector("select"); // a clicker must not change the window's layout
    layouts.addEventListener("keydown", (event) => /^(Page|Arrow)/.test(event.key) && event.preventDefault());
  }
  window.addEventListener("message", ({ source, data }) => {
    if (!other && source?.top.opener === window) other = source.top.frames[0]; // also after the hall is reloaded
    if (!other || source !== other) return;
    if (data.changes) mirror.receive(other, data);
    if (data.opened) welcome();
  });
  setInterval(() => (other?.closed ? (other = null) : other && mirror.send(other)), INTERVAL);
  if (!inSpeakerView) return;
  parent.postMessage(JSON.stringify({ namespace: "reveal", eventName: "ready" }), "*"); // the notes wait for this
  other?.postMessage({ opened: true }, "*");
}
