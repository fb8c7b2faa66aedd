// Making elements. Text only ever becomes a text node, so no title can become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Properties */

/**
 * A property is a listener (`onclick`), a CSS variable (`--from`) or an attribute.
 * @param {string} tag with its classes, as in "p.note" @param {Properties} [properties] @param {...Child} children
 */
export function make(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (value === null || value === undefined || (value === false && !key.startsWith("aria-"))) continue;
    if (typeof value === "function") element.addEventListener(key.slice(2), value);
    else if (key.startsWith("--")) element.style.setProperty(key, String(value));
    else element.setAttribute(key, String(value));
  }
  element.append(...children.flatMap((child) => child || []));
  return element;
}

/** One of the symbols in index.html. @param {string} name */
export function icon(name) {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("class", "icon");
  svg.setAttribute("aria-hidden", "true");
  use.setAttribute("href", `#icon-${name}`);
  svg.append(use);
  return svg;
}

/** A message with its `commands` set as code. @param {string} text */
export function prose(text) {
  return make("span", {}, ...text.split("`").map((part, index) => (index % 2 ? make("code", {}, part) : part)));
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @param {string} key @returns {HTMLElement | null} */
export function byKey(key) {
  return document.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

/**
 * Replaces the children, and hands the focus to the new element with the same `data-key`.
 *
 * A child that looks as before is left in place, so that a click in progress is not lost. Its listeners are the old
 * ones: they must depend on nothing but what its attributes say.
 * @param {Element} parent @param {...Child} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement;
  const old = [...parent.childNodes];
  const fresh = children.flatMap((child) => (typeof child === "string" ? new Text(child) : child || []));
  fresh.forEach((child, index) => {
    if (index >= old.length) parent.append(child);
    else if (!child.isEqualNode(old[index])) old[index].replaceWith(child);
  });
  old.slice(fresh.length).forEach((child) => child.remove());
  const key = focused?.getAttribute("data-key");
  if (key && focused !== document.activeElement) byKey(key)?.focus({ preventScroll: true });
}
