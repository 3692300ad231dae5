// What is known of a tree's leaves, by their numbers in that tree.

import { html, remembered } from "./dom.js";
import { NONE, numbered } from "./tree.js";

/** @import { Phylogeny } from "./tree.js" */
/** @import { Column, FlatTree, Genomes, Key, Report } from "./types.js" */

const genomesByName = remembered((/** @type {Genomes} */ { names }) => numbered(names));

/** @param {string} text */
function searchable(text) {
  return text.toLowerCase().replaceAll("_", " ");
}

/** One change of case for all is several times quicker than one for each. */
const searchables = remembered((/** @type {string[]} */ texts) => searchable(texts.join("\0")).split("\0"));

export class Metadata {
  /**
   * @param {Report} report
   * @param {FlatTree} flat It may hold genomes that the report no longer does.
   */
  constructor(report, flat) {
    this.report = report;
    this.flat = flat;
    const { names } = report.genomes;
    const number = (/** @type {string} */ name, /** @type {number} */ taxon) => {
      return names[taxon] === name ? taxon : (genomesByName(report.genomes).get(name) ?? NONE);
    };
    /** Each taxon's number among the report's genomes, or NONE. */
    this.genome = new Int32Array(flat.names.map(number));
    /** The number of each taxon's lineage, or NONE. */
    this.lineage = this.genome.map((genome) => (genome === NONE ? NONE : report.genomes.lineages[genome]));
    /** For a column, the number of each taxon's value. */
    this.cells = remembered((/** @type {Column} */ { cells }) => this.genome.map((genome) => (genome === NONE ? NONE : cells[genome])));
    /** For a column, the number of each taxon's colour. */
    this.colours = remembered((/** @type {Column} */ column) => this.cells(column).map((cell) => (cell === NONE ? NONE : column.colours[cell])));
  }

  /** @param {string | null} title */
  column(title) {
    return this.report.columns.find((column) => column.title === title);
  }

  /**
   * A taxon's value in a column; empty if it has none.
   * @param {Column} column
   * @param {number} taxon
   */
  value(column, taxon) {
    return column.values[column.cells[this.genome[taxon]]] ?? "";
  }

  /**
   * What turns a length into SNPs within a lineage, or within NONE.
   * @param {number} lineage
   */
  sites(lineage) {
    return this.report.look.sites ?? this.report.lineages[lineage]?.sites ?? null;
  }

  /**
   * The smallest clade that holds a lineage.
   * @param {Phylogeny} tree
   * @param {number} lineage
   */
  cladeOf(tree, lineage) {
    const isMember = (/** @type {number} */ taxon) => this.lineage[taxon] === lineage;
    const [first, last] = [tree.order.find(isMember), tree.order.findLast(isMember)];
    return first === undefined || last === undefined ? null : { first: this.flat.names[first], last: this.flat.names[last] };
  }

  /** Does ahead what would hold up the first letter that is typed. */
  prepareSearch() {
    [this.flat.names, ...this.report.columns.map(({ values }) => values)].forEach(searchables);
  }

  /**
   * Marks the taxa with the words in their names or metadata, with no regard to case or underscores.
   * @param {string} text
   */
  search(text) {
    const words = searchable(text).trim();
    if (!words) return null;
    const matches = (/** @type {string[]} */ texts) => {
      const [plain, marks] = [searchables(texts), new Uint8Array(texts.length)];
      for (let at = 0; at < marks.length; at++) if (plain[at].includes(words)) marks[at] = 1;
      return marks;
    };
    const marks = matches(this.flat.names);
    for (const column of this.report.columns) {
      const values = matches(column.values);
      if (!values.includes(1)) continue;
      const cells = this.cells(column);
      for (let taxon = 0; taxon < marks.length; taxon++) if (cells[taxon] !== NONE) marks[taxon] |= values[cells[taxon]];
    }
    return marks;
  }
}

/** @param {Key} key */
export function legend(key) {
  const patch = (/** @type {string} */ background, kind = "") => html("i", { class: kind, style: `background: ${background}` });
  const entries = "swatches" in key
    ? key.swatches.map(([label, colour]) => html("span", {}, patch(colour), label))
    : [html("span", {}, key.low, patch(`linear-gradient(to right, ${key.stops})`, "scale"), key.high)];
  return html("div", { class: "legend" }, html("b", {}, key.title), ...entries);
}
