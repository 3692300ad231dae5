// A rooted tree in flat arrays, so that 100,000 leaves can be rerooted between two frames.
//
// Nodes are numbered from top to bottom, each before its children and small groups first. So the
// root is 0, a clade is a range of numbers, and a backward loop meets children before parents.

import { remembered } from "./dom.js";

/** @import { FlatTree, Landmark } from "./types.js" */

/** @typedef {Landmark & {outside: string}} Outgroup A clade, and one genome outside it. */

export const NONE = -1;

const taxaByName = remembered((/** @type {FlatTree} */ { names }) => numbered(names));

/** @param {string[]} names */
export function numbered(names) {
  /** @type {Map<string, number>} */
  const numbers = new Map();
  names.forEach((name, number) => numbers.set(name, number));
  return numbers;
}

/**
 * A tree's branches in any order, with room for two new roots. NaN is no length or support. One
 * serves for every rooting of its tree, since new memory costs as much as the work itself.
 */
class Branches {
  #given;
  #scratch;

  /** @param {FlatTree} flat */
  constructor({ parents, lengths, supports, rivals }) {
    const floats = (/** @type {(number | null)[]} */ list) => new Float64Array([...list, null, null].map((it) => it ?? NaN));
    const ints = (/** @type {number[]} */ list) => new Int32Array(list.concat(NONE, NONE));
    const given = (this.#given = { parent: ints(parents), length: floats(lengths), support: floats(supports), rivals: ints(rivals) });
    this.parent = given.parent.slice();
    this.length = given.length.slice();
    this.support = given.support.slice();
    this.rivals = given.rivals.slice();
    this.#scratch = Array.from({ length: 7 }, () => new Int32Array(given.parent.length + 1));
    this.count = this.root = 0;
  }

  /** Goes back to the root that the tree came with. */
  restore() {
    for (const key of /** @type {const} */ (["parent", "length", "support", "rivals"])) this[key].set(this.#given[key]);
    [this.count, this.root] = [this.parent.length - 2, this.parent.indexOf(NONE)];
    this.rivals.fill(0, this.count);
    return this;
  }

  /**
   * The last common ancestor of two nodes.
   * @param {number} first
   * @param {number} second
   */
  ancestor(first, second) {
    const above = new Uint8Array(this.count);
    for (let node = first; node !== NONE; node = this.parent[node]) above[node] = 1;
    while (!above[second]) second = this.parent[second];
    return second;
  }

  /**
   * Moves the root to the middle of the branch above a node.
   * @param {number} node
   */
  reroot(node) {
    const { parent, length, support, rivals, root: old } = this;
    if (node === old) return;
    length[node] /= 2;
    // Each branch on the way to the old root turns round, and keeps its length and support.
    let [below, above] = [(this.root = this.count++), parent[node]];
    let branch = [length[node], support[node], rivals[node]];
    parent[node] = below;
    while (above !== NONE) {
      const [next, own] = [parent[above], [length[above], support[above], rivals[above]]];
      [parent[above], length[above], support[above], rivals[above]] = [below, ...branch];
      [below, above, branch] = [above, next, own];
    }
    // An old root that had two children now lies within a branch.
    const only = parent.indexOf(old);
    if (only !== parent.lastIndexOf(old)) return;
    if (only !== NONE) {
      [parent[only], length[only]] = [parent[old], length[only] + length[old]];
      if (isNaN(support[only])) support[only] = support[old];
    }
    parent[old] = NONE;
  }

  /**
   * The number that each node takes in a Phylogeny, or NONE if it has dropped out.
   * @param {number} taxa
   */
  places(taxa) {
    const { parent, count } = this;
    const [waiting, leaves, nodes, upward, starts, bySize, used] = this.#scratch.map((it) => it.fill(0));
    for (let node = 0; node < count; node++) if (parent[node] !== NONE) waiting[parent[node]]++;
    let kept = 0;
    for (let taxon = 0; taxon < taxa; taxon++) {
      leaves[taxon] = 1;
      for (let node = taxon; node !== NONE; ) {
        const above = parent[node];
        upward[kept++] = node;
        nodes[node]++;
        if (above === NONE) break;
        leaves[above] += leaves[node];
        nodes[above] += nodes[node];
        node = --waiting[above] ? NONE : above;
      }
    }

    // A counting sort by size, after which each node takes the next room within its parent.
    for (let at = 0; at < kept; at++) starts[leaves[upward[at]] + 1]++;
    for (let size = 1; size <= taxa; size++) starts[size] += starts[size - 1];
    for (let node = 0; node < count; node++) if (nodes[node]) bySize[starts[leaves[node]]++] = node;
    const place = new Int32Array(count).fill(NONE);
    for (let at = 0; at < kept; at++) {
      const node = bySize[at], above = parent[node];
      place[node] = above === NONE ? 0 : 1 + used[above];
      if (above !== NONE) used[above] += nodes[node];
    }
    for (let at = kept - 2; at >= 0; at--) place[upward[at]] += place[parent[upward[at]]];
    return { place, kept };
  }
}

const branchesOf = remembered((/** @type {FlatTree} */ flat) => new Branches(flat));

/** A tree with the root that it came with. */
export const asGiven = remembered((/** @type {FlatTree} */ flat) => new Phylogeny(flat, null));

export class Phylogeny {
  /**
   * @param {FlatTree} flat
   * @param {Outgroup | null} outgroup
   */
  constructor(flat, outgroup) {
    this.flat = flat;
    const branches = branchesOf(flat).restore();
    const [first, last, outside] = outgroup ? [outgroup.first, outgroup.last, outgroup.outside].map((it) => this.#taxon(it)) : [];
    if (first !== undefined && last !== undefined) {
      if (outside !== undefined && first !== last) branches.reroot(outside);
      branches.reroot(branches.ancestor(first, last));
    }
    const taxa = flat.names.length;
    const { place, kept } = branches.places(taxa);
    /** The node of each taxon. */
    this.leaf = place.subarray(0, taxa);
    /** The taxon of each node, or NONE. */
    this.taxon = new Int32Array(kept).fill(NONE);
    this.parent = new Int32Array(kept);
    this.length = new Float64Array(kept);
    this.support = new Float64Array(kept);
    this.rivals = new Int32Array(kept);
    this.#renumber(branches, place);
    this.toScale = this.length.subarray(1).some((length) => length > 0);
    this.depth = new Float64Array(kept);
    /** The depth of each node's deepest leaf. */
    this.reach = new Float64Array(kept);
    /** The number of each node's leaves. */
    this.size = new Int32Array(kept);
    /** The first node after each one's descendants. */
    this.end = new Int32Array(kept);
    /** The taxa from top to bottom, and where each node's begin among them. */
    this.order = new Int32Array(taxa);
    this.start = new Int32Array(kept);
    this.#measure();
  }

  /**
   * @param {Branches} branches
   * @param {Int32Array} place
   */
  #renumber(branches, place) {
    const { taxon, parent, length, support, rivals, leaf } = this;
    for (let old = 0; old < place.length; old++) {
      const node = place[old];
      if (node === NONE) continue;
      if (old < leaf.length) taxon[node] = old;
      parent[node] = node ? place[branches.parent[old]] : NONE;
      length[node] = branches.length[old];
      support[node] = branches.support[old];
      rivals[node] = branches.rivals[old];
    }
  }

  #measure() {
    const { parent, length, depth, reach, size, end, toScale, taxon, order, start } = this;
    for (let node = 0, leaves = 0; node < parent.length; node++) {
      start[node] = leaves;
      if (taxon[node] !== NONE) order[leaves++] = taxon[node];
    }
    for (let node = 1; node < parent.length; node++) {
      reach[node] = depth[node] = depth[parent[node]] + (toScale ? Math.max(0, length[node] || 0) : 1);
    }
    for (let node = parent.length - 1; node >= 0; node--) {
      const above = parent[node];
      size[node] ||= 1;
      end[node] ||= node + 1;
      if (above === NONE) break;
      size[above] += size[node];
      end[above] ||= end[node];
      reach[above] = Math.max(reach[above], reach[node]);
    }
  }

  /** @param {string} name */
  #taxon(name) {
    return taxaByName(this.flat).get(name);
  }

