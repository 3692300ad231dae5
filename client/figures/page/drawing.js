// Drawing the rows of a tree that are in view, so that the cost follows the window's size.

import { FONT, counted, figure, remembered, roundDown, shorten, svg, textWidth } from "./dom.js";
import { NONE } from "./tree.js";

/** @import { Rows } from "./rows.js" */
/** @import { Column, FlatTree, Look } from "./types.js" */

/**
 * @typedef {object} Scene What is drawn, at any size.
 * @property {Rows} rows
 * @property {Look} look
 * @property {number | null} sites What turns a length into SNPs, where that is known.
 * @property {Paint | null} paint The colours of branches and names.
 * @property {Paint[]} strips
 * @property {Map<number, string>} labelled The clades that have a label.
 */

/** @typedef {{column: Column, colours: Int32Array}} Paint For each node, its number in the column's palette. */

/**
 * @typedef {object} Emphasis
 * @property {number} selected
 * @property {Uint8Array | null} found For each node, whether it holds a match.
 * @property {Uint8Array | null} fresh For each node, whether it holds a newcomer.
 * @property {number} rival The bit of the tree whose conflicts are marked.
 */

/** @typedef {{step: number, top: number, height: number}} View Pixels from row to row, and the part in view. */

/** The step from row to row, in pixels, at which names and support are drawn at full size. */
export const ROOMY = 20;
const NAME_SIZE = 12.5;
/** Rows closer than this have no room for names. */
const CROWDED = 9;
const INSET = 16;
/** Room below the last row for the scale bar. */
const FOOT = 30;
const STRIP = 16;
/** Room at the right for the mark of a newcomer. */
const BADGE = 34;
const INK = "#22292f";
const FAINT = "#626c77";
const FRESH = "#c2185b";

const nameWidths = remembered((/** @type {FlatTree} */ { names, labels }) => {
  return new Float32Array(names.map((name, taxon) => NAME_SIZE * textWidth(labels ? labels[taxon].join("") : name)));
});

/** @param {number} step */
function nameSize(step) {
  return step < CROWDED ? NAME_SIZE : Math.min(NAME_SIZE, 0.9 * step);
}

/** @param {number} pixels */
function tenths(pixels) {
  return Math.round(10 * pixels) / 10;
}

/**
 * A length along branches, in words.
 * @param {number} length
 * @param {number | null} sites
 */
export function lengthText(length, sites) {
  return sites ? counted(Math.round(length * sites), "SNP") : figure(length);
}

/** Paths by their colour. Level lines that touch on one row of pixels become one. */
class Strokes {
  /** @type {Map<string, string>} */ paths = new Map();
  #y = NaN;
  #left = 0;
  #right = 0;
  #colour = INK;

  /**
   * @param {string} colour
   * @param {string} path
   */
  add(colour, path) {
    this.paths.set(colour, (this.paths.get(colour) ?? "") + path);
  }

