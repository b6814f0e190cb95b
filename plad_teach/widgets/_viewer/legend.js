// A panel's legend, as text above the axes, where it hides no data.
import { CONSTRAINT_DASHES, FORBIDDEN_ALPHA, OUTSIDE_ALPHA } from "./contours.js";
import { element, numberText } from "./dom.js";
import { FILL_ALPHA, shadeColor } from "./lines.js";
import { DASHES } from "./theme.js";

const subscript = (number) => [...String(number)].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("");

function fieldEntries({ constraints, bounded, forbids, colors }) {
  const curves = Array.from({ length: constraints }, (_, i) => ({
    label: `c${constraints > 1 ? subscript(i + 1) : ""} = 0`,
    color: colors.c,
    dash: CONSTRAINT_DASHES[i % 4],
  }));
  const outside = { label: "not in X", color: colors.outside, type: "fill", alpha: OUTSIDE_ALPHA };
  const forbidden = { label: "forbidden: g > 0", color: colors.c, type: "fill", alpha: FORBIDDEN_ALPHA };
  const named = constraints > 4 ? [{ label: "each c = 0", color: colors.c }] : curves;
  return [{ label: "f", color: colors.f, width: 1 }, ...named, ...(bounded ? [outside] : []), ...(forbids ? [forbidden] : [])];
}

function swatch(entry, theme) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  const filled = entry.fill || entry.type === "fill";
  const dotted = (entry.kind ?? entry.type) === "dots";
  svg.setAttribute("viewBox", "0 0 20 12");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", dotted ? "M10 6h0" : entry.arrow ? "M1 6h16M12 2l5 4l-5 4" : "M1 6h18");
  Object.assign(path.style, {
    fill: "none",
    stroke: theme.color(entry.color),
    strokeWidth: filled ? 12 : dotted ? 8 : entry.width || 2,
    strokeLinecap: filled || entry.dash === "--" ? "butt" : "round",
    strokeDasharray: filled || dotted ? "" : (DASHES[entry.dash] ?? []).join(" "),
    opacity: filled ? (entry.alpha ?? FILL_ALPHA) + 0.1 : (entry.alpha ?? 1),
  });
  svg.append(path);
  return svg;
}

function colorBar({ color, shade }, theme) {
  const bar = element("i");
  bar.style.background = `linear-gradient(90deg, ${[0, 1].map((share) => shadeColor(theme, color, share))})`;
  return [" ", numberText(shade[0]), bar, numberText(shade[1])];
}

export function legendEntries(panel, theme) {
  return [...panel.lines, ...(panel.field ? fieldEntries(panel.field) : []), ...panel.backdrop]
    .filter((entry) => entry.label && entry.kind !== "text")
    .map((entry) =>
      element("span", {}, ...(entry.shade ? [entry.label, ...colorBar(entry, theme)] : [swatch(entry, theme), entry.label])),
    );
}
