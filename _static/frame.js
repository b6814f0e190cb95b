// The theme leaves a drawer open when a link in it points into the same page, so it would cover the target.
document.addEventListener("click", (event) => {
  event.target.closest("a[href^='#']")?.closest("dialog")?.close();
});

// The theme takes the focus off a button that opens a drawer, and so has nowhere to return it at Escape.
const OPENERS = { "pst-primary-sidebar-modal": ".primary-toggle", "pst-secondary-sidebar-modal": ".secondary-toggle", "pst-search-dialog": ".search-button" };
window.addEventListener("keydown", ({ key }) => {
  const dialog = document.querySelector("dialog[open]");
  if (key !== "Escape" || !OPENERS[dialog?.id]) return;
  dialog.addEventListener("close", () => {
    const isLost = document.activeElement === document.body || dialog.contains(document.activeElement);
    if (isLost) document.querySelector(OPENERS[dialog.id])?.focus();
  }, { once: true });
}, true);

// Paper is white, and the theme prints its headings in black, so a dark page turns light while it prints.
window.addEventListener("beforeprint", () => {
  const page = document.documentElement.dataset;
  const onScreen = page.theme;
  page.theme = "light";
  window.addEventListener("afterprint", () => (page.theme = onScreen), { once: true });
});

// Whatever scrolls sideways fades at the edge that hides something, and can be scrolled by keyboard.
const SCROLLERS = "article :is(div.math, div.math mjx-container, p, pre, .pst-scrollable-table-container, .output.text_html)";
function cueScrolling(box) {
  const hidden = getComputedStyle(box).overflowX === "visible" ? 0 : box.scrollWidth - box.clientWidth;
  box.classList.toggle("plad-more-left", hidden > 3 && box.scrollLeft > 3);
  box.classList.toggle("plad-more-right", hidden - box.scrollLeft > 3);
  if (hidden > 3) box.tabIndex = 0;
}
const watchSize = new ResizeObserver((entries) => entries.forEach(({ target }) => cueScrolling(target)));
function watchScrollers() {
  watchSize.disconnect();
  for (const box of document.querySelectorAll(SCROLLERS)) watchSize.observe(box);
}
document.addEventListener("scroll", ({ target }) => target.matches?.(SCROLLERS) && cueScrolling(target), true);
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  await document.fonts.ready;
  watchScrollers();
});

// A control's name must hold the words that it shows. The theme's names for these do not.
window.addEventListener("load", () => {
  for (const control of document.querySelectorAll("summary[aria-label], .search-button-field")) control.removeAttribute("aria-label");
});
// This comes before Font Awesome redraws the icons, which would turn each title into text.
document.addEventListener("readystatechange", () => {
  for (const icon of document.querySelectorAll(".theme-switch")) icon.removeAttribute("title");
}, { once: true });
