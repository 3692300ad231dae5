// Which part of a tree is shown, and on which row each of its nodes lies.

import { NONE } from "./tree.js";

/** @import { Phylogeny } from "./tree.js" */

export class Rows {
  /**
   * @param {Phylogeny} tree
   * @param {number} top The clade that is shown.
   * @param {Map<number, string | null | undefined>} folded The collapsed clades, each with its label.
   */
  constructor(tree, top, folded) {
    const { parent, end, taxon } = tree;
    this.tree = tree;
    this.top = top;
    this.folded = folded;
    /** Whether each node is a leaf or a collapsed clade. */
    const isTip = (this.isTip = new Uint8Array(parent.length));
    /** The rows of each node's first and last tips, or NONE if it is hidden. */
    const first = (this.first = new Int32Array(parent.length).fill(NONE));
    const last = (this.last = new Int32Array(parent.length).fill(NONE));
    /** Tips lie on whole rows, and a fork half-way between two of its groups, where its support has room. */
    const row = (this.row = new Float32Array(parent.length));
    /** The last child of each fork. The first is the next node. */
    const lastChild = (this.lastChild = new Int32Array(parent.length));

    for (const node of folded.keys()) if (node !== top) isTip[node] = 1;
    const tips = new Int32Array(tree.size[top]);
    let count = 0;
    for (let node = top; node < end[top]; node = isTip[node] ? end[node] : node + 1) {
      if (taxon[node] !== NONE) isTip[node] = 1;
      row[node] = first[node] = last[node] = count;
      if (isTip[node]) tips[count++] = node;
    }
    for (let node = end[top] - 1; node > top; node--) {
      const above = parent[node];
      if (first[node] === NONE || end[node] !== end[above]) continue;
      last[above] = last[node];
      lastChild[above] = node;
      row[above] = node === above + 1 ? row[node] : first[node] - 0.5;
    }
    /** The node on each row. */
    this.tips = tips.subarray(0, count);
  }

  /**
   * A node, or the collapsed clade that hides it, or NONE if it lies outside what is shown.
   * @param {number} node
   */
  standIn(node) {
    if (!this.tree.holds(this.top, node)) return NONE;
    while (this.first[node] === NONE) node = this.tree.parent[node];
    return node;
  }
}
