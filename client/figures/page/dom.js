// Building elements. Strings only ever become text nodes, so no name can turn into markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function furnish(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.append(...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {string} label
 * @param {() => void} action
 * @param {Attributes} attributes
 */
export function button(label, action, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} text */
export function note(text) {
  return html("p", { class: "note" }, text);
}

/**
 * Has the browser save a text as a file.
 * @param {string} name
 * @param {string | Blob} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text]));
  html("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}

const wholeNumbers = new Intl.NumberFormat("en");

/**
 * A whole number in full, and any other to three digits.
 * @param {number} value
 */
export function figure(value) {
  return Number.isInteger(value) ? wholeNumbers.format(value) : String(+value.toPrecision(3));
}

/**
 * The greatest of 1, 2 or 5 times a power of ten that is no more than `most`.
 * @param {number} most
 */
export function roundDown(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} seconds Since 1970. */
export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
}

/**
 * A drop-down list with its label.
 * @param {string} label
 * @param {HTMLSelectElement} select
 * @param {() => void} action
 */
export function menu(label, select, action) {
  select.addEventListener("change", action);
  return html("label", {}, label, select);
}

/** @type {WeakSet<EventTarget>} The menus in which the reader has made a choice. */
const chosenIn = new WeakSet();
document.addEventListener("change", ({ target }) => target && chosenIn.add(target), true);

/**
 * Refills a menu, and keeps the reader's choice if that is still on it. A menu without a choice is hidden.
 * @param {HTMLSelectElement} select
 * @param {string[]} choices
 * @param {string | null} usual The choice until the reader makes one; else the first.
 */
export function offer(select, choices, usual = null) {
  const chosen = chosenIn.has(select) && choices.includes(select.value) ? select.value : usual;
  select.replaceChildren(...choices.map((value) => html("option", { value }, value)));
  select.selectedIndex = Math.max(0, choices.indexOf(chosen ?? choices[0]));
  select.parentElement?.toggleAttribute("hidden", choices.length < 2);
}

/**
 * Remembers a function's result for each object, for as long as that lives.
 * @template {object} Key
 * @template Value
 * @param {(key: Key) => Value} make
 * @returns {(key: Key) => Value}
 */
export function remembered(make) {
  const made = new WeakMap();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

/**
 * @param {string} text
 * @param {number} letters
 */
export function shorten(text, letters) {
  return text.length > letters ? `${[...text].slice(0, letters - 1).join("")}…` : text;
}

export const FONT = "Helvetica, Arial, sans-serif";

const ruler = document.createElement("canvas").getContext("2d");
if (ruler) ruler.font = `100px ${FONT}`;

/** The width of each UTF-16 unit that has been measured. Measuring whole names would take seconds. */
const advances = new Float32Array(1 << 16);

/**
 * The width of a text at a size of one pixel.
 * @param {string} text
 */
export function textWidth(text) {
  let width = 0;
  for (let at = 0; at < text.length; at++) {
    width += advances[text.charCodeAt(at)] ||= (ruler?.measureText(text[at]).width ?? 100) / 100;
  }
  return width;
}
