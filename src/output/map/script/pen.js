// Drawing shapes of the plane on a canvas, with widths in pixels.

import { meet } from "./plane.js";

/** @import {Shape} from "./plane.js" */
/** @import {Box} from "./types.js" */
/** @import {View} from "./view.js" */

const HATCH_PIXELS = 6;

export class Pen {
  /** Clears the canvas. @param {HTMLCanvasElement} canvas @param {View} view */
  constructor(canvas, view) {
    this.ratio = window.devicePixelRatio;
    [canvas.width, canvas.height] = [view.width * this.ratio, view.height * this.ratio];
    this.ink = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.view = view;
    this.sight = view.sight();
  }

  /** The context, set to draw in pixels. */
  inPixels(alpha = 1) {
    this.ink.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    this.ink.globalAlpha = alpha;
    this.ink.setLineDash([]);
    return this.ink;
  }

  /** Readies the context for a shape, and says whether it is in sight. @param {Shape} shape @param {number} alpha */
  #aim(shape, alpha) {
    if (!meet(shape.box, this.sight)) return false;
    const [[x, y], scale] = [this.view.onScreen(shape.origin), this.view.scale * this.ratio];
    this.ink.setTransform(scale, 0, 0, scale, x * this.ratio, y * this.ratio);
    this.ink.globalAlpha = alpha;
    return true;
  }

  /** @param {Shape} shape @param {string | CanvasPattern} style */
  fill(shape, style, alpha = 1) {
    if (!this.#aim(shape, alpha)) return;
    this.ink.fillStyle = style;
    this.ink.fill(shape.path, "evenodd");
  }

  /** @param {Shape} shape @param {string} style @param {number} width @param {number[]} dashes */
  stroke(shape, style, width, dashes = []) {
    if (!this.#aim(shape, 1)) return;
    Object.assign(this.ink, { strokeStyle: style, lineWidth: width / this.view.scale, lineJoin: "bevel" });
    this.ink.setLineDash(dashes.map((length) => length / this.view.scale));
    this.ink.stroke(shape.path);
  }

  /** A box of the plane as left, top, width and height in whole pixels, so that neighbours meet. @param {Box} box @returns {Box} */
  frame([left, top, right, bottom]) {
    const [x, y, farX, farY] = [...this.view.onScreen([left, top]), ...this.view.onScreen([right, bottom])].map(Math.round);
    return [x, y, farX - x, farY - y];
  }

  /** @param {CanvasImageSource} image @param {Box} box */
  picture(image, box) {
    this.inPixels().drawImage(image, ...this.frame(box));
  }

  /** Diagonal lines that keep their size at any zoom. */
  hatching() {
    const tile = Object.assign(document.createElement("canvas"), { width: HATCH_PIXELS, height: HATCH_PIXELS });
    tile.getContext("2d")?.stroke(new Path2D("M-1 7 7-1"));
    const pattern = this.ink.createPattern(tile, "repeat");
    pattern?.setTransform(new DOMMatrix().scale(1 / this.view.scale));
    return pattern ?? "#333";
  }
}
