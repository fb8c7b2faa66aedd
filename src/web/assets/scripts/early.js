// Runs before the other scripts have loaded, so that the daemon makes the first week meanwhile.

import { get, takeSecret } from "./api.js";

takeSecret();
const day = new URLSearchParams(location.search).get("day");
const answer = get("week", { day }).catch(() => null);

/** That week, if it has come and is the one that is wanted. @param {string | null} wanted */
export const earlyWeek = async (wanted) => (wanted === day ? answer : null);
