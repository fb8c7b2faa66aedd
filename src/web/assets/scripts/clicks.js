// The second click of a double click is not meant for a button that the first has brought under the pointer, nor to do
// a thing twice. Only a button that is just a symbol, such as the one for the next week, counts each click.

/** Within these milliseconds and pixels two taps are one gesture. Not every browser counts taps. */
const [SOON, NEAR] = [400, 24];

export function ignoreSecondClicks() {
  /** @type {{ click: MouseEvent, button: Element | null } | null} */
  let last = null;
  /** @param {PointerEvent} click @param {MouseEvent} first */
  const isSecondTap = (click, first) =>
    click.pointerType !== "mouse" &&
    click.detail > 0 &&
    click.timeStamp - first.timeStamp < SOON &&
    Math.hypot(click.x - first.x, click.y - first.y) < NEAR;
  addEventListener(
    "click",
    (click) => {
      const button = click.target instanceof Element ? click.target.closest("button, a") : null;
      const isSecond = click.detail > 1 || (last !== null && isSecondTap(click, last.click));
      if (button && isSecond && !(button === last?.button && button.matches(".square"))) {
        click.stopImmediatePropagation();
        click.preventDefault();
      } else {
        last = { click, button };
      }
    },
    { capture: true },
  );
}
