// The ground under a study: land, relief, boundaries and towns.

import { unpack } from "./plane.js";

/** @import {Labeller} from "./labels.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Backdrop, Colours} from "./types.js" */

/** On a wider map, county lines would be a grey wash. */
const COUNTIES_UNDER_M_PER_PIXEL = 2000;
/** Enough towns to find one's way by. */
const PIXELS_FOR_A_TOWN = 15000;
const TOWN_GAP_PIXELS = 60;
/** The least population for each font and size of dot. @type {[number, string, number][]} */
const TOWN_STYLES = [[250000, "italic 600 13px", 3], [40000, "italic 12px", 2.4], [0, "italic 11px", 1.8]];

/** @param {Pen} pen @param {Backdrop} backdrop @param {Colours} colours */
export function drawGround(pen, backdrop, colours) {
  Object.assign(pen.inPixels(), { fillStyle: colours.water }).fillRect(...pen.frame(backdrop.window));
  pen.fill(unpack(backdrop.land), colours.land);
  pen.fill(unpack(backdrop.abroad), colours.abroad);
}

/** @param {Pen} pen @param {Backdrop} backdrop @param {boolean} withCounties */
export function drawBoundaries(pen, backdrop, withCounties) {
  if (withCounties && pen.view.groundPerPixel() < COUNTIES_UNDER_M_PER_PIXEL) pen.stroke(unpack(backdrop.counties), "#6b655738", 0.8);
  pen.stroke(unpack(backdrop.land), "#8fb0c6", 0.8);
  pen.stroke(unpack(backdrop.states), "#8a857a", 1);
  pen.stroke(unpack(backdrop.borders), "#4a463f", 1.5, [9, 3, 2, 3]);
}

/** Keeps later drawing within the backdrop's window, beyond which its shapes are cut short. @param {Pen} pen @param {Backdrop} backdrop */
export function clipTo(pen, backdrop) {
  const window = new Path2D();
  window.rect(...pen.frame(backdrop.window));
  pen.inPixels().clip(window);
}

/** The towns in sight that deserve a label, the most populous first. @param {Labeller} labeller @param {Backdrop} backdrop */
export function townsInSight({ view }, backdrop) {
  /** @type {Backdrop["places"]} */
  const towns = [];
  for (const town of backdrop.places) {
    if (towns.length * PIXELS_FOR_A_TOWN > view.width * view.height) break;
    const [x, y] = town[0];
    const isApart = () => towns.every(([at]) => Math.hypot(at[0] - x, at[1] - y) * view.scale > TOWN_GAP_PIXELS);
    if (view.shows(view.onScreen([x, y])) && isApart()) towns.push(town);
  }
  return towns;
}

/** @param {Labeller} labeller @param {Backdrop["places"]} towns */
export function nameTowns(labeller, towns) {
  for (const [at, name, people] of towns) {
    const [pixel, [, font, radius]] = [labeller.view.onScreen(at), TOWN_STYLES.find(([least]) => people >= least) ?? TOWN_STYLES[0]];
    if (labeller.beside(name, pixel, radius + 4, font, "#555044")) labeller.dot(pixel, radius, "#6b6557");
  }
}
