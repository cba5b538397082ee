// The USGS's topographic and aerial tiles. Nothing is asked of its server until a layer is chosen.

import { WORLD_M } from "./plane.js";

/** @import {Pen} from "./pen.js" */

const TILE_PIXELS = 256;
const DEEPEST_ZOOM = 16;
/** Some screens' worth. */
const MOST_TILES_KEPT = 400;

export class Tiles {
  /** @param {string} server @param {() => void} arrived */
  constructor(server, arrived) {
    this.server = server;
    this.arrived = arrived;
    /** @type {Map<string, HTMLImageElement>} */
    this.images = new Map();
  }

  /** @param {string} address */
  #image(address) {
    let image = this.images.get(address);
    if (!image) {
      image = Object.assign(new Image(), { referrerPolicy: "no-referrer", src: address });
      for (const event of ["load", "error"]) image.addEventListener(event, this.arrived);
    }
    // The map's order is that of last use.
    this.images.delete(address);
    this.images.set(address, image);
    if (this.images.size > MOST_TILES_KEPT) this.images.delete(this.images.keys().next().value ?? "");
    return image;
  }

  /** Draws those in sight that have come. Says whether any failed. @param {Pen} pen @param {string} service */
  draw(pen, service) {
    const zoom = Math.min(DEEPEST_ZOOM, Math.round(Math.log2((pen.view.scale * WORLD_M) / TILE_PIXELS)));
    const [count, side, edge] = [2 ** zoom, WORLD_M / 2 ** zoom, -WORLD_M / 2];
    const [left, top, right, bottom] = pen.sight.map((metres) => Math.floor((metres - edge) / side));
    let failed = false;
    for (let row = Math.max(0, top); row <= Math.min(count - 1, bottom); row++) {
      for (let column = left; column <= right; column++) {
        const path = `${service}/MapServer/tile/${zoom}/${row}/${((column % count) + count) % count}`;
        const image = this.#image(`${this.server}/arcgis/rest/services/${path}`);
        const [x, y] = [edge + column * side, edge + row * side];
        if (image.naturalWidth) pen.picture(image, [x, y, x + side, y + side]);
        else failed ||= image.complete;
      }
    }
    return failed;
  }
}