  /**
   * Whether a node is another, or lies below it.
   * @param {number} clade
   * @param {number} node
   */
  holds(clade, node) {
    return clade <= node && node < this.end[clade];
  }

  /** @param {number} node */
  children(node) {
    const children = [];
    for (let child = node + 1; child < this.end[node]; child = this.end[child]) children.push(child);
    return children;
  }

  /**
   * The node of a landmark, or NONE if one of its members has left.
   * @param {Landmark | null} landmark
   */
  find(landmark) {
    const [first, last] = landmark ? [this.#taxon(landmark.first), this.#taxon(landmark.last)] : [];
    if (first === undefined || last === undefined) return NONE;
    let node = this.leaf[first];
    while (!this.holds(node, this.leaf[last])) node = this.parent[node];
    return node;
  }

  /**
   * The name of the first leaf at or after a node, going round at the end.
   * @param {number} node
   */
  name(node) {
    return this.flat.names[this.order[this.start[node] ?? 0]];
  }

  /**
   * @param {number} node
   * @returns {Outgroup}
   */
  landmark(node) {
    return { first: this.name(node), last: this.name(this.end[node] - 1), outside: this.name(this.end[node]) };
  }

  /**
   * The taxa below a node, from top to bottom.
   * @param {number} node
   */
  taxa(node) {
    return this.order.subarray(this.start[node], this.start[node] + this.size[node]);
  }

  /** @param {number} node */
  members(node) {
    return Array.from(this.taxa(node), (taxon) => this.flat.names[taxon]);
  }

  /**
   * The methods whose trees lack the branch above a node.
   * @param {number} node
   * @param {string[]} methods Those of the report's trees.
   */
  lacking(node, methods) {
    return methods.filter((_, tree) => this.rivals[node] & (1 << tree));
  }

  /**
   * For each node, the value that all of its leaves share, or NONE.
   * @param {Int32Array} ofTaxa
   */
  shared(ofTaxa) {
    const { parent, taxon, end } = this;
    const values = new Int32Array(parent.length);
    for (let node = parent.length - 1; node >= 0; node--) {
      const above = parent[node];
      if (taxon[node] !== NONE) values[node] = ofTaxa[taxon[node]];
      if (above !== NONE) values[above] = end[node] === end[above] || values[above] === values[node] ? values[node] : NONE;
    }
    return values;
  }

  /**
   * For each node, whether any of its leaves is marked.
   * @param {Uint8Array} ofTaxa
   */
  any(ofTaxa) {
    const marks = new Uint8Array(this.parent.length);
    for (let taxon = 0; taxon < ofTaxa.length; taxon++) {
      if (!ofTaxa[taxon]) continue;
      for (let node = this.leaf[taxon]; node !== NONE && !marks[node]; node = this.parent[node]) marks[node] = 1;
    }
    return marks;
  }

  /**
   * The leaves that are nearest to one along the branches, each with its distance.
   * @param {number} leaf
   * @param {number} count
   */
  nearest(leaf, count) {
    const { depth, end, parent, taxon } = this;
    /** @type {{node: number, distance: number}[]} */
    const best = [];
    const bound = () => best[count - 1]?.distance ?? Infinity;
    for (let seen = leaf, fork = parent[leaf]; fork !== NONE && depth[leaf] - depth[fork] < bound(); seen = fork, fork = parent[fork]) {
      for (let node = fork + 1; node < end[fork]; ) {
        const distance = depth[leaf] + depth[node] - 2 * depth[fork];
        const passed = node === seen || distance >= bound();
        if (!passed && taxon[node] !== NONE) {
          best.push({ node, distance });
          best.sort((a, b) => a.distance - b.distance).splice(count);
        }
        node = passed ? end[node] : node + 1;
      }
    }
    return best;
  }
}
