// Tables that sort by any column and show a few rows at first.

import { button, figure, html } from "./dom.js";

/** @typedef {string | number | null | {order: string | number, show: () => Node}} Cell */

const FIRST_ROWS = 12;
const MORE_ROWS = 250;
/** Sorting more rows than this as a dictionary does would make the page wait. */
const MOST_TO_COLLATE = 10_000;

/** @param {Cell} cell */
function sortKey(cell) {
  return typeof cell === "object" ? (cell?.order ?? -Infinity) : cell;
}

/** @param {Cell} cell */
function tableCell(cell) {
  if (typeof cell === "number") return html("td", { class: "number" }, figure(cell));
  return html("td", {}, typeof cell === "string" ? cell : (cell?.show() ?? ""));
}

/**
 * @param {string[]} titles
 * @param {Cell[][]} rows
 */
export function table(titles, rows) {
  return longTable([...rows.keys()], titles.map((title, column) => [title, (row) => rows[row][column]]));
}

/**
 * A table that makes only the cells that it shows.
 * @param {number[]} rows In their first order.
 * @param {[string, (row: number) => Cell][]} columns Each title, and how to make the cells below it.
 */
export function longTable(rows, columns) {
  const body = html("tbody");
  let limit = rows.length > 1.5 * FIRST_ROWS ? FIRST_ROWS : rows.length;
  const more = button("", () => {
    limit += MORE_ROWS;
    fill();
  });
  const fill = () => {
    const line = (/** @type {number} */ row) => html("tr", {}, ...columns.map(([, cell]) => tableCell(cell(row))));
    body.replaceChildren(...rows.slice(0, limit).map(line));
    more.hidden = limit >= rows.length;
    more.textContent = `Show more (${figure(rows.length - limit)} left)`;
  };

  const headings = columns.map(([title, cell]) => {
    const numeric = rows.slice(0, 2 * FIRST_ROWS).some((row) => typeof cell(row) === "number");
    const heading = html("th", numeric ? { class: "number" } : {});
    const sort = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      const keys = rows.map((row) => sortKey(cell(row)));
      const compare = comparer(rows.length);
      rows = [...rows.keys()].sort((a, b) => sign * compare(keys[a], keys[b])).map((place) => rows[place]);
      fill();
    };
    heading.append(button(title, sort));
    return heading;
  });
  fill();
  return html("div", { class: "table" }, html("table", {}, html("thead", {}, html("tr", {}, ...headings)), body), more);
}

/**
 * @param {number} rows
 * @returns {(a: string | number, b: string | number) => number}
 */
function comparer(rows) {
  const collator = rows <= MOST_TO_COLLATE && new Intl.Collator("en", { numeric: true });
  return (a, b) => {
    if (collator && typeof a === "string" && typeof b === "string") return collator.compare(a, b);
    return a < b ? -1 : a > b ? 1 : 0;
  };
}

/**
 * A cell with a bar and a percentage.
 * @param {number | null} share
 * @returns {Cell}
 */
export function meter(share) {
  if (share === null) return null;
  const bar = () => html("i", {}, html("b", { style: `width: ${100 * share}%` }));
  return { order: share, show: () => html("span", { class: "meter" }, bar(), `${Math.round(100 * share)}%`) };
}
