// Moving a view by mouse, touch and keyboard.

/** @import {Point} from "./types.js" */
/** @import {View} from "./view.js" */
/** @typedef {{moved: () => void, pointed: (pixel: Point) => void, clicked: (pixel: Point) => void, home: () => void}} Responses */

export const ZOOM_STEP = 1.5;
const KEY_PAN_PIXELS = 80;
/** A press that strays no further than this is a click. */
const CLICK_PIXELS = 5;
/** A click waits this long, in case it is the first of two. */
const DOUBLE_CLICK_MS = 220;
/** The wheel's travel that doubles the scale, in pixels and in lines. */
const WHEEL_PIXELS = 400;
const WHEEL_LINES = 10;

/** @param {HTMLElement} surface @param {View} view @param {Responses} on */
export function followPointers(surface, view, on) {
  /** The fingers, or the mouse button, that are down. @type {Map<number, Point>} */
  const touches = new Map();
  let travel = 0;
  let pendingClick = 0;
  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    travel = touches.size ? Infinity : 0;
    touches.set(event.pointerId, view.pixelOf(event));
    on.pointed(view.pixelOf(event));
  });
  surface.addEventListener("pointermove", (event) => {
    const [was, now] = [touches.get(event.pointerId), view.pixelOf(event)];
    if (!was) return on.pointed(now);
    touches.set(event.pointerId, now);
    travel += Math.hypot(now[0] - was[0], now[1] - was[1]);
    const other = [...touches].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const [before, after] = [was, now].map(([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1);
      view.zoom(after / before, other);
    } else view.pan(now[0] - was[0], now[1] - was[1]);
    on.moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (!touches.delete(event.pointerId) || travel > CLICK_PIXELS) return;
    const pixel = view.pixelOf(event);
    clearTimeout(pendingClick);
    pendingClick = setTimeout(() => on.clicked(pixel), DOUBLE_CLICK_MS);
  });
  surface.addEventListener("pointercancel", (event) => touches.delete(event.pointerId));
  surface.addEventListener("dblclick", (event) => {
    clearTimeout(pendingClick);
    view.zoom(2, view.pixelOf(event));
    on.moved();
  });
  view.area.addEventListener("wheel", (event) => {
    if (event.target instanceof Element && event.target.closest("#legend")) return;
    event.preventDefault();
    view.zoom(2 ** (-event.deltaY / (event.deltaMode ? WHEEL_LINES : WHEEL_PIXELS)), view.pixelOf(event));
    on.moved();
  }, { passive: false });
}

/** The way that each arrow key points. @type {Record<string, Point | undefined>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {HTMLElement} surface @param {View} view @param {Responses} on */
export function followKeys(surface, view, on) {
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const arrow = ARROWS[event.key];
    if (arrow) view.pan(-arrow[0] * KEY_PAN_PIXELS, -arrow[1] * KEY_PAN_PIXELS);
    else if (event.key === "+" || event.key === "=") view.zoom(ZOOM_STEP);
    else if (event.key === "-") view.zoom(1 / ZOOM_STEP);
    else if (event.key === "Home" || event.key === "Escape") on.home();
    else if (event.key === "Enter") on.clicked([view.width / 2, view.height / 2]);
    else return;
    event.preventDefault();
    on.moved();
  });
}
