// Light or dark, as the reader chose in the book, or else as the system has it.
export function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const chosen = localStorage.getItem("mode");
    document.documentElement.dataset.theme = ["light", "dark"].includes(chosen) ? chosen : system.matches ? "dark" : "light";
  };
  system.addEventListener("change", apply);
  window.addEventListener("storage", apply);
  apply();
}
