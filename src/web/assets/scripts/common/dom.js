// Describing elements, for Preact to draw. Text only ever becomes a text node, so no title can become markup.

import { h } from "../../vendor/preact.js";

/** @typedef {import("../../vendor/preact.js").ComponentChildren} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Properties */

/**
 * A property is a listener (`onclick`), a CSS variable (`--top`) or an attribute. A `data-` one that is false is left out.
 * @param {string} tag with its classes, as in "p.note" @param {Properties} [properties] @param {...Child} children
 */
export function make(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  /** @type {Record<string, unknown> & { style: Record<string, unknown> }} */
  const all = { class: classes.join(" ") || undefined, style: {} };
  for (const [key, value] of Object.entries(properties)) {
    if (key.startsWith("--")) all.style[key] = value;
    else if (value !== false || !key.startsWith("data-")) all[key] = value;
  }
  return h(name, all, ...children);
}

/** One of the symbols in index.html. @param {string} name */
export const icon = (name) => make("svg.icon", { "aria-hidden": true }, make("use", { href: `#icon-${name}` }));

/** Text for those who do not see the page. @param {string} text */
export const unseen = (text) => make("span.unseen", {}, text);

/** The user's own words, which may run from right to left. @param {string} text */
export const own = (text) => make("bdi", {}, text);

/** @param {string} label @param {string} symbol @param {() => unknown} onclick @param {Properties} [more] */
export const button = (label, symbol, onclick, more = {}) =>
  make("button", { type: "button", onclick, ...more }, symbol && icon(symbol), label);

/** One that shows only its symbol. @param {string} label @param {string} symbol @param {() => unknown} onclick @param {Properties} [more] */
export const iconButton = (label, symbol, onclick, more = {}) =>
  make("button.square", { type: "button", "aria-label": label, title: label, onclick, ...more }, icon(symbol));

/** Buttons of which one is pressed. @template {string} T @param {string} label @param {Record<T, string>} names @param {T} chosen @param {(value: T) => void} choose */
export function switcher(label, names, chosen, choose) {
  const values = /** @type {T[]} */ (Object.keys(names));
  const one = (/** @type {T} */ value) =>
    button(names[value], "", () => choose(value), { "aria-pressed": value === chosen });
  return make("div.switcher", { role: "group", "aria-label": label }, values.map(one));
}

/** A message with its `commands` set as code. @param {string} text */
export function prose(text) {
  return make("span", {}, ...text.split("`").map((part, index) => (index % 2 ? make("code", {}, part) : part)));
}

/** Only a web address becomes one, and it learns nothing of this page. @param {string} address @param {...Child} children */
export function link(address, ...children) {
  if (!/^https?:/i.test(address)) return children;
  return make("a", { href: address, target: "_blank", rel: "noopener noreferrer" }, ...children);
}

/** Text with its web addresses as links. @param {string} text */
export function withLinks(text) {
  const parts = text.split(/(https?:\/\/[^\s<>"]*[^\s<>".,;:!?')\]])/i);
  return parts.map((part, index) => (index % 2 ? link(part, part) : part));
}

/** @param {string} id */
export const byId = (id) => document.getElementById(id);

/** @param {string} key @returns {HTMLElement | null} */
export const byKey = (key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`);
