// The preview of a cited statement or equation. tools/building/citations.py stores each one in a <template>.
(() => {
  const MARGIN = 8;
  const box = Object.assign(document.createElement("div"), { id: "plad-preview", role: "tooltip", hidden: true });
  const copies = new Map();
  let current = null;
  let timer;

  function place() {
    const link = current.getBoundingClientRect();
    const { clientWidth, clientHeight } = document.documentElement;
    if (link.bottom < 0 || link.top > clientHeight) {
      box.style.visibility = "hidden"; // focus can arrive before the page has scrolled to the link
      return;
    }
    const above = link.top - 2 * MARGIN;
    const below = clientHeight - link.bottom - 2 * MARGIN;
    const down = box.scrollHeight < below || below > above;
    box.style.maxHeight = `${down ? below : above}px`;
    box.style.top = `${down ? link.bottom + MARGIN : link.top - MARGIN - box.offsetHeight}px`;
    const left = Math.min(link.left - 40, clientWidth - box.offsetWidth - MARGIN);
    box.style.left = `${Math.max(MARGIN, left)}px`;
    box.style.visibility = "";
  }

  function hide() {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    current = null;
    box.hidden = true;
  }

  async function show(link) {
    hide();
    current = link;
    await window.MathJax?.startup?.promise;
    if (current !== link) return;
    const key = [...link.classList].find((name) => name.startsWith("plad-see-"));
    const fresh = !copies.has(key);
    if (fresh) copies.set(key, [...document.importNode(document.getElementById(key).content, true).children]);
    box.replaceChildren(...copies.get(key));
    document.body.append(box);
    box.hidden = false;
    link.setAttribute("aria-describedby", box.id);
    place();
    if (!box.querySelector("mjx-container")) await window.MathJax?.typesetPromise?.([box]);
    if (current) place();
    await document.fonts.ready;
    if (current) place();
  }

  function soon(action, delay) {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  const cited = (event) => event.target.closest?.("a.plad-cite");

  document.addEventListener("pointerover", (event) => {
    if (event.pointerType === "touch") return;
    const link = cited(event);
    if (link && link !== current) soon(() => show(link), 120);
    else if (link || box.contains(event.target)) clearTimeout(timer);
  });
  document.addEventListener("pointerout", (event) => {
    if (cited(event) || box.contains(event.target)) soon(hide, 250); // time to move onto the preview
  });
  document.addEventListener("focusin", (event) => {
    if (cited(event)?.matches(":focus-visible")) show(cited(event));
  });
  document.addEventListener("focusout", (event) => {
    if (cited(event) && !box.matches(":hover")) hide();
  });
  document.addEventListener("click", (event) => box.contains(event.target) || hide());
  document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
  for (const type of ["scroll", "resize"]) window.addEventListener(type, () => current && place());
})();
