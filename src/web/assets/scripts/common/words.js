// Counts and lists as they read in a sentence.

/** "1 block", "2 blocks" @param {number} number @param {string} noun */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** "a, b and c" @param {string[]} items */
export const list = (items) => new Intl.ListFormat("en-GB").format(items);

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The daemon's messages are clauses. One that opens with a file's name keeps its letter case. @param {string} text */
export function sentence(text) {
  return (/^[a-z]+[ ,:]/.test(text) ? capital(text) : text) + (/[.?!]$/.test(text) ? "" : ".");
}
