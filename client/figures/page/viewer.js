// The tree with its controls. It keeps the reader's choices when a new report arrives.

import { button, counted, download, figure, html, menu, offer, remembered } from "./dom.js";
import { lengthText } from "./drawing.js";
import { Stepper } from "./history.js";
import { Metadata, legend } from "./metadata.js";
import { arrivedAfter, newcomerTable, novelties } from "./newcomers.js";
import { Rows } from "./rows.js";
import { alignmentText, namesText, newickText, tableText } from "./saving.js";
import { complaint } from "./server.js";
import { Timeline } from "./timeline.js";
import { NONE, Phylogeny, asGiven } from "./tree.js";
import { Viewport } from "./viewport.js";

/** @import { Scene } from "./drawing.js" */
/** @import { Past } from "./history.js" */
/** @import { Outgroup } from "./tree.js" */
/** @import { Column, Landmark, Report } from "./types.js" */

/**
 * A change runs the step that it bears on, which runs those after it: `#root`, `#arrange`, `#mark`
 * and `#paint`.
 */
export class Viewer {
  #search = html("input", { id: "search", type: "search", placeholder: "Find a genome" });
  #count = html("span", { id: "found", class: "note" });
  #method = html("select", { id: "method" });
  #rival = html("select", { id: "rival" });
  #column = html("select", { id: "colour" });
  #novelty = html("select", { id: "new" });
  #lineage = html("select", { id: "lineage" });
  #legend = html("div");
  #details = html("span", { id: "details" });
  #reroot = button("Reroot here", () => this.#rerootAtSelection(), { id: "reroot" });
  #fold = button("Collapse", () => this.#foldSelection(), { id: "collapse" });
  #open = button("Open", () => this.#openAt(this.#selection), { id: "open", title: "Show this clade alone, at its own scale" });
  #close = button("Whole tree", () => this.#openAt(null), { id: "whole" });
  #saveLabel = html("span");
  #timeline = new Timeline(() => this.#mark());
  #stepper = new Stepper((past) => {
    this.#past = past;
    this.#root();
  });
  #viewport = new Viewport({
    select: (node) => this.#select(node),
    fold: () => this.#foldSelection(),
    describe: (node) => this.#describe(node),
  });
  /** A section of its own, which is hidden while there are none. */
  newcomers = html("section", { id: "newcomers" });

  /** @type {Outgroup | null} */ #outgroup = null;
  /** @type {Landmark | null} */ #selection = null;
  /** @type {Landmark | null} */ #opened;
  /** @type {Landmark[]} */ #folded;
  /** @type {Past | null} */ #past = null;
  #live;
  #report;
  #novelties;

  // What the steps have made.
  #metadata;
  #tree;
  /** @type {(column: Column) => Int32Array} */ #colours = () => new Int32Array();
  /** @type {Int32Array | null} For each node, the lineage that holds all of its leaves. */ #lineages = null;
  /** @type {Scene} */ #scene;
  /** @type {Uint8Array | null} */ #found = null;
  /** @type {Uint8Array | null} */ #fresh = null;

  /**
   * @param {Report} report It must have a tree.
   * @param {boolean} live Whether a server stands behind the page.
   */
  constructor(report, live) {
    const zoom = html(
      "span",
      { class: "joined" },
      button("−", () => this.#viewport.zoomBy(1 / 1.6), { "aria-label": "Zoom out" }),
      button("+", () => this.#viewport.zoomBy(1.6), { id: "zoom-in", "aria-label": "Zoom in" }),
      button("Fit", () => this.#viewport.zoomBy(0), { id: "fit" }),
    );
    const menus = [
      menu("Method", this.#method, () => this.#root()),
      menu("Mark conflicts with", this.#rival, () => this.#paint()),
      menu("Colour by", this.#column, () => this.#arrange()),
      menu("New", this.#novelty, () => this.#root()),
      menu("Open", this.#lineage, () => this.#openAt(this.#metadata.cladeOf(this.#tree, this.#lineage.selectedIndex - 1))),
    ];
    const reset = button("Reset", () => this.#reset(), { id: "reset" });
    const shaping = html("span", { class: "joined" }, this.#open, this.#reroot, this.#fold);
    this.element = html(
      "div",
      { class: "viewer" },
      html("div", { class: "bar" }, this.#search, this.#count, ...menus, this.#close, zoom, reset),
      this.#legend,
      this.#viewport.element,
      html("div", { class: "bar" }, this.#details, shaping, this.#saveLabel, this.#savers(live)),
      this.#stepper.element,
      this.#timeline.element,
    );
    this.#search.addEventListener("focus", () => this.#metadata.prepareSearch());
    this.#search.addEventListener("input", () => this.#searchAnew());
    this.#search.addEventListener("keydown", (event) => event.key === "Enter" && this.#nextMatch(event.shiftKey ? -1 : 1));

    this.#live = live;
    this.#report = report;
    this.#novelties = novelties(report);
    this.#opened = report.look.subtree;
    this.#folded = report.look.collapse;
    this.#metadata = new Metadata(report, report.trees[0]);
    this.#tree = asGiven(report.trees[0]);
    this.#scene = { rows: new Rows(this.#tree, this.#tree.leaf[0], new Map()), look: report.look, sites: null, paint: null, strips: [], labelled: new Map() };
  }

  /** @param {Report} report It must have a tree. */
  show(report) {
    const differs = (/** @type {"subtree" | "collapse"} */ key) => JSON.stringify(report.look[key]) !== JSON.stringify(this.#report.look[key]);
    if (differs("subtree")) this.#opened = report.look.subtree;
    if (differs("collapse")) this.#folded = report.look.collapse;
    [this.#report, this.#novelties] = [report, novelties(report)];
    const methods = report.trees.map((tree) => tree.method);
    offer(this.#method, methods);
    offer(this.#rival, methods.length > 1 ? ["none", ...methods] : []);
    offer(this.#column, [...report.columns.map(({ title }) => title), "none"], report.look.colour_by);
    offer(this.#novelty, [...this.#novelties.choices.keys()], this.#novelties.usual);
    offer(this.#lineage, report.genomes.lineages.some((it) => it !== 0) ? ["a lineage…", ...report.lineages.map(({ name }) => name)] : []);
    this.#timeline.offer(report.columns);
    this.#stepper.offer(this.#live ? report.changes : []);
    this.#root();
  }

  /**
   * Selects a group of the report's own tree, and brings it into view.
   * @param {Landmark} landmark
   */
  visit(landmark) {
    this.#method.selectedIndex = 0;
    [this.#selection, this.#folded] = [landmark, []];
    // Under another root, the group may not be a clade.
    if (landmark.first !== landmark.last) this.#outgroup = null;
    if (!this.#tree.holds(this.#scene.rows.top, this.#tree.find(landmark))) this.#opened = null;
    this.#root();
    this.#viewport.reveal(this.#selected, true);
    this.element.scrollIntoView({ block: "center" });
  }

  /** @param {boolean} live */
  #savers(live) {
    /** @type {[string, string, (clade: number) => string | Promise<Blob>][]} */
    const kinds = [
      ["Names", "names.txt", (clade) => namesText(this.#tree, clade)],
      ["Table", "table.tsv", (clade) => tableText(this.#tree, clade, this.#metadata)],
      ["Newick", "tree.nwk", (clade) => newickText(this.#tree, clade)],
      ["SVG", "tree.svg", (clade) => this.#viewport.svg({ ...this.#scene, rows: new Rows(this.#tree, clade, this.#scene.rows.folded) })],
    ];
    if (live) kinds.push(["Alignment", "alignment.fasta", (clade) => alignmentText(this.#tree, clade)]);
    const buttons = kinds.map(([label, file, make]) => {
      const save = async () => {
        try {
          download(file, await make(this.#subject));
        } catch (error) {
          this.#details.textContent = complaint(error);
        }
      };
      return button(label, save, { id: `save-${label.toLowerCase()}` });
    });
    return html("span", { class: "joined" }, ...buttons);
  }

  /** The selected clade, or the folded one that hides it. */
  get #selected() {
    return this.#scene.rows.standIn(this.#tree.find(this.#selection));
  }

  /** What is saved and counted by date: the selected clade, or else all that is shown. */
  get #subject() {
    const selected = this.#selected;
    return selected === NONE || this.#tree.size[selected] === 1 ? this.#scene.rows.top : selected;
  }

  /** @param {number} node */
  #sitesBelow(node) {
    return this.#metadata.sites(this.#lineages?.[node] ?? NONE);
  }

  #root() {
    const flat = this.#past?.tree ?? this.#report.trees[this.#method.selectedIndex];
    if (this.#metadata.flat !== flat || this.#metadata.report !== this.#report) this.#metadata = new Metadata(this.#report, flat);
    const [metadata, tree] = [this.#metadata, (this.#tree = this.#outgroup ? new Phylogeny(flat, this.#outgroup) : asGiven(flat))];
    this.#colours = remembered((column) => tree.shared(metadata.colours(column)));
    this.#lineages = this.#report.lineages.length ? tree.shared(metadata.lineage) : null;

    const fresh = arrivedAfter(metadata, this.#past?.since ?? this.#novelties.choices.get(this.#novelty.value) ?? Infinity);
    this.#fresh = fresh && tree.any(fresh);
    this.newcomers.hidden = !fresh;
    this.newcomers.replaceChildren(...(fresh ? newcomerTable(tree, metadata, fresh, (it) => this.visit(it)) : []));
    this.#arrange();
  }

  #arrange() {
    const [tree, { look }] = [this.#tree, this.#report];
    const painted = (/** @type {string} */ title) => {
      const column = this.#metadata.column(title);
      return column ? [{ column, colours: this.#colours(column) }] : [];
    };
    /** @type {(landmarks: Landmark[]) => Map<number, string>} */
    const byNode = (landmarks) => new Map(landmarks.flatMap((it) => (tree.find(it) === NONE ? [] : [[tree.find(it), it.label ?? ""]])));
    const rows = new Rows(tree, Math.max(0, tree.find(this.#opened)), byNode(this.#folded));
    const [paint, strips] = [painted(this.#column.value), look.strips.flatMap(painted)];
    this.#scene = { rows, look, sites: this.#sitesBelow(rows.top), paint: paint[0] ?? null, strips, labelled: byNode(look.label_clades) };
    const keys = new Map([...paint, ...strips].map(({ column: { key } }) => [key.title, key]));
    this.#legend.replaceChildren(...[...keys.values()].map(legend));
    this.#lineage.selectedIndex = 1 + (this.#lineages?.[rows.top] ?? NONE);
    this.#close.hidden = rows.top === 0;
    this.#viewport.show(this.#scene);
    this.#mark();
  }

  /** Marks the genomes that match the search and lie in the chosen period. */
  #mark() {
    const [matching, dated] = [this.#metadata.search(this.#search.value), this.#timeline.marks(this.#metadata)];
    const marks = matching && dated ? matching.map((mark, taxon) => mark & dated[taxon]) : (matching ?? dated);
    this.#found = marks && this.#tree.any(marks);
    const taxa = this.#tree.taxa(this.#scene.rows.top);
    let count = 0;
    for (let at = 0; marks && at < taxa.length; at++) count += marks[taxa[at]];
    this.#count.textContent = marks ? `${figure(count)} found` : "";
    this.#paint();
  }

  #paint() {
    const [selected, subject, { rows, paint }] = [this.#selected, this.#subject, this.#scene];
    const hint = "Click a branch or a name to select it. Ctrl and the wheel zoom.";
    this.#details.textContent = this.#details.title = selected === NONE ? hint : this.#describe(selected);
    this.#reroot.disabled = selected === NONE || selected === 0;
    this.#fold.disabled = this.#open.disabled = subject === rows.top;
    this.#fold.textContent = rows.folded.has(selected) ? "Expand" : "Collapse";
    this.#saveLabel.textContent = `Save ${counted(this.#tree.size[subject], "genome")}`;
    this.#timeline.draw(this.#metadata, this.#tree.taxa(subject), paint?.column);
    const rival = this.#rival.selectedIndex > 0 ? 1 << (this.#rival.selectedIndex - 1) : 0;
    this.#viewport.paint({ selected, found: this.#found, fresh: this.#fresh, rival });
  }

  /** @param {number} node */
  #select(node) {
    this.#selection = node === NONE ? null : this.#tree.landmark(node);
    this.#paint();
  }

  #searchAnew() {
    this.#selection = null;
    this.#mark();
    this.#nextMatch(1);
  }

  /** @param {1 | -1} direction */
  #nextMatch(direction) {
    const [{ tips, first }, found, selected] = [this.#scene.rows, this.#found, this.#selected];
    let row = selected === NONE ? (direction > 0 ? -1 : 0) : first[selected];
    for (let left = found ? tips.length : 0; left > 0; left--) {
      row = (row + direction + tips.length) % tips.length;
      if (!found?.[tips[row]]) continue;
      this.#select(tips[row]);
      return this.#viewport.reveal(tips[row], true);
    }
  }

  /** @param {number} node */
  #describe(node) {
    const [tree, { paint }] = [this.#tree, this.#scene];
    const [size, length, support] = [tree.size[node], tree.length[node], tree.support[node]];
    const rivals = tree.lacking(node, this.#report.trees.map(({ method }) => method));
    const cells = size > 1 ? [] : this.#report.columns.map((it) => [it.title, this.#metadata.value(it, tree.taxon[node])]);
    const key = paint?.column.key;
    const shared = size > 1 && key && "swatches" in key && key.swatches.find(([, it]) => it === paint.column.palette[paint.colours[node]]?.[0]);
    const facts = [
      size === 1 ? tree.name(node) : counted(size, "genome"),
      shared && shared[0],
      ...cells.map(([title, value]) => value && `${title}: ${value}`),
      !isNaN(length) && `branch ${lengthText(length, this.#sitesBelow(tree.parent[node]))}`,
      !isNaN(support) && `support ${support.toFixed(0)}%`,
      rivals.length > 0 && `not in ${rivals.join(", ")}`,
    ];
    return facts.filter(Boolean).join(" · ");
  }

  #rerootAtSelection() {
    [this.#outgroup, this.#opened] = [this.#tree.landmark(this.#selected), null];
    this.#root();
    this.#viewport.reveal(this.#selected, false);
  }

  #foldSelection() {
    if (this.#fold.disabled) return;
    const selected = this.#selected;
    const others = this.#folded.filter((landmark) => this.#tree.find(landmark) !== selected);
    this.#folded = others.length < this.#folded.length ? others : [...others, this.#tree.landmark(selected)];
    this.#arrange();
    this.#viewport.reveal(selected, false);
  }

  /** @param {Landmark | null} clade */
  #openAt(clade) {
    [this.#selection, this.#opened] = [clade ? null : this.#opened, clade];
    this.#viewport.rewind();
    this.#arrange();
    this.#viewport.reveal(this.#selected, false);
  }

  #reset() {
    [this.#outgroup, this.#selection, this.#search.value] = [null, null, ""];
    [this.#opened, this.#folded] = [this.#report.look.subtree, this.#report.look.collapse];
    this.#timeline.forget();
    this.#root();
  }
}
