// Puts overlapping entries side by side.

/** Minutes. An entry is drawn at least this tall. */
export const SHORTEST = 15;

/**
 * Each item gets the first free lane of its cluster, and spreads over the free ones to its right.
 * @template {{ from: number, to: number }} T
 * @param {T[]} items @returns {(T & { lane: number, lanes: number, width: number })[]} by start
 */
export function inLanes(items) {
  const end = (/** @type {T} */ item) => Math.max(item.to, item.from + SHORTEST);
  const meet = (/** @type {T} */ a, /** @type {T} */ b) => a.from < end(b) && b.from < end(a);
  /** @type {T[][][]} */
  const clusters = [];
  let reach = -1;
  for (const item of [...items].sort((a, b) => a.from - b.from || b.to - a.to)) {
    if (item.from >= reach) clusters.push([]);
    reach = Math.max(reach, end(item));
    const lanes = clusters[clusters.length - 1];
    const free = lanes.find((lane) => !meet(lane[lane.length - 1], item));
    if (free) free.push(item);
    else lanes.push([item]);
  }
  const placed = clusters.flatMap((lanes) =>
    lanes.flatMap((own, lane) =>
      own.map((item) => {
        const taken = lanes.findIndex((others, index) => index > lane && others.some((other) => meet(item, other)));
        return { ...item, lane, lanes: lanes.length, width: (taken < 0 ? lanes.length : taken) - lane };
      }),
    ),
  );
  return placed.sort((a, b) => a.from - b.from);
}
