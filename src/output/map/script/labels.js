// Markers and labels. A label is drawn only where there is room, so the most important go first.

import { meet } from "./plane.js";

/** @import {Pen} from "./pen.js" */
/** @import {Box, Point} from "./types.js" */

const TYPEFACE = "system-ui, Helvetica, Arial, sans-serif";
export const INK = "#1c1c1c";
const HALF_LINE_PIXELS = 6;
/** Where a label is tried, against its marker: to the right or the left, and level, above or below. */
const SIDES = [[1, 0], [-1, 0], [1, -14], [1, 14], [-1, -14], [-1, 14]];

export class Labeller {
  /** @param {Pen} pen @param {Box[]} taken */
  constructor(pen, taken) {
    this.ink = pen.inPixels();
    this.ink.textBaseline = "middle";
    this.view = pen.view;
    this.taken = taken;
  }

  /** @param {string} text @param {string} font */
  #width(text, font) {
    this.ink.font = `${font} ${TYPEFACE}`;
    return this.ink.measureText(text).width;
  }

  /** @param {string} text @param {Point} start @param {number} width @param {string} colour @param {number} room */
  #write(text, [x, y], width, colour, room) {
    /** @type {Box} */
    const box = [x - room, y - HALF_LINE_PIXELS - room, x + width + room, y + HALF_LINE_PIXELS + room];
    const inside = this.view.shows([box[0], box[1]]) && this.view.shows([box[2], box[3]]);
    if (!inside || this.taken.some((other) => meet(other, box))) return false;
    this.taken.push(box);
    Object.assign(this.ink, { fillStyle: colour, strokeStyle: "#ffffffe0", lineWidth: 3, lineJoin: "round" });
    this.ink.strokeText(text, x, y);
    this.ink.fillText(text, x, y);
    return true;
  }

  /** @param {string} text @param {Point} marker @param {number} gap @param {string} font @param {string} colour */
  beside(text, [x, y], gap, font, colour) {
    const width = this.#width(text, font);
    return SIDES.some(([side, lift]) => this.#write(text, [side > 0 ? x + gap : x - gap - width, y + lift], width, colour, 1));
  }

  /** Centres the text on a line, as far as can be from the middle of the map, where the overlaps are.
   * @param {string} text @param {Point[]} line @param {string} font @param {string} colour */
  along(text, line, font, colour) {
    const width = this.#width(text, font);
    /** @param {Point} pixel */
    const remoteness = ([x, y]) => Math.hypot(x - this.view.width / 2, y - this.view.height / 2);
    const pixels = line.map((point) => this.view.onScreen(point)).toSorted((a, b) => remoteness(b) - remoteness(a));
    return pixels.some(([x, y]) => this.#write(text, [x - width / 2, y], width, colour, 4));
  }

  /** @param {Point} pixel @param {number} radius */
  reserve([x, y], radius) {
    this.taken.push([x - radius, y - radius, x + radius, y + radius]);
  }

  /** @param {Point} pixel @param {number} radius @param {string} colour */
  dot([x, y], radius, colour) {
    this.ink.fillStyle = colour;
    this.ink.beginPath();
    this.ink.arc(x, y, radius, 0, 2 * Math.PI);
    this.ink.fill();
  }

  /** @param {Point} pixel */
  triangle([x, y]) {
    this.ink.fillStyle = INK;
    this.ink.fill(new Path2D(`M${x} ${y - 8}l8 14h-16Z`));
  }

  /** A number in a ring. @param {string} text @param {Point} pixel @param {boolean} heavy */
  badge(text, pixel, heavy) {
    this.dot(pixel, heavy ? 13 : 10.5, INK);
    this.dot(pixel, 9.5, "#fff");
    this.ink.fillStyle = INK;
    this.ink.fillText(text, pixel[0] - this.#width(text, "bold 11px") / 2, pixel[1] + 1);
    this.reserve(pixel, 10);
  }
}