  /**
   * @param {string} colour
   * @param {number} left
   * @param {number} right
   * @param {number} y
   */
  level(colour, left, right, y) {
    if (Math.abs(y - this.#y) < 1 && left <= this.#right + 1 && right >= this.#left - 1) {
      this.#left = Math.min(this.#left, left);
      this.#right = Math.max(this.#right, right);
      return;
    }
    if (!isNaN(this.#y)) this.add(this.#colour, `M${tenths(this.#left)} ${tenths(this.#y)}H${tenths(this.#right)}`);
    [this.#colour, this.#left, this.#right, this.#y] = [colour, left, right, y];
  }

  /** @param {Record<string, string | number>} attributes */
  element(attributes) {
    this.level(INK, 0, 0, NaN);
    return svg("g", { fill: "none", ...attributes }, ...[...this.paths].map(([stroke, d]) => svg("path", { d, stroke })));
  }
}

/** The geometry of a scene at one width. */
export class Drawing {
  /**
   * @param {Scene} scene
   * @param {number} width
   */
  constructor(scene, width) {
    const { rows, rows: { tree, top, tips }, strips, labelled, look } = scene;
    this.scene = scene;
    this.rows = rows;
    this.width = width;
    this.origin = tree.depth[top];
    this.extent = tree.reach[top] - this.origin;
    const labels = Math.max(0, ...[...new Set(labelled.values())].map((it) => 14 + NAME_SIZE * textWidth(it)));
    /** Where the strips begin, and the names must end. */
    this.edge = Math.max(width - BADGE - labels - strips.length * STRIP, 100 + INSET);
    const room = this.edge - INSET - 12;
    this.longest = Math.floor(room / 11);
    this.scale = room / (this.extent || 1);
    const widths = nameWidths(tree.flat);
    for (let row = 0; row < tips.length && !look.hide_names; row++) {
      const taxon = tree.taxon[tips[row]];
      const name = taxon === NONE ? this.#nameWidth(tips[row]) : widths[taxon];
      const reach = look.align_tips ? this.extent : tree.reach[tips[row]] - this.origin;
      this.scale = Math.min(this.scale, Math.max(room - name, room / 5) / reach);
    }
  }

  /** @param {number} depth */
  x(depth) {
    return INSET + (depth - this.origin) * this.scale;
  }

  /**
   * @param {number} row
   * @param {number} step
   */
  y(row, step) {
    return INSET + row * step;
  }

  /** @param {number} step */
  height(step) {
    return this.y(this.rows.tips.length - 1, step) + INSET + FOOT;
  }

  /**
   * The step at which the whole tree is this high.
   * @param {number} height
   */
  stepToFit(height) {
    return (height - 2 * INSET - FOOT - 1) / Math.max(1, this.rows.tips.length - 1);
  }

  /**
   * What is written at a tip: pieces that are upright and italic by turns.
   * @param {number} tip
   */
  #name(tip) {
    const { tree, folded } = this.rows;
    const [taxon, label] = [tree.taxon[tip], folded.get(tip)];
    if (taxon !== NONE) return (tree.flat.labels?.[taxon] ?? [tree.name(tip)]).map((it) => shorten(it, this.longest));
    const size = tree.size[tip];
    return [label ? `${label} (${figure(size)})` : `${shorten(tree.name(tip), this.longest)} and ${figure(size - 1)} more`];
  }

  /** @param {number} tip */
  #nameWidth(tip) {
    return this.scene.look.hide_names ? 0 : NAME_SIZE * textWidth(this.#name(tip).join(""));
  }

  /** @param {number} tip */
  #nameStart(tip) {
    return 6 + this.x(this.rows.tree.reach[this.scene.look.align_tips ? this.rows.top : tip]);
  }

  /** @param {number} node */
  #branchStart(node) {
    const { tree, top } = this.rows;
    return node === top ? INSET - 5 : this.x(tree.depth[tree.parent[node]]);
  }

  /**
   * @param {number} node
   * @param {0 | 1} shade 1 for text and thin lines.
   */
  #colour(node, shade) {
    const { paint } = this.scene;
    return paint && paint.colours[node] !== NONE ? paint.column.palette[paint.colours[node]][shade] : INK;
  }

