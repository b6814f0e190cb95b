// Answers a search in place of Sphinx, which ranks by titles alone and quotes a page's raw text.
// search.py puts PAGES before this script. Sphinx brings the rest.
/* global PAGES, Search, Stemmer, stopwords */

// What each place in which the words stand says of whether a page teaches them.
const WORTH = { topic: 20, title: 7, heading: 3, stressed: 3, named: 5, goals: 2, mentions: 2.5 };
const ELSEWHERE = 0.5; // the weight of the welcome and the appendix, which mention everything
const SCATTERED = 0.3; // the weight of a passage that has the words, but not side by side
const SNIPPET = 260; // letters
const WORD = /[\p{L}\p{N}_]+(?:\.\d+)?/gu;
const GREEK = { α: "alpha", β: "beta", δ: "delta", η: "eta", λ: "lambda", μ: "mu", ρ: "rho" };

const stems = new Map();
function stem(word) {
  const lower = word.toLowerCase();
  if (!stems.has(lower)) stems.set(lower, GREEK[lower] ?? new Stemmer().stemWord(lower.replace(/iz(?=[aei])/, "is")));
  return stems.get(lower);
}

function termsOf(text) {
  return (text.match(WORD) ?? []).filter((word) => !stopwords.includes(word.toLowerCase())).map(stem);
}

function match(text, wanted) {
  const terms = termsOf(text);
  if (` ${terms.join(" ")} `.includes(` ${wanted.join(" ")} `)) return 1;
  return wanted.every((term) => terms.includes(term)) ? SCATTERED : 0;
}

// How well a piece of text names what is wanted: a title that is nothing else counts double.
const names = (text, wanted) => match(text, wanted) * (1 + wanted.length / Math.max(termsOf(text).length, wanted.length));

// The page's score, and its best section and passage.
function weigh(page, wanted) {
  const found = page.sections.flatMap((section, i) => {
    const heading = names(section.heading, wanted) * (i ? WORTH.heading : WORTH.title);
    const passages = section.passages.length ? section.passages : [{ text: section.heading, stressed: [] }];
    return passages.map((passage) => {
      const mention = match(passage.text, wanted) * (passage.code ? SCATTERED : 1);
      const stressed = Math.max(0, ...passage.stressed.map((text) => names(text, wanted))) * (passage.anchor ? WORTH.named : WORTH.stressed);
      const goals = passage.text.startsWith("Goals.") ? mention * WORTH.goals : 0;
      return { section, passage, mention, heading, stressed, goals };
    });
  });
  const most = (part) => Math.max(...found.map((each) => each[part]));
  const mentions = WORTH.mentions * Math.log2(1 + found.reduce((sum, each) => sum + each.mention, 0));
  const everywhere = match(found.map(({ passage }) => passage.text).join(" "), wanted) / 10;
  const topic = WORTH.topic * Math.max(0, ...page.topics.map((text) => (names(text, wanted) - 1) ** 2 * (match(text, wanted) === 1)));
  const score = (topic + most("heading") + most("stressed") + most("goals") + mentions + everywhere) * (page.teaches ? 1 : ELSEWHERE);
  const some = ({ passage }) => wanted.filter((term) => match(passage.text, [term])).length / wanted.length;
  const merit = (each) => each.heading / 4 + each.stressed / 2 + 2 * each.mention + (each.passage.code ? -1 : some(each));
  return { page, score, ...(score ? found.reduce((best, each) => (merit(each) > merit(best) ? each : best)) : {}) };
}

function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// From the start of the sentence with the first word found, if that is near, to the end of a word.
function snippet(text, wanted) {
  const isWanted = (word) => wanted.includes(stem(word));
  const first = [...text.matchAll(WORD)].find(([word]) => isWanted(word))?.index ?? 0;
  const sentence = text.slice(0, first).search(/(?<=^|[.?] )(?!.*[.?] )/);
  const start = text.length < SNIPPET ? 0 : first - sentence < SNIPPET / 2 ? sentence : text.lastIndexOf(" ", first - SNIPPET / 3) + 1;
  const shown = text.slice(start).replace(new RegExp(`^(.{${SNIPPET}}\\S*) .+`), "$1 …");
  const pieces = shown.split(new RegExp(`(${WORD.source})`, "u"));
  const lead = start && start !== sentence ? "… " : "";
  return make("p", { className: "context" }, lead, ...pieces.map((piece, i) => (i % 2 && isWanted(piece) ? make("mark", {}, piece) : piece)));
}

function resultOf({ page, section, passage }, wanted) {
  const [top] = page.sections;
  const anchor = passage.anchor || (section === top ? "" : section.anchor);
  const link = make("a", { href: anchor ? `${page.address}#${anchor}` : page.address }, top.heading);
  return make("li", {}, link, section === top ? "" : ` › ${section.heading}`, snippet(passage.text, wanted));
}

document.addEventListener("DOMContentLoaded", () => {
  Search.query = (query) => {
    const wanted = termsOf(query.replace(/^(what|how|why|when|where)( (is|are|does|do|to))? /i, ""));
    const found = (wanted.length ? PAGES : []).map((page) => weigh(page, wanted)).filter(({ score }) => score);
    Search.output.append(...found.sort((a, b) => b.score - a.score).map((each) => resultOf(each, wanted)));
    Search.stopPulse();
    Search.title.textContent = "Search results";
    Search.status.setAttribute("role", "status");
    Search.status.textContent = found.length ? `Found on ${found.length} ${found.length > 1 ? "pages" : "page"}.` : "No page has all of these words. Try fewer, or others.";
  };
});
