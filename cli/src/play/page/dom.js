// Small things that the parts of the page share.

const COLOURS = ["#0b62c4", "#c4500b", "#0a7d55", "#b3267c", "#7a6a00", "#00788c", "#8a3b2a"];
const GROUP_COLOUR = "#7b3fbf";

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/**
 * An element whose strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Makes an element's children anew, unless they show `content` already.
 * @template T
 * @param {Element} element
 * @param {T} content
 * @param {(content: T) => (Node | string)[]} render
 * @returns {void}
 */
export function show(element, content, render) {
  const key = JSON.stringify(content);
  if (shown.get(element) === key) return;
  shown.set(element, key);
  element.replaceChildren(...render(content));
}

/**
 * @param {Element} element
 * @param {string} text
 * @returns {void}
 */
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * The colour of the routes to a node, or with null to the group.
 * @param {number | null} node
 * @returns {string}
 */
export function routeColour(node) {
  return node === null ? GROUP_COLOUR : COLOURS[node % COLOURS.length];
}
