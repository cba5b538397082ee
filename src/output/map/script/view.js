// What part of the plane a map shows.

import { WORLD_M, stretchAt } from "./plane.js";

/** @import {Box, Point} from "./types.js" */

/** Pixels to a metre of the plane: from a hemisphere to a city block. */
const LEAST_SCALE = 0.00003;
const MOST_SCALE = 1.5;

export class View {
  /** @param {HTMLElement} area */
  constructor(area) {
    this.area = area;
    /** The middle. */
    this.x = 0;
    this.y = 0;
    this.scale = LEAST_SCALE;
    this.width = 0;
    this.height = 0;
    this.measure();
  }

  measure() {
    [this.width, this.height] = [this.area.clientWidth || 1, this.area.clientHeight || 1];
  }

  /** @param {Point} point @returns {Point} */
  onScreen([x, y]) {
    return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2];
  }

  /** @param {Point} pixel @returns {Point} */
  onPlane([x, y]) {
    return [(x - this.width / 2) / this.scale + this.x, (y - this.height / 2) / this.scale + this.y];
  }

  /** @param {MouseEvent} event @returns {Point} */
  pixelOf(event) {
    const { left, top } = this.area.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {Point} pixel */
  shows([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  /** What is in sight, and this share of it more on each side. @returns {Box} */
  sight(margin = 0) {
    const [wide, tall] = [this.width * margin, this.height * margin];
    return [...this.onPlane([-wide, -tall]), ...this.onPlane([this.width + wide, this.height + tall])];
  }

  /** Metres of ground to a pixel, in the middle. */
  groundPerPixel() {
    return 1 / (this.scale * stretchAt([this.x, this.y]));
  }

  /** @param {number} right @param {number} down Pixels. */
  pan(right, down) {
    this.x = Math.min(WORLD_M / 8, Math.max(-WORLD_M * 0.75, this.x - right / this.scale));
    this.y = Math.min(WORLD_M / 8, Math.max(-WORLD_M / 3, this.y - down / this.scale));
  }

  /** @param {number} factor @param {Point} [pixel] The spot that stays still. */
  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const still = this.onPlane(pixel);
    this.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, this.scale * factor));
    const [x, y] = this.onScreen(still);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  /** @param {Box} box @param {number} covered Pixels on the right that are not to be used. */
  fit([left, top, right, bottom], covered) {
    this.measure();
    [this.x, this.y] = [(left + right) / 2, (top + bottom) / 2];
    const scale = Math.min((this.width - covered) / (right - left), this.height / (bottom - top));
    this.scale = Math.min(MOST_SCALE, Math.max(LEAST_SCALE, scale));
    this.x += covered / 2 / this.scale;
  }
}
