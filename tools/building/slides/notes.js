// The speaker's window gets a copy of the notes, but not MathJax's styles. So their formulas become MathML.
export async function typesetNotes() {
  for (const formula of document.querySelectorAll(".notes .math")) {
    const tex = formula.textContent.trim().slice(2, -2);
    const mathml = await window.MathJax.tex2mmlPromise(tex, { display: formula.matches("div") });
    formula.replaceChildren(new DOMParser().parseFromString(mathml, "text/html").body.firstChild);
  }
}
