// A reader's edits, in this browser's localStorage. Each cell has its own entry, so two tabs lose nothing.
// The key is "plad_teach PAGE CELL", and the value {version, source, solved}.
const VERSION = 1;

function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise; // storage is switched off or full, or the entry is not ours
  }
}

export function openStore(page) {
  const prefix = `plad_teach ${page} `;
  const stored = (name) => attempt(() => JSON.parse(localStorage.getItem(prefix + name)), null);
  const isNewer = (name) => stored(name)?.version > VERSION;
  return {
    names: () => attempt(() => Object.keys(localStorage), []).filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length)),
    read: (name) => (typeof stored(name)?.source === "string" ? stored(name) : null),
    // False if it could not be kept.
    write: (name, entry) => !isNewer(name) && attempt(() => (localStorage.setItem(prefix + name, JSON.stringify({ version: VERSION, ...entry })), true), false),
    remove: (name) => isNewer(name) || attempt(() => localStorage.removeItem(prefix + name)),
    watch: (name, changed) => window.addEventListener("storage", (event) => event.key === prefix + name && changed()),
  };
}
