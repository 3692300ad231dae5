// Stepping through the trees of earlier generations.

import { button, html, moment } from "./dom.js";
import { ask, complaint } from "./server.js";

/** @import { Change, FlatTree, Report } from "./types.js" */

/** @typedef {{tree: FlatTree, generation: number, since: number}} Past `since` is that of the tree before. */

export class Stepper {
  #slider = html("input", { id: "generation", type: "range", min: 0, "aria-label": "Generation" });
  #back = button("‹", () => this.#go(this.#place - 1), { id: "earlier", "aria-label": "The tree before" });
  #on = button("›", () => this.#go(this.#place + 1), { id: "later", "aria-label": "The tree after" });
  #now = button("Now", () => this.#go(this.#steps.length - 1), { id: "now" });
  #when = html("span", { id: "when" });
  element = html("div", { id: "history", class: "bar" });

  /** @type {Change[]} The generations that have a tree, and the newest. */ #steps = [];
  /** @type {number | null} The generation that is wanted, unless it is the newest. */ #wanted = null;
  #show;

  /** @param {(past: Past | null) => void} show */
  constructor(show) {
    this.#show = show;
    this.element.append("History", html("span", { class: "joined" }, this.#back, this.#on), this.#slider, this.#when, this.#now);
    this.#slider.addEventListener("input", () => this.#go(Number(this.#slider.value)));
  }

  /** @param {Change[]} changes */
  offer(changes) {
    this.#steps = changes.filter(({ has_tree }, at) => has_tree || at === changes.length - 1);
    this.element.hidden = this.#steps.length < 2;
    this.#update();
  }

  get #place() {
    const place = this.#steps.findIndex(({ generation }) => generation === this.#wanted);
    return place < 0 ? this.#steps.length - 1 : place;
  }

  #update() {
    const [place, step] = [this.#place, this.#steps[this.#place]];
    [this.#slider.max, this.#slider.value] = [String(this.#steps.length - 1), String(place)];
    this.#back.disabled = place === 0;
    this.#on.disabled = this.#now.disabled = this.#wanted === null;
    this.element.classList.toggle("past", this.#wanted !== null);
    this.#when.textContent = step ? `Generation ${step.generation} · ${moment(step.time)} · ${step.summary}` : "";
  }

  /** @param {number} place */
  async #go(place) {
    const { generation } = this.#steps[place];
    const since = this.#steps[place - 1]?.generation ?? generation;
    this.#wanted = place === this.#steps.length - 1 ? null : generation;
    this.#update();
    if (this.#wanted === null) return this.#show(null);
    try {
      /** @type {Report} */
      const report = await (await ask("past", { at: generation })).json();
      // The reader may have gone on meanwhile.
      if (this.#wanted === generation) this.#show({ tree: report.trees[0], generation, since });
    } catch (error) {
      this.#when.textContent = complaint(error);
    }
  }
}
