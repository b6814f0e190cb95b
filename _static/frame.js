// The theme leaves a drawer open when a link in it points into the same page, so it would cover the target.
document.addEventListener("click", (event) => {
  event.target.closest("a[href^='#']")?.closest("dialog")?.close();
});
