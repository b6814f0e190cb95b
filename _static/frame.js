// The theme leaves a drawer open when a link in it points into the same page, so it would cover the target.
document.addEventListener("click", (event) => {
  event.target.closest("a[href^='#']")?.closest("dialog")?.close();
});

// Paper is white, and the theme prints its headings in black, so a dark page turns light while it prints.
window.addEventListener("beforeprint", () => {
  const page = document.documentElement.dataset;
  const onScreen = page.theme;
  page.theme = "light";
  window.addEventListener("afterprint", () => (page.theme = onScreen), { once: true });
});
