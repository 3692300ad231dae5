// The parts of the report below the tree.

import { button, download, figure, html, note } from "./dom.js";
import { longTable, meter, table } from "./table.js";
import { asGiven } from "./tree.js";

/** @import { FileNote, FlatTree, Genomes, Landmark, Report } from "./types.js" */

/** @typedef {(landmark: Landmark) => void} Visit Shows a group in the tree. */

/**
 * A cell that leads to a group in the tree.
 * @param {string} label
 * @param {Landmark} landmark
 * @param {Visit} visit
 */
export function treeLink(label, landmark, visit) {
  return { order: label, show: () => button(label, () => visit(landmark), { class: "link" }) };
}

/** @param {string[]} warnings */
export function warningList(warnings) {
  const lines = warnings.map((text) => html("div", {}, text));
  if (lines.length === 0) return [];
  if (lines.length <= 2) return [html("div", { class: "warning" }, ...lines)];
  return [html("details", { class: "warning" }, html("summary", {}, `${figure(lines.length)} warnings`), ...lines)];
}

/**
 * @param {Genomes} genomes
 * @param {Visit} visit
 */
export function genomeTable({ names, proteins, residues, core_shares: shares, sources, flags, warnings }, visit) {
  const remarks = (/** @type {number} */ genome) => flags[genome].length + warnings[genome].length;
  const doubt = names.map((_, genome) => 2 * remarks(genome) - (shares[genome] ?? 1));
  const badges = (/** @type {number} */ genome) => {
    return html("span", {}, ...flags[genome].map((flag) => html("mark", {}, flag)), warnings[genome].join("; "));
  };
  const flagged = flags.filter((own) => own.length > 0).length;
  return [
    note(`${flagged ? figure(flagged) : "None"} of ${figure(names.length)} flagged. Genomes with remarks, or with least of the core, come first.`),
    longTable([...names.keys()].sort((a, b) => doubt[b] - doubt[a]), [
      ["Genome", (genome) => treeLink(names[genome], { first: names[genome], last: names[genome] }, visit)],
      ["Proteins", (genome) => proteins[genome]],
      ["Residues", (genome) => residues[genome]],
      ["Share of the core", (genome) => meter(shares[genome])],
      ["Read from", (genome) => sources[genome]],
      ["Remarks", (genome) => ({ order: -remarks(genome), show: () => badges(genome) })],
    ]),
  ];
}

/** @param {string} picture An SVG document. */
export function styledFigure(picture) {
  const src = `data:image/svg+xml,${encodeURIComponent(picture)}`;
  return [
    note("The tree in the style of the folder's settings, as copep tree -o tree.pdf gives it."),
    html("img", { class: "figure", src, alt: "The tree" }),
    button("Save as SVG", () => download("figure.svg", picture)),
  ];
}

/**
 * @param {string} title
 * @param {FileNote[]} files
 */
export function fileTable(title, files) {
  const rows = files.map(({ file, reason }) => [file, reason]);
  return rows.length ? [html("h3", {}, `${title} (${figure(rows.length)})`), table(["File", "Reason"], rows)] : [];
}

/**
 * @param {FlatTree[]} trees
 * @param {Visit} visit
 */
export function disagreement(trees, visit) {
  const methods = trees.map(({ method }) => method);
  const tree = asGiven(trees[0]);
  const { rivals, support, size } = tree;
  // The two branches at a root are one and the same split.
  const [, second, third] = tree.children(0);
  const rows = [...rivals.keys()].filter((node) => rivals[node] && (node !== second || third));
  rows.sort((a, b) => (support[b] || 0) - (support[a] || 0) || size[a] - size[b]);
  const group = (/** @type {number} */ node) => {
    const landmark = tree.landmark(node);
    return treeLink(size[node] > 3 ? `${landmark.first} … ${landmark.last}` : tree.members(node).join(", "), landmark, visit);
  };
  const groups = longTable(rows, [
    ["Group", group],
    ["Genomes", (node) => size[node]],
    ["Support, %", (node) => (isNaN(support[node]) ? null : Math.round(support[node]))],
    ["Not in", (node) => tree.lacking(node, methods).join(", ")],
  ]);
  const shares = trees.map(({ method, agreement }) => [method, ...agreement.map(meter)]);
  return [
    note("The share of each row's inner branches that the method of each column has too."),
    table(["Method", ...methods], shares),
    html("h3", {}, `Groups of the ${methods[0]} tree that another method lacks (${figure(rows.length)})`),
    rows.length ? groups : note("There are none."),
  ];
}

/** @param {NonNullable<Report["methods"]>} methods */
export function methodsText({ paragraph, references }) {
  const copy = button("Copy", async () => {
    await navigator.clipboard.writeText([paragraph, ...references].join("\n\n"));
    copy.textContent = "Copied";
  });
  const list = html("ul", { class: "references" }, ...references.map((reference) => html("li", {}, reference)));
  return [html("p", { class: "prose" }, paragraph), list, copy];
}
