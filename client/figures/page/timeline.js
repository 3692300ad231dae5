// The genomes by their dates. Dragging across it marks those of a period.

import { button, counted, figure, html, menu, offer, remembered, svg } from "./dom.js";
import { NONE } from "./tree.js";

/** @import { Metadata } from "./metadata.js" */
/** @import { Column } from "./types.js" */

const BARS_HEIGHT = 64;
const MOST_BARS = 90;
const DAY = 86_400_000;

/**
 * @typedef {object} Period A way to cut time into bars.
 * @property {string} name
 * @property {(time: number) => number} bar The bar of a time in milliseconds.
 * @property {(bar: number) => string} label
 */

/** @param {number} time */
function isoDay(time) {
  return new Date(time).toISOString().slice(0, 10);
}

/** @type {Period[]} The finest first. Weeks start on Mondays, and 1970 began on a Thursday. */
const PERIODS = [
  { name: "day", bar: (time) => Math.floor(time / DAY), label: (bar) => isoDay(bar * DAY) },
  { name: "week", bar: (time) => Math.floor((time / DAY + 3) / 7), label: (bar) => isoDay((7 * bar - 3) * DAY) },
  {
    name: "month",
    bar: (time) => 12 * new Date(time).getUTCFullYear() + new Date(time).getUTCMonth(),
    label: (bar) => isoDay(Date.UTC(Math.floor(bar / 12), bar % 12)).slice(0, 7),
  },
  { name: "year", bar: (time) => new Date(time).getUTCFullYear(), label: String },
];

/** The time of each of a column's values, in milliseconds, or NaN. */
const timesOf = remembered((/** @type {Column} */ { years }) => {
  return Float64Array.from(years ?? [], (year) => {
    const [start, end] = [0, 1].map((next) => Date.UTC(Math.floor(year ?? NaN) + next, 0));
    return start + (end - start) * ((year ?? NaN) % 1);
  });
});

/**
 * Counts taxa by period and colour. The first layer of each stack is for those with no colour.
 * @param {Metadata} metadata
 * @param {Column} column The dates.
 * @param {Int32Array} taxa
 * @param {Column | undefined} paint
 */
function tally(metadata, column, taxa, paint) {
  const [times, cells, colours] = [timesOf(column), metadata.cells(column), paint && metadata.colours(paint)];
  const used = new Uint8Array(times.length);
  for (let at = 0; at < taxa.length; at++) if (cells[taxa[at]] !== NONE) used[cells[taxa[at]]] = 1;
  const known = times.filter((time, value) => used[value] && !isNaN(time)).sort();
  const [earliest, latest] = [known[0], known[known.length - 1]];
  // Dates that are known only to the year must not all fall on its middle day.
  const onlyYears = column.values.every((value) => !/\d\D+\d/.test(value));
  const period = PERIODS.find(({ bar }) => !onlyYears && bar(latest) - bar(earliest) < MOST_BARS) ?? PERIODS[3];
  const [first, count] = known.length ? [period.bar(earliest), period.bar(latest) - period.bar(earliest) + 1] : [0, 0];

  const [bars, layers] = [times.map(period.bar), 1 + (paint?.palette.length ?? 0)];
  const counts = new Int32Array(count * layers);
  for (let at = 0; at < taxa.length; at++) {
    const taxon = taxa[at], cell = cells[taxon];
    if (cell !== NONE && !isNaN(times[cell])) counts[(bars[cell] - first) * layers + 1 + (colours ? colours[taxon] : NONE)]++;
  }
  const stacks = Array.from({ length: count }, (_, bar) => counts.subarray(bar * layers, (bar + 1) * layers));
  return { period, first, stacks, dated: counts.reduce((sum, it) => sum + it, 0) };
}

export class Timeline {
  #column = html("select", { id: "dates" });
  #about = html("span", { id: "period" });
  #clear = button("Clear", () => this.#choose(null), { id: "clear-period" });
  #chart = svg("svg", { height: BARS_HEIGHT + 18 });
  element = html("div", { id: "timeline" });

  /** @type {{period: Period, first: number, last: number} | null} */ #chosen = null;
  /** @type {{period: Period, first: number, count: number, width: number} | undefined} */ #axis;
  /** @type {ReturnType<typeof tally> | undefined} */ #tally;
  /** @type {unknown[]} What that was made from. */ #inputs = [];
  #changed;