  /**
   * Visits the nodes in view, but not those within a clade that is under a pixel high.
   * @param {View} view
   * @param {(node: number, whole: boolean) => void} visit
   */
  #walk({ step, top, height }, visit) {
    const { tree: { end }, top: root, first, last, isTip } = this.rows;
    const [from, to] = [(top - INSET - ROOMY) / step, (top + height - INSET + ROOMY) / step];
    for (let node = root; node < end[root] && first[node] <= to; ) {
      const whole = isTip[node] === 1 || (last[node] - first[node] + 1) * step < 1;
      if (last[node] >= from) visit(node, whole);
      node = whole || last[node] < from ? end[node] : node + 1;
    }
  }

  /**
   * The node whose branch or name is nearest to a point of the view, if any is near.
   * @param {number} x
   * @param {number} y
   * @param {View} view
   */
  nodeAt(x, y, view) {
    const { tree, row, isTip } = this.rows;
    let [nearest, least] = [NONE, 12];
    this.#walk({ step: view.step, top: view.top + y, height: 0 }, (node, whole) => {
      const named = isTip[node] && view.step >= CROWDED;
      const right = named ? this.#nameStart(node) + this.#nameWidth(node) : this.x((whole ? tree.reach : tree.depth)[node]) + 6;
      const distance = Math.hypot(Math.max(this.#branchStart(node) - x, x - right, 0), this.y(row[node], view.step) - view.top - y);
      if (distance < least) [nearest, least] = [node, distance];
    });
    return nearest;
  }

  /**
   * @param {View} view
   * @param {Emphasis} emphasis
   */
  picture(view, emphasis) {
    const [{ width }, { height }] = [this, view];
    /** @type {(row: number) => number} */
    const y = (row) => this.y(row, view.step) - view.top;
    return svg(
      "svg",
      { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT },
      svg("rect", { width, height, fill: "#fff" }),
      this.#highlights(view, y, emphasis),
      this.#branches(view, y),
      this.#support(view, y),
      this.#names(view, y, emphasis),
      this.#strips(view, y),
      this.#cladeLabels(view, y),
      this.#scaleBar(height),
    );
  }

  /**
   * @param {View} view
   * @param {(row: number) => number} y
   */
  #branches(view, y) {
    const { tree: { depth, reach, taxon }, row, isTip, lastChild } = this.rows;
    const [strokes, shapes] = [new Strokes(), svg("g")];
    const inView = (/** @type {number} */ row) => tenths(Math.min(Math.max(y(row), -ROOMY), view.height + ROOMY));
    this.#walk(view, (node, whole) => {
      const x = this.x(depth[node]), middle = y(row[node]), colour = this.#colour(node, 1);
      const folded = isTip[node] && taxon[node] === NONE;
      if (Math.abs(middle - view.height / 2) < view.height) {
        strokes.level(colour, this.#branchStart(node), whole && !folded ? this.x(reach[node]) : x, middle);
      }
      if (folded) {
        const half = Math.max(2, 0.4 * view.step);
        const d = `M${x} ${middle}L${this.x(reach[node])} ${middle - half}v${2 * half}z`;
        shapes.append(svg("path", { class: "fold", d, fill: this.#colour(node, 0), "fill-opacity": 0.45 }));
      } else if (!whole && (row[lastChild[node]] - row[node + 1]) * view.step > 0.5) {
        strokes.add(colour, `M${tenths(x)} ${inView(row[node + 1])}V${inView(row[lastChild[node]])}`);
      } else if (isTip[node] && colour !== INK && view.step >= 4) {
        shapes.append(svg("circle", { cx: tenths(x), cy: tenths(middle), r: Math.min(3.5, view.step / 2), fill: this.#colour(node, 0) }));
      }
    });
    return svg("g", {}, strokes.element({ "stroke-width": view.step < 4 ? 0.7 : 1.3, "stroke-linecap": "square" }), shapes);
  }

  /**
   * @param {View} view
   * @param {(row: number) => number} y
   * @param {Emphasis} emphasis
   */
  #highlights(view, y, { selected, found, rival }) {
    const [{ tree, row, first, last, isTip }, { step }] = [this.rows, view];
    const layer = svg("g", { "stroke-linecap": "round" });
    const [matches, conflicts, chosen] = [new Strokes(), new Strokes(), new Strokes()];
    /** @type {(strokes: Strokes, colour: string, node: number) => void} */
    const branch = (strokes, colour, node) => strokes.level(colour, this.#branchStart(node), this.x(tree.depth[node]), y(row[node]));
    if (selected !== NONE) {
      const [x, top] = [this.x(tree.depth[selected]) - 4, Math.max(y(first[selected] - 0.5) - 1, -ROOMY)];
      const height = Math.max(0, Math.min(y(last[selected] + 0.5) + 1, view.height + ROOMY) - top);
      layer.append(svg("rect", { x, y: top, width: this.width - x - 6, height, rx: 4, fill: "#e6f0fa" }));
      branch(chosen, "#7db3e8", selected);
    }
    if (found || rival) {
      this.#walk(view, (node, whole) => {
        if (tree.rivals[node] & rival) branch(conflicts, "#f7a8a0", node);
        if (!whole || !found?.[node]) return;
        const start = this.#nameStart(node) + 3;
        const end = isTip[node] && step >= CROWDED ? start - 6 + (this.#nameWidth(node) * nameSize(step)) / NAME_SIZE : this.edge - 8;
        matches.level("#ffe680", start, Math.max(start, end), y(row[node]));
      });
    }
    const widths = [Math.min(step + 2, 17), Math.min(step + 2, 7), 7];
    layer.append(...[matches, conflicts, chosen].map((strokes, at) => strokes.element({ "stroke-width": widths[at] })));
    return layer;
  }

  /**
   * @param {View} view
   * @param {(row: number) => number} y
   */
  #support(view, y) {
    const [{ tree, row, top }, { show_support: marks, min_support: least }] = [this.rows, this.scene.look];
    const layer = svg("g", { class: "supports", "font-size": 9, fill: marks === "dots" ? INK : FAINT });
    if (marks === "none" || view.step < (marks === "dots" ? CROWDED : ROOMY)) return layer;
    this.#walk(view, (node, whole) => {
      const x = tenths(this.x(tree.depth[node])), middle = tenths(y(row[node]));
      if (whole || node === top || !(tree.support[node] >= least) || middle < -ROOMY || middle > view.height + ROOMY) return;
      // Above its branch where that is long enough, and else beside the node.
      const place = x - this.#branchStart(node) > 20 ? { x: x - 3, y: middle - 3, "text-anchor": "end" } : { x: x + 2, y: middle + 3, "text-anchor": "start" };
      layer.append(marks === "dots" ? svg("circle", { cx: x, cy: middle, r: 2.5 }) : svg("text", place, tree.support[node].toFixed(0)));
    });
    return layer;
  }

  /**
   * Names where they fit, and the marks of newcomers. Where rows are too close, only the names of
   * newcomers and matches, at the edge.
   * @param {View} view
   * @param {(row: number) => number} y
   * @param {Emphasis} emphasis
   */
  #names(view, y, { found, fresh }) {
    const [{ tree, row }, { look }, size] = [this.rows, this.scene, nameSize(view.step)];
    const names = svg("g", { class: "names", "font-size": size });
    const badges = svg("g", { class: "fresh", fill: FRESH, "font-size": 10, "font-weight": "bold" });
    const leaders = new Strokes();
    const halo = { stroke: "#fff", "stroke-width": 5, "paint-order": "stroke", "stroke-linejoin": "round" };
    /** @type {(node: number, place: Record<string, string | number>) => void} */
    const write = (node, place) => {
      const pieces = this.#name(node).map((it, at) => (at % 2 ? svg("tspan", { "font-style": "italic" }, it) : it));
      names.append(svg("text", { y: tenths(y(row[node]) + size / 3), fill: this.#colour(node, 1), ...place }, ...pieces));
    };
    let [freeForName, freeForBadge] = [-Infinity, -Infinity];
    this.#walk(view, (node, whole) => {
      if (!whole) return;
      const middle = y(row[node]), marks = found?.[node] ? found : fresh?.[node] ? fresh : null;
      if (view.step >= CROWDED && !look.hide_names) {
        write(node, { x: tenths(this.#nameStart(node)) });
        if (look.align_tips) leaders.level("#b4bac1", this.x(tree.reach[node]) + 6, this.#nameStart(node), middle);
      } else if (marks && middle >= freeForName) {
        let tip = node;
        while (!(marks[tip] && this.rows.isTip[tip])) tip++;
        write(tip, { ...halo, x: this.edge - 8, "text-anchor": "end" });
        freeForName = middle + size + 2;
      }
      if (!fresh?.[node]) return;
      const start = view.step >= CROWDED ? this.#nameStart(node) + (this.#nameWidth(node) * size) / NAME_SIZE : this.x(tree.reach[node]);
      if (middle < freeForBadge) return;
      leaders.level(FRESH, start + 6, this.edge - 4, middle);
      badges.append(svg("text", { x: this.width - BADGE + 6, y: tenths(middle + 3.5) }, "new"));
      freeForBadge = middle + CROWDED;
    });
    return svg("g", {}, leaders.element({ "stroke-dasharray": "1 3" }), names, badges);
  }

  /**
   * @param {View} view
   * @param {(row: number) => number} y
   */
  #strips({ step, top, height }, y) {
    const { tips } = this.rows;
    const from = Math.max(0, Math.floor((top - INSET) / step));
    const to = Math.min(tips.length, Math.ceil((top + height) / step) + 1);
    // Where rows are thinner than a pixel, one of them stands for its neighbours.
    const stride = Math.ceil(1 / step);
    const cells = new Strokes();
    this.scene.strips.forEach(({ column, colours }, place) => {
      for (let row = from; row < to; ) {
        const [start, colour] = [row, colours[tips[row]]];
        while (row < to && colours[tips[row]] === colour) row += stride;
        const path = `M${this.edge + (place + 0.5) * STRIP} ${tenths(y(start - 0.5))}V${tenths(y(Math.min(row, to) - 0.5))}`;
        if (colour !== NONE) cells.add(column.palette[colour][0], path);
      }
    });
    return cells.element({ class: "strips", "stroke-width": STRIP - 2 });
  }

  /**
   * @param {View} view
   * @param {(row: number) => number} y
   */
  #cladeLabels({ height }, y) {
    const [{ first, last }, x] = [this.rows, this.edge + this.scene.strips.length * STRIP + 4];
    const layer = svg("g", { class: "clades", "font-size": NAME_SIZE, fill: INK });
    /** @type {number[]} */
    const taken = [];
    for (const [node, label] of this.scene.labelled) {
      const [top, bottom] = [Math.max(y(first[node] - 0.35), 0), Math.min(y(last[node] + 0.35), height)];
      const middle = (top + bottom) / 2;
      if (first[node] === NONE || top >= bottom || taken.some((other) => Math.abs(other - middle) < NAME_SIZE)) continue;
      taken.push(middle);
      layer.append(svg("rect", { x, y: top, width: 2, height: bottom - top }), svg("text", { x: x + 7, y: middle + NAME_SIZE / 3 }, label));
    }
    return layer;
  }

  /** @param {number} bottom */
  #scaleBar(bottom) {
    const { sites, look } = this.scene;
    if (!this.rows.tree.toScale || this.extent === 0) return "";
    const length = sites ? roundDown(Math.max(1, (this.extent * sites) / 5)) / sites : roundDown(this.extent / 5);
    const label = sites ? lengthText(length, sites) : `${figure(length)} ${look.unit}`.trim();
    const [end, y] = [tenths(INSET + length * this.scale), bottom - FOOT / 2];
    return svg(
      "g",
      { class: "scale" },
      svg("rect", { y: y - 11, width: end + 14 + 11 * textWidth(label), height: FOOT, fill: "#fff", opacity: 0.9 }),
      svg("path", { d: `M${INSET} ${y - 3}v6m0 -3H${end}m0 -3v6`, stroke: INK }),
      svg("text", { x: end + 7, y: y + 4, "font-size": 11, fill: INK }, label),
    );
  }
}
