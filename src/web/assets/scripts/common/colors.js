// The colour of each task.

/** Hues in OKLCH. Red is left for what is late. */
const HUES = [265, 180, 310, 90, 230, 145, 345, 55, 205, 290, 120];

/** Of Google's event colours, from lavender to tomato. */
const GOOGLE_HUES = [280, 160, 315, 25, 90, 45, 235, 255, 270, 150, 28];

/**
 * Its own `color`, or one by the name of its project or its key, which no edit of another task changes.
 * @param {{ id: string, project?: string | null, color?: number | null }} task
 */
export function hueOf({ id, project, color }) {
  if (color) return GOOGLE_HUES[color - 1];
  const sum = [...(project ?? id)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 1_000_003, 7);
  return HUES[sum % HUES.length];
}
