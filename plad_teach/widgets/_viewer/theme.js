// Light and dark: which one the book, JupyterLab, Colab or VS Code is showing, and the colours for each.

export const DASHES = { "-": [], "--": [7, 5], ":": [0.5, 4.5], "-.": [9, 4, 0.5, 4] };

const DARK_PAGE = 'html[data-theme="dark"], html[theme="dark"], body[data-jp-theme-light="false"], body.vscode-dark';

const channels = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));

export function mix(from, to, share) {
  const target = channels(to);
  const mixed = channels(from).map((value, i) => Math.round(value + share * (target[i] - value)));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

// On dark paper, black is ink and white is paper. Other colours are lightened until they stand out.
function lighten(hex) {
  if (!/^#[0-9a-f]{6}/i.test(hex)) return hex;
  const [red, green, blue] = channels(hex);
  if (Math.max(red, green, blue) < 48) return DARK.ink;
  if (Math.min(red, green, blue) > 245) return DARK.paper;
  const brightness = 0.3 * red + 0.59 * green + 0.11 * blue;
  return mix(hex, "#ffffff", Math.max(0, (140 - brightness) / (255 - brightness)));
}

const LIGHT = { name: "light", paper: "#ffffff", ink: "#1a1a1a", soft: "#595f66", grid: "#eceef0", color: (hex) => hex };
const DARK = { name: "dark", paper: "#181c22", ink: "#e8eaed", soft: "#a9b0b9", grid: "#282e36", color: lighten };

// Calls `apply` with the theme, now and whenever it changes. Returns a function that stops watching.
export function watchTheme(apply) {
  let current = null;
  const look = () => {
    const theme = document.querySelector(DARK_PAGE) ? DARK : LIGHT;
    if (theme !== current) apply((current = theme));
  };
  const observer = new MutationObserver(look);
  for (const node of [document.documentElement, document.body]) observer.observe(node, { attributes: true });
  look();
  return () => observer.disconnect();
}
