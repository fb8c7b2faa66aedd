// Counts and sentences.

/** "1 block", "2 blocks" @param {number} number @param {string} noun */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** The daemon's messages are clauses. One that opens with a file's name keeps its letter case. @param {string} text */
export function sentence(text) {
  return (/^[a-z]+[ ,:]/.test(text) ? capital(text) : text) + (/[.?!]$/.test(text) ? "" : ".");
}

/** Short enough to stand in a sentence. @param {string} title */
export function brief(title) {
  const letters = [...title];
  return letters.length > 44 ? `${letters.slice(0, 40).join("").trimEnd()}…` : title;
}

/** For searching: without letter case and accents. @param {string} text */
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
