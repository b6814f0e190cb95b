// A reader's work, in this browser's localStorage. Each cell has its own entry, so two tabs lose nothing.
// The key is "plad_teach PATH CELL", where PATH leads to the page, and the value is {version, source, solved}.
const VERSION = 1;

function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise; // storage is switched off or full, or the entry is not ours
  }
}

// `site` is the path of the book on its host.
export function openStore(site) {
  const [prefix, unkept, watchers] = [`plad_teach ${site}`, new Map(), []];
  const keyOf = (page, cell) => `${prefix}${page} ${cell}`;
  const stored = (key) => attempt(() => JSON.parse(localStorage.getItem(key)), null);
  const tell = () => watchers.forEach((watcher) => watcher());

  function read(page, cell) {
    const key = keyOf(page, cell);
    const entry = unkept.has(key) ? unkept.get(key) : stored(key);
    return typeof entry?.source === "string" ? { source: entry.source, solved: entry.solved === true } : null;
  }

  // An entry of null removes it. False if the browser refused: the entry then lasts until the page is left.
  function write(page, cell, entry) {
    const key = keyOf(page, cell);
    const keep = () => (entry ? localStorage.setItem(key, JSON.stringify({ version: VERSION, ...entry })) : localStorage.removeItem(key), true);
    const kept = !(stored(key)?.version > VERSION) && attempt(keep, false);
    if (kept) unkept.delete(key);
    else unkept.set(key, entry);
    tell();
    return kept || !entry;
  }

  // Every entry of the book, as {page, cell, source, solved}.
  function all() {
    const keys = [...new Set([...attempt(() => Object.keys(localStorage), []), ...unkept.keys()])].sort();
    const places = keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length).match(/^(.+) (\S+)$/));
    return places.filter(Boolean).flatMap(([, page, cell]) => (read(page, cell) ? [{ page, cell, ...read(page, cell) }] : []));
  }

  window.addEventListener("storage", (event) => event.key?.startsWith(prefix) && tell());
  window.addEventListener("pageshow", (event) => event.persisted && tell());
  return { read, write, all, watch: (watcher) => watchers.push(watcher) };
}
