// The genomes that came lately, and whom they came beside.

import { counted, html, moment, note } from "./dom.js";
import { lengthText } from "./drawing.js";
import { treeLink } from "./sections.js";
import { longTable } from "./table.js";
import { NONE } from "./tree.js";

/** @import { Metadata } from "./metadata.js" */
/** @import { Visit } from "./sections.js" */
/** @import { Cell } from "./table.js" */
/** @import { Phylogeny } from "./tree.js" */
/** @import { Report } from "./types.js" */

const RELATIVES = 3;

/**
 * The choices of what is new, each with the last generation that is not. The genomes that a
 * collection began with never are. The usual choice is the widest under a week that leaves most of them old.
 * @param {Report} report
 */
export function novelties({ changes, time, genomes: { arrivals } }) {
  const earliest = arrivals.reduce((least, it) => Math.min(least, it), Infinity);
  const latest = arrivals.reduce((most, it) => Math.max(most, it), 0);
  const before = (/** @type {number} */ days) => changes.findLast((it) => it.time < time - days * 86_400)?.generation ?? 0;
  /** @type {[string, number][]} */
  const all = [["the last to come", latest - 1], ["24 hours", before(1)], ["7 days", before(7)], ["30 days", before(30)]];
  const choices = new Map(latest > earliest ? all.map(([label, since]) => [label, Math.max(since, earliest)]) : []);
  const few = (/** @type {string} */ label) => {
    const count = arrivals.filter((it) => it > (choices.get(label) ?? Infinity)).length;
    return count > 0 && count <= arrivals.length / 2;
  };
  return { choices: choices.set("none", Infinity), usual: ["24 hours", "the last to come"].find(few) ?? "none" };
}

/**
 * Marks the taxa that arrived after a generation.
 * @param {Metadata} metadata
 * @param {number} since
 */
export function arrivedAfter({ genome, report }, since) {
  const [marks, { arrivals }] = [new Uint8Array(genome.length), report.genomes];
  for (let taxon = 0; taxon < marks.length; taxon++) if (genome[taxon] !== NONE && arrivals[genome[taxon]] > since) marks[taxon] = 1;
  return marks.includes(1) ? marks : null;
}

/**
 * @param {Phylogeny} tree
 * @param {Metadata} metadata
 * @param {Uint8Array} fresh For each taxon, whether it is new.
 * @param {Visit} visit
 */
export function newcomerTable(tree, metadata, fresh, visit) {
  const { genomes, changes, columns } = metadata.report;
  const times = new Map(changes.map(({ generation, time }) => [generation, time]));
  const arrival = (/** @type {number} */ taxon) => genomes.arrivals[metadata.genome[taxon]];
  const link = (/** @type {number} */ node) => treeLink(tree.name(node), tree.landmark(node), visit);
  const arrived = (/** @type {number} */ taxon) => {
    return { order: arrival(taxon), show: () => html("span", {}, moment(times.get(arrival(taxon)) ?? 0)) };
  };
  /** @type {(taxon: number) => Cell} */
  const relatives = (taxon) => {
    const nearest = tree.nearest(tree.leaf[taxon], RELATIVES);
    const lines = () => nearest.map(({ node, distance }) => {
      const lineage = metadata.lineage[taxon];
      const sites = metadata.sites(metadata.lineage[tree.taxon[node]] === lineage ? lineage : NONE);
      return html("span", { class: "relative" }, link(node).show(), tree.toScale ? ` ${lengthText(distance, sites)}` : "");
    });
    return { order: nearest[0]?.distance ?? Infinity, show: () => html("span", {}, ...lines()) };
  };
  const taxa = [];
  for (let taxon = fresh.indexOf(1); taxon >= 0; taxon = fresh.indexOf(1, taxon + 1)) taxa.push(taxon);
  taxa.sort((a, b) => arrival(b) - arrival(a));
  /** @type {[string, (taxon: number) => Cell][]} */
  const clusters = columns.filter(({ title }) => title.toLowerCase() === "cluster").map((it) => ["Cluster", (taxon) => metadata.value(it, taxon)]);
  return [
    html("h2", {}, "Newcomers"),
    note(`${counted(taxa.length, "genome")}, the latest first. Relatives are the nearest along the branches of the tree.`),
    longTable(taxa, [["Genome", (taxon) => link(tree.leaf[taxon])], ["Arrived", arrived], ...clusters, ["Nearest relatives", relatives]]),
  ];
}
