// The window on the tree: scrolling, zooming and pointing.

import { html } from "./dom.js";
import { Drawing, ROOMY } from "./drawing.js";
import { NONE } from "./tree.js";

/** @import { Emphasis, Scene } from "./drawing.js" */

/** A tree with more rows than this opens as a whole, without names. */
const MOST_TO_SCROLL = 300;
/** @type {Emphasis} */
const PLAIN = { selected: NONE, found: null, fresh: null, rival: 0 };

export class Viewport {
  #window = html("div", { class: "window" });
  #sheet = html("div", {}, this.#window);
  element = html("div", { id: "viewport", tabindex: 0, "aria-label": "The tree" }, this.#sheet);

  /** @type {Drawing | undefined} */ #drawing;
  #emphasis = PLAIN;
  /** @type {number | null} Pixels from row to row; 0 fits the whole tree, and null follows its size. */
  #zoom = null;

  /** @param {{select: (node: number) => void, fold: () => void, describe: (node: number) => string}} actions */
  constructor({ select, fold, describe }) {
    const { element } = this;
    const down = (/** @type {MouseEvent} */ event) => event.clientY - element.getBoundingClientRect().top;
    const pointedAt = (/** @type {MouseEvent} */ event) => {
      return this.#drawing?.nodeAt(event.clientX - element.getBoundingClientRect().left, down(event), this.#view) ?? NONE;
    };
    element.addEventListener("scroll", () => this.paint());
    element.addEventListener("click", (event) => (event.detail === 2 ? fold() : select(pointedAt(event))));
    element.addEventListener("mousemove", (event) => {
      const node = pointedAt(event);
      [element.style.cursor, element.title] = node === NONE ? ["", ""] : ["pointer", describe(node)];
    });
    element.addEventListener("wheel", (event) => {
      // A pinch on a touchpad arrives as a wheel with Ctrl.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / 200), down(event));
    }, { passive: false });
    new ResizeObserver(() => {
      if (!this.#drawing || element.clientWidth === this.#drawing.width) return;
      this.show(this.#drawing.scene);
      this.paint();
    }).observe(element);
  }

  /** @param {Scene} scene It appears with the next paint. */
  show(scene) {
    this.#drawing = new Drawing(scene, this.element.clientWidth);
  }

  /** Goes to the top, and to the zoom that suits the next scene. */
  rewind() {
    [this.#zoom, this.element.scrollTop] = [null, 0];
  }

  get #step() {
    if (!this.#drawing) return ROOMY;
    const fit = this.#drawing.stepToFit(parseFloat(getComputedStyle(this.element).maxHeight));
    const usual = this.#drawing.rows.tips.length > MOST_TO_SCROLL ? 0 : ROOMY;
    return Math.max(this.#zoom ?? usual, Math.min(fit || ROOMY, ROOMY));
  }

  get #view() {
    return { step: this.#step, top: this.element.scrollTop, height: this.element.clientHeight };
  }

  #resize() {
    this.#sheet.style.height = `${this.#drawing?.height(this.#step)}px`;
  }

  paint(emphasis = this.#emphasis) {
    this.#emphasis = emphasis;
    this.#resize();
    this.#window.replaceChildren(this.#drawing?.picture(this.#view, emphasis) ?? "");
  }

  /**
   * @param {number} factor
   * @param {number} anchor The height in the viewport that stays in place.
   */
  zoomBy(factor, anchor = this.element.clientHeight / 2) {
    if (!this.#drawing) return;
    const row = (this.element.scrollTop + anchor - this.#drawing.y(0, 0)) / this.#step;
    this.#zoom = Math.min(this.#step * factor, 2 * ROOMY);
    this.#resize();
    this.element.scrollTop = this.#drawing.y(row, this.#step) - anchor;
    this.paint();
  }

  /**
   * Scrolls to a node if it is out of view.
   * @param {number} node
   * @param {boolean} named Whether to zoom in until names show.
   */
  reveal(node, named) {
    if (!this.#drawing || node === NONE) return;
    if (named && this.#step < ROOMY) this.#zoom = ROOMY;
    this.#resize();
    const { step, top, height } = this.#view;
    const offset = this.#drawing.y(this.#drawing.rows.row[node], step) - top - height / 2;
    if (Math.abs(offset) > height / 2 - 2 * ROOMY) this.element.scrollTop += offset;
    this.paint();
  }

  /**
   * A scene as an SVG document, with all its names.
   * @param {Scene} scene
   */
  svg(scene) {
    const drawing = new Drawing(scene, this.element.clientWidth);
    return new XMLSerializer().serializeToString(drawing.picture({ step: ROOMY, top: 0, height: drawing.height(ROOMY) }, PLAIN));
  }
}
