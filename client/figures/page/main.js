// Puts the page together, from the report inside it or from the server that sent it.

import { html, note } from "./dom.js";
import { heatMap } from "./heat.js";
import { plotPanel } from "./plots.js";
import { disagreement, fileTable, genomeTable, methodsText, styledFigure, warningList } from "./sections.js";
import { ask, complaint } from "./server.js";
import { Viewer } from "./viewer.js";

/** @import { Visit } from "./sections.js" */
/** @import { Report } from "./types.js" */

const RETRY_MILLISECONDS = 2000;

const heading = html("h1", {}, "copep");
const facts = note("");
const pulse = html("span", { id: "pulse", role: "status" });
const contents = html("nav");
const warnings = html("div");
const treeSection = html("section", { id: "tree" });
const otherSections = html("div");
document.body.append(
  html("header", {}, html("div", {}, heading, pulse, facts), contents),
  html("main", {}, warnings, treeSection, otherSections),
);

/** @type {Viewer | undefined} */
let viewer;

/**
 * The sections below the tree, each as its title and its contents.
 * @param {Report} report
 */
function sectionsOf({ trees, figure, heat, genomes, rejected, skipped, analyses, methods }) {
  /** @type {Visit} */
  const visit = (landmark) => viewer?.visit(landmark);
  const files = [...fileTable("Rejected files", rejected), ...fileTable("Skipped files", skipped)];
  const onlyLeaves = genomes.sources.length < genomes.names.length;
  /** @type {[string, Node[] | null][]} */
  const sections = [
    ["Figure", figure ? styledFigure(figure) : null],
    ["Distances", heat && heatMap(heat)],
    ["Genomes", onlyLeaves ? null : [...(genomes.names.length ? genomeTable(genomes, visit) : [note("There are none yet.")]), ...files]],
    ["Disagreement", trees.length > 1 ? disagreement(trees, visit) : null],
  ];
  for (const { title, about, panels } of analyses) {
    sections.push([title, [note(about), html("div", { class: "panels" }, ...panels.map(plotPanel))]]);
  }
  sections.push(["Methods", methods && methodsText(methods)]);
  return sections.flatMap(([title, parts]) => (parts ? [{ title, parts }] : []));
}

/** @param {Report} report */
function render(report) {
  document.title = `${report.title} · copep`;
  heading.textContent = report.title;
  facts.textContent = report.facts.join(" · ");
  warnings.replaceChildren(...warningList(report.warnings));

  treeSection.hidden = report.trees.length === 0;
  if (!treeSection.hidden) {
    viewer ??= new Viewer(report, !embedded);
    if (!viewer.element.isConnected) {
      treeSection.append(viewer.element);
      treeSection.after(viewer.newcomers);
    }
    viewer.show(report);
  } else if (viewer) {
    viewer.newcomers.hidden = true;
  }

  const sections = sectionsOf(report);
  otherSections.replaceChildren(
    ...sections.map(({ title, parts }) => html("section", { id: title.toLowerCase() }, html("h2", {}, title), ...parts)),
  );
  const titles = [...(treeSection.hidden ? [] : ["Tree"]), ...sections.map(({ title }) => title)];
  contents.replaceChildren(...titles.map((title) => html("a", { href: `#${title.toLowerCase()}` }, title)));
}

/** Shows each new report as the server has it, for as long as the page is open. */
async function follow() {
  pulse.textContent = "Waiting for the first tree";
  for (let seen = 0; ; ) {
    try {
      const response = await ask("report", { after: seen });
      if (response.status === 200) {
        /** @type {{version: number, report: Report}} */
        const { version, report } = await response.json();
        seen = version;
        render(report);
      }
      [pulse.className, pulse.textContent] = ["live", "Live"];
    } catch (error) {
      [pulse.className, pulse.textContent] = ["lost", complaint(error)];
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  }
}

const embedded = JSON.parse(document.getElementById("report")?.textContent ?? "null");
if (embedded) render(embedded);
else follow();
