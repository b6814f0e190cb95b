// What has to be measured in the browser before it prints. press.py calls the two functions at the end.
window.MathJax = {
  startup: { elements: [".math"] },
  options: { enableMenu: false, enableAssistiveMml: false, menuOptions: { settings: { assistiveMml: false } } },
  tex: { packages: { "[-]": ["noundefined"] } },
  chtml: { matchFontHeight: false, scale: 0.98 },
};

(() => {
  const SMALLEST = 0.7; // the share of its size to which a wide formula or table may shrink
  const SHORT = 230; // pixels of height up to which a block is kept on one page
  const all = (selector) => [...document.querySelectorAll(selector)];
  const width = (node) => node.getBoundingClientRect().width;
  const named = (node) => `book/${node.closest("article").id}: ${node.dataset.source ?? node.textContent.trim().slice(0, 60)}`;
  const nextFrame = () => new Promise(requestAnimationFrame);

  // A still has no sliders, so it says where they stood.
  function writeSettings(figure) {
    const sliders = [...figure.querySelectorAll(".plad-slider:not(.plad-folded, [hidden])")];
    const settings = sliders.map((slider) => `${slider.firstChild.textContent} = ${slider.querySelector("[type=text]").value}`);
    const line = Object.assign(document.createElement("p"), { className: "plad-settings" });
    line.textContent = settings.length ? `Drawn with ${settings.join("; ")}.` : "";
    figure.append(line);
  }

  // Returns a fault for each that would have to shrink too far.
  function shrinkToFit(nodes, roomFor) {
    const wide = nodes.map((node) => [node, width(roomFor(node)) / width(node)]).filter(([, share]) => share < 0.999);
    for (const [node, share] of wide) node.style.zoom = 0.99 * share;
    return wide.filter(([, share]) => share < SMALLEST).map(([node]) => `${named(roomFor(node))} is too wide for the page.`);
  }

  window.prepareForPaper = async () => {
    await window.MathJax.startup.promise;
    for (const { typesetRoot, math } of window.MathJax.startup.document.math) typesetRoot.parentNode.dataset.source = math.trim();
    all(".plad-viewer[data-ready]").forEach(writeSettings);
    // The body stays hidden until now, or each font that arrived would have the whole book laid out again.
    await Promise.all([...document.fonts].map((font) => font.load()));
    document.body.hidden = false;
    await nextFrame();
    const faults = [
      ...all("mjx-merror").map((error) => `${named(error.closest(".math"))} is not a formula: ${error.textContent}.`),
      ...all(".plad-viewer:not([data-ready])").map((figure) => `${figure.ariaLabel} This figure was not drawn.`),
      ...shrinkToFit(all("div.math mjx-math"), (formula) => formula.closest("div.math")),
      ...shrinkToFit(all("table"), (table) => table.parentNode),
    ];
    const short = all("pre, table, .plad-answer, .plad-fold, .cell, dl.py").filter((block) => block.offsetHeight < SHORT);
    for (const block of short) block.classList.add("plad-whole");
    await nextFrame();
    return faults;
  };

  window.fillPageNumbers = (numbers) => {
    for (const blank of all("[data-page-of]")) blank.textContent = numbers[blank.dataset.pageOf];
  };
})();
