// The people of the plan: who is in view, what is theirs, and their names in a sentence.

/** @import { Person, Span, Task, Team, Week } from "./types" */
import { state } from "./state.js";

/** @typedef {{ who?: Team | null }} Owned Without `who`, it is the user's alone. */

export const ME = "me";

/** One of them, or all. In a plan for the user alone, that is the user. @param {Week} week @returns {Person[]} */
export function peopleInView({ people, loads, hours }) {
  const chosen = people?.find(({ name }) => name === state.who);
  return chosen ? [chosen] : (people ?? [{ name: ME, loads, hours }]);
}

/** @param {Owned} it @param {string} name */
export const isFor = ({ who }, name) => (who ?? [ME]).includes(name);

/** @param {Owned} it */
export const isInView = (it) => state.who === null || isFor(it, state.who);

/** The stored blocks and meetings of those in view. @param {Week} week @returns {Span[]} */
export const takenInView = (week) => [...week.blocks, ...week.meetings].filter(isInView);

/** Whom to look at, so that it is seen. @param {Owned | null | undefined} it */
export const whoShows = (it) => (it && !isInView(it) ? null : state.who);

/** Those who do it. Of several who could, that is the one who has it. @param {Task} task @returns {Owned} */
export const doersOf = (task) => (task.one_of && !task.habit && task.state === "planned" && task.next) || task;

/** @param {string} name */
export const personName = (name) => (name === ME ? "you" : name);

/** "you, ann and bo" @param {Team} team @param {"conjunction" | "disjunction"} [type] */
export const teamName = (team, type) => new Intl.ListFormat("en-GB", { type }).format(team.map(personName));

/** "for ann", or "from you to ann". Nothing in a plan for the user alone. @param {Owned & { taken_from?: Team | null }} it */
export function whose({ who, taken_from }) {
  if (taken_from) return `from ${teamName(taken_from)} to ${teamName(who ?? [ME])}`;
  return state.week?.people ? `for ${teamName(who ?? [ME])}` : "";
}
