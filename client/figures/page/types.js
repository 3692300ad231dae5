// The data that the page is given; src/report/packed.rs writes it.

/**
 * @typedef {object} Report
 * @property {string} title
 * @property {string[]} facts
 * @property {string[]} warnings
 * @property {number} time When it was made, in seconds since 1970.
 * @property {FlatTree[]} trees The report's own tree, then those of other methods.
 * @property {Genomes} genomes
 * @property {Column[]} columns The one that tells most comes first.
 * @property {{name: string, sites: number | null}[]} lineages Within each, a length times `sites` is SNPs.
 * @property {Look} look
 * @property {string | null} figure The tree in the style of the settings, as SVG.
 * @property {Change[]} changes The oldest first.
 * @property {FileNote[]} rejected
 * @property {FileNote[]} skipped
 * @property {Heat | null} heat
 * @property {Analysis[]} analyses
 * @property {{paragraph: string, references: string[]} | null} methods
 */

/**
 * @typedef {object} FlatTree A list for each property of its nodes. The first nodes are its leaves.
 * @property {string} method
 * @property {string[]} names
 * @property {string[][] | null} labels What to write for each name: pieces that are upright and italic by turns.
 * @property {number[]} parents The root's is -1.
 * @property {(number | null)[]} lengths
 * @property {(number | null)[]} supports
 * @property {number[]} rivals A bit for each of the report's trees that lacks the branch.
 * @property {(number | null)[]} agreement The share of its inner branches that each tree has.
 */

/**
 * @typedef {object} Genomes A list for each property. The leaves of a lone tree have only names, arrivals and lineages.
 * @property {string[]} names
 * @property {string[]} sources
 * @property {number[]} proteins
 * @property {number[]} residues
 * @property {(number | null)[]} core_shares
 * @property {string[][]} flags
 * @property {string[][]} warnings
 * @property {number[]} arrivals The generation that brought each, or 0 if that is not known.
 * @property {number[]} lineages The number of the lineage of each, or -1.
 */

/**
 * @typedef {object} Column A column of metadata.
 * @property {string} title
 * @property {string[]} values Each of them once.
 * @property {number[]} cells For each genome, the number of its value, or -1.
 * @property {[string, string][]} palette Each colour, and the same dark enough for text.
 * @property {number[]} colours For each value, its number in the palette, or -1.
 * @property {(number | null)[] | null} years For each value, if they are dates.
 * @property {Key} key
 */

/** @typedef {{title: string} & ({swatches: [string, string][]} | {stops: string[], low: string, high: string})} Key */

/**
 * @typedef {object} Look The figure style of the settings.
 * @property {string | null} colour_by
 * @property {string[]} strips
 * @property {boolean} align_tips
 * @property {boolean} hide_names
 * @property {"numbers" | "dots" | "none"} show_support
 * @property {number} min_support
 * @property {string} unit
 * @property {number | null} sites
 * @property {Landmark[]} collapse
 * @property {Landmark[]} label_clades
 * @property {Landmark | null} subtree
 */

/**
 * A clade by two members whose last common ancestor it is. Unlike a node, this can be found again in
 * the next generation's tree, or in another method's.
 * @typedef {{first: string, last: string, label?: string | null}} Landmark
 */

/**
 * @typedef {object} Change
 * @property {number} generation
 * @property {number} time
 * @property {string} summary
 * @property {boolean} has_tree
 */

/** @typedef {{file: string, reason: string}} FileNote */

/**
 * @typedef {object} Heat
 * @property {string[]} names The genomes, in the order of the tree.
 * @property {number} run The number of neighbours that share a row.
 * @property {(number | null)[]} cells The lower triangle with its diagonal, row by row.
 */

/** @typedef {{title: string, about: string, panels: Panel[]}} Analysis */
/** @typedef {{title: string} & (Lines | Bars | Listing)} Panel */
/** @typedef {{kind: "lines", x: string, series: [string, [number, number][]][]}} Lines */
/** @typedef {{kind: "bars", bars: [string, number][]}} Bars */
/** @typedef {{kind: "listing", columns: string[], rows: string[][]}} Listing */

export {};
