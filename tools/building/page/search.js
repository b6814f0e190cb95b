// Answers a search in place of Sphinx: from the index of terms, then from the headings, then from the text.
// search.py puts BOOK before this script. Sphinx brings the rest.
/* global BOOK, Search, Stemmer */

// A section is worth the share of the query that its terms hold. These are the worths of what else holds all of it.
const [HEADING, CHAPTER_TEXT, OTHER_TEXT] = [0.95, 0.5, 0.01];
const LEAST_SHARE = 0.4; // less is chance, unless a term fits
const TIE = 0.1; // what a term or a heading adds by being the query and nothing else
const SNIPPET = 260; // letters
const WORD = /\bA\d\b|\bS\*|[α-ω]|\d+(?:\.\d+)?|\p{Script=Latin}+/giu;
const IDLE = new Set(`a about an and are as at be between by can come could did do does explain for from get happen happens has
  have how i if in is it its k me mean meaning means my need of on or pt should so that the there this to versus vs we
  what when where which why will with would you your`.split(/\s+/));
const GREEK = { α: "alpha", β: "beta", γ: "gamma", δ: "delta", ε: "epsilon", ζ: "zeta", η: "eta", θ: "theta", κ: "kappa", λ: "lambda",
  μ: "mu", ν: "nu", ξ: "xi", ρ: "rho", σ: "sigma", τ: "tau", ψ: "psi", ω: "omega" };

const stems = new Map();
function stem(word) {
  if (!stems.has(word)) stems.set(word, new Stemmer().stemWord(word.replace(/(?<=[iy])z(?=[aei])/, "s")));
  return stems.get(word);
}

// Each word as its spellings: alone, and joined to either neighbour, so that "step size" meets "stepsize".
function wordsOf(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}|['’]s\b/gu, "").replace(/n['’]t\b/g, " not");
  const words = (plain.match(WORD) ?? []).map((word) => (word.length === 1 && GREEK[word]) || word).filter((word) => !IDLE.has(word));
  return words.map((word, i) => [word, (words[i - 1] ?? "") + word, word + (words[i + 1] ?? "")].map(stem));
}

const holds = (words, word) => words.some((other) => other.includes(word[0]) || word.includes(other[0]));
const holdsAll = (words, wanted) => wanted.every((word) => holds(words, word));
const countHeld = (words, wanted) => wanted.filter((word) => holds(words, word)).length;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const best = (items, worth) => items.reduce((chosen, item) => (worth(item) > worth(chosen) ? item : chosen));

// Every section and API entry, with the words of its heading and passages, and its terms.
function readPlaces() {
  const read = (text) => ({ text, words: wordsOf(text) });
  return BOOK.pages.flatMap((page) => page.places.map(({ anchor, heading, passages }, i) => {
    const address = i ? `${page.address}#${anchor}` : page.address;
    const terms = BOOK.terms.filter(([, link]) => address.endsWith(`/${link}`)).flatMap(([term]) => term.split(/ \(/).map(read));
    return { page, address, terms, heading: read(heading), passages: (passages.length ? passages : [heading]).map(read) };
  }));
}

// The share of the query that some words hold. A word that is rare in the book counts for more.
function shareOf(wanted, passages) {
  const rarity = wanted.map((word) => Math.log(passages.length / (1 + passages.filter(({ words }) => holds(words, word)).length)));
  return (words) => sum(rarity.filter((_, i) => holds(words, wanted[i]))) / sum(rarity);
}

// The best place of each page that has one, best first.
function find(wanted, places) {
  const share = shareOf(wanted, places.flatMap((place) => place.passages));
  const closeness = ({ words }) => (share(words) * countHeld(wanted, words)) / (words.length || 1);
  const mentions = (place) => place.passages.filter(({ words }) => holdsAll(words, wanted)).length;
  const byHeading = ({ heading }) => (holdsAll(heading.words, wanted) ? HEADING + TIE * closeness(heading) : 0);
  // A term fits if it is within the query, or the query within it. The words of any other count for half.
  function byTerms({ terms }) {
    const fitting = terms.filter(({ words }) => holdsAll(wanted, words) || holdsAll(words, wanted));
    const [held, fitted] = [terms, fitting].map((some) => share(some.flatMap(({ words }) => words)));
    return fitted || held > LEAST_SHARE ? (held + fitted) / 2 + TIE * Math.max(...terms.map(closeness)) : 0;
  }
  return BOOK.pages.map((page) => {
    const own = places.filter((place) => place.page === page);
    const count = sum(own.map(mentions));
    const inText = { place: best(own, mentions), worth: ((page.isChapter ? CHAPTER_TEXT : OTHER_TEXT) * count) / (count + 1) };
    return best([inText, ...own.map((place) => ({ place, worth: Math.max(byTerms(place), byHeading(place)) }))], ({ worth }) => worth);
  }).filter(({ worth }) => worth > 0).sort((a, b) => b.worth - a.worth);
}

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// From the start of the sentence with the first word found, if that is near, to the end of a word.
function snippet(text, wanted) {
  const isWanted = (word) => countHeld(wordsOf(word), wanted) > 0;
  const first = [...text.matchAll(WORD)].find(([word]) => isWanted(word))?.index ?? 0;
  const sentence = text.slice(0, first).search(/(?<=^|[.?] )(?!.*[.?] )/);
  const start = text.length < SNIPPET ? 0 : first - sentence < SNIPPET / 2 ? sentence : text.lastIndexOf(" ", first - SNIPPET / 3) + 1;
  const shown = text.slice(start).replace(new RegExp(`^(.{${SNIPPET}}\\S*) .+`), "$1 …");
  const pieces = shown.split(new RegExp(`(${WORD.source})`, "iu"));
  const lead = start && start !== sentence ? "… " : "";
  return make("p", { className: "context" }, lead, ...pieces.map((piece, i) => (i % 2 && isWanted(piece) ? make("mark", {}, piece) : piece)));
}

function resultOf({ place }, wanted) {
  const [{ heading: title }, { heading }] = [place.page.places[0], place];
  const passage = best(place.passages, ({ words }) => countHeld(words, wanted));
  return make("li", {}, make("a", { href: place.address }, title), heading.text === title ? "" : ` › ${heading.text}`, snippet(passage.text, wanted));
}

document.addEventListener("DOMContentLoaded", () => {
  Search.query = (query) => {
    const wanted = wordsOf(query);
    const found = wanted.length ? find(wanted, readPlaces()) : [];
    Search.output.append(...found.map((each) => resultOf(each, wanted)));
    Search.stopPulse();
    Search.title.textContent = "Search results";
    Search.status.setAttribute("role", "status");
    const count = found.length ? `Found on ${found.length} ${found.length > 1 ? "pages" : "page"}.` : "No page has all of these words. Try fewer, or others.";
    Search.status.replaceChildren(count);
    if (BOOK.terms.length) Search.status.append(" See also the ", make("a", { href: "book/terms.html" }, "index of terms"), ".");
  };
});