  /** @param {() => void} changed Called when other genomes are marked. */
  constructor(changed) {
    this.#changed = changed;
    const dates = menu("Dates", this.#column, () => this.#choose(null));
    this.element.append(html("div", { class: "bar" }, dates, this.#about, this.#clear), this.#chart);
    let pressed = 0;
    const dragTo = (/** @type {PointerEvent} */ event) => {
      if (!this.#axis) return;
      const { period, first, count, width } = this.#axis;
      const across = (event.clientX - this.#chart.getBoundingClientRect().left) / width;
      const bar = first + Math.min(Math.max(Math.floor(across), 0), count - 1);
      if (event.type === "pointerdown") pressed = bar;
      this.#choose({ period, first: Math.min(pressed, bar), last: Math.max(pressed, bar) });
    };
    this.#chart.addEventListener("pointerdown", (event) => {
      this.#chart.setPointerCapture(event.pointerId);
      dragTo(event);
    });
    this.#chart.addEventListener("pointermove", (event) => this.#chart.hasPointerCapture(event.pointerId) && dragTo(event));
  }

  /** @param {{period: Period, first: number, last: number} | null} chosen */
  #choose(chosen) {
    this.#chosen = chosen;
    this.#changed();
  }

  forget() {
    this.#chosen = null;
  }

  /** @param {Column[]} columns */
  offer(columns) {
    offer(this.#column, columns.filter(({ years }) => years).map(({ title }) => title));
    this.element.hidden = this.#column.length === 0;
  }

  /**
   * Marks the taxa of the chosen period, if there is one.
   * @param {Metadata} metadata
   */
  marks(metadata) {
    const [column, chosen] = [metadata.column(this.#column.value), this.#chosen];
    if (!column || !chosen) return null;
    const within = timesOf(column).map(chosen.period.bar).map((bar) => Number(chosen.first <= bar && bar <= chosen.last));
    return new Uint8Array(metadata.cells(column).map((cell) => (cell === NONE ? 0 : within[cell])));
  }

  /**
   * @param {Metadata} metadata
   * @param {Int32Array} taxa Those to count.
   * @param {Column | undefined} paint The column that colours the bars.
   */
  draw(metadata, taxa, paint) {
    const column = metadata.column(this.#column.value);
    if (!column) return;
    // Most actions change none of these, and all the taxa are the same under any root.
    const inputs = [metadata, column, paint, taxa.length, taxa.length === metadata.genome.length || taxa.buffer, taxa.byteOffset];
    if (!this.#tally || inputs.some((input, at) => input !== this.#inputs[at])) {
      [this.#tally, this.#inputs] = [tally(metadata, column, taxa, paint), inputs];
    }
    const { period, first, stacks, dated } = this.#tally;
    const [room, count] = [this.element.clientWidth - 32, stacks.length];
    this.#axis = count ? { period, first, count, width: Math.min(room / count, 60) } : undefined;
    const tallest = Math.max(0, ...stacks.map((stack) => stack.reduce((sum, it) => sum + it)));
    this.#chart.setAttribute("width", String(room));
    this.#chart.replaceChildren(...this.#bars(stacks, tallest, ["#8d96a0", ...(paint?.palette ?? []).map(([fill]) => fill)]));

    const chosen = this.#chosen;
    const undated = dated < taxa.length ? `; ${counted(taxa.length - dated, "genome")} with no date` : "";
    this.#about.textContent = chosen
      ? `Marked: ${[...new Set([chosen.first, chosen.last])].map((bar) => chosen.period.label(bar)).join(" to ")}`
      : `${counted(dated, "genome")} by ${period.name}, at most ${figure(tallest)} in one${undated}. Drag to mark a period.`;
    this.#clear.style.visibility = chosen ? "" : "hidden";
  }

  /**
   * @param {Int32Array[]} stacks
   * @param {number} tallest
   * @param {string[]} fills
   */
  #bars(stacks, tallest, fills) {
    if (!this.#axis) return [];
    const [{ period, first, width }, chosen] = [this.#axis, this.#chosen];
    /** @type {SVGElement[]} */
    const parts = [];
    if (chosen?.period === period) {
      const span = { x: (chosen.first - first) * width, width: (chosen.last - chosen.first + 1) * width };
      parts.push(svg("rect", { ...span, height: BARS_HEIGHT, fill: "#ffe680" }));
    }
    const paths = fills.map(() => "");
    const labelEvery = Math.ceil((9 * period.label(first).length + 8) / width);
    stacks.forEach((stack, bar) => {
      let y = BARS_HEIGHT;
      stack.forEach((count, layer) => {
        const height = (count / tallest) * (BARS_HEIGHT - 4);
        if (count) paths[layer] += `M${bar * width + 0.5} ${y}v${-height}h${width - 1}v${height}z`;
        y -= height;
      });
      if (bar % labelEvery || (bar && bar + labelEvery > stacks.length)) return;
      parts.push(svg("text", { x: bar * width + 1, y: BARS_HEIGHT + 14 }, period.label(first + bar)));
    });
    parts.push(svg("path", { d: `M0 ${BARS_HEIGHT}h${stacks.length * width}`, stroke: "#c8ced6" }));
    return [...parts, ...paths.flatMap((d, layer) => (d ? [svg("path", { class: "bars", d, fill: fills[layer] })] : []))];
  }
}
