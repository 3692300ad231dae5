// A clade as files that other programs read.

import { ask } from "./server.js";
import { NONE } from "./tree.js";

/** @import { Metadata } from "./metadata.js" */
/** @import { Phylogeny } from "./tree.js" */

/**
 * @param {Phylogeny} tree
 * @param {number} clade
 */
export function namesText(tree, clade) {
  return `${tree.members(clade).join("\n")}\n`;
}

/**
 * The leaves with their metadata, in the order of the tree, as TSV.
 * @param {Phylogeny} tree
 * @param {number} clade
 * @param {Metadata} metadata
 */
export function tableText(tree, clade, metadata) {
  const { columns } = metadata.report;
  const cell = (/** @type {string} */ text) => {
    const plain = text.replace(/\p{Cc}/gu, " ");
    // A spreadsheet would run it as a formula.
    if (/^[' ]*[=+\-@]/.test(plain) && isNaN(Number(plain))) return `'${plain}`;
    return plain.startsWith('"') ? `"${plain.replaceAll('"', '""')}"` : plain;
  };
  const values = columns.map((column) => column.values.map(cell));
  const cells = columns.map((column) => metadata.cells(column));
  const line = (/** @type {number} */ taxon) => {
    return cells.reduce((text, column, at) => `${text}\t${values[at][column[taxon]] ?? ""}`, cell(tree.flat.names[taxon]));
  };
  return `${[["genome", ...columns.map(({ title }) => cell(title))].join("\t"), ...Array.from(tree.taxa(clade), line)].join("\n")}\n`;
}

/**
 * @param {Phylogeny} tree
 * @param {number} clade
 */
export function newickText(tree, clade) {
  const { parent, end, taxon, length, support } = tree;
  const quoted = (/** @type {string} */ name) => (/^[\w.-]+$/.test(name) ? name : `'${name.replaceAll("'", "''")}'`);
  const branch = (/** @type {number} */ node) => (node === clade || isNaN(length[node]) ? "" : `:${length[node]}`);
  let text = "";
  for (let node = clade; node < end[clade]; node++) {
    if (node > clade && node > parent[node] + 1) text += ",";
    if (taxon[node] === NONE) {
      text += "(";
      continue;
    }
    text += quoted(tree.name(node)) + branch(node);
    for (let fork = parent[node]; fork >= clade && end[fork] === node + 1; fork = parent[fork]) {
      text += `)${fork === clade || isNaN(support[fork]) ? "" : support[fork]}${branch(fork)}`;
    }
  }
  return `${text};\n`;
}

/**
 * The alignment of the leaves as FASTA, which only a daemon has.
 * @param {Phylogeny} tree
 * @param {number} clade
 */
export async function alignmentText(tree, clade) {
  return (await ask("alignment", {}, { method: "POST", body: JSON.stringify(tree.members(clade)) })).blob();
}
