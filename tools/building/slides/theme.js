// Light or dark, as the reader chose in the book, or else as the system has it.
function chosenInBook() {
  try {
    return localStorage.getItem("mode");
  } catch {
    return null; // the browser allows no storage
  }
}

export function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const chosen = chosenInBook();
    document.documentElement.dataset.theme = ["light", "dark"].includes(chosen) ? chosen : system.matches ? "dark" : "light";
  };
  system.addEventListener("change", apply);
  window.addEventListener("storage", apply);
  apply();
}
