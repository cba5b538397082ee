// A site search as bands of colour.

import { longitudeNear, project, shapeOf } from "./plane.js";

/** @import {Pen} from "./pen.js" */
/** @import {Shape} from "./plane.js" */
/** @import {Cell, Heat, Point} from "./types.js" */

/** Enough of the ground shows through to find a hilltop by. */
const HEAT_OPACITY = 0.78;
const TOWER_PIXELS = 8;

/** @type {WeakMap<Heat, {bands: Shape[], incomplete: Shape}>} */
const heatShapes = new WeakMap();

/** A box for each run of wanted cells along a row. @param {Heat} heat @param {(cell: Exclude<Cell, 0>) => boolean} wanted */
function runs({ cells, columns, origin, step }, wanted) {
  /** @param {number} column @param {number} row */
  const corner = (column, row) => project(origin[1] + (row - 0.5) * step[1], origin[0] + (column - 0.5) * step[0]);
  const isWanted = cells.map((cell) => cell !== 0 && wanted(cell));
  /** @type {Point[][]} */
  const boxes = [];
  for (let first = 0; first < cells.length; first++) {
    if (!isWanted[first]) continue;
    const [row, west] = [Math.floor(first / columns), first % columns];
    while (isWanted[first + 1] && (first + 1) % columns) first++;
    const east = (first % columns) + 1;
    boxes.push([corner(west, row), corner(east, row), corner(east, row + 1), corner(west, row + 1)]);
  }
  return shapeOf(boxes);
}

/** @param {Pen} pen @param {Heat} heat */
export function drawHeat(pen, heat) {
  const shapes = heatShapes.get(heat) ?? {
    bands: heat.bands.map((band) => runs(heat, ([kw]) => kw >= band.from_kw && kw < band.under_kw)),
    incomplete: runs(heat, (cell) => cell[3] > 0),
  };
  heatShapes.set(heat, shapes);
  shapes.bands.forEach((shape, band) => pen.fill(shape, heat.bands[band].colour, HEAT_OPACITY));
  pen.fill(shapes.incomplete, pen.hatching(), 0.45);
  const ink = Object.assign(pen.inPixels(), { strokeStyle: "#1c1c1c", lineWidth: 0.7 });
  for (const { at, kw } of heat.towers ?? []) {
    const [left, top] = pen.view.onScreen(at).map((pixels) => pixels - TOWER_PIXELS / 2);
    ink.fillStyle = heat.bands.find((band) => kw < band.under_kw)?.colour ?? "";
    ink.fillRect(left, top, TOWER_PIXELS, TOWER_PIXELS);
    ink.strokeRect(left, top, TOWER_PIXELS, TOWER_PIXELS);
  }
}

/** @param {number} kw */
export function powerText(kw) {
  return kw < 1 ? `${+(kw * 1000).toPrecision(4)} W` : `${+kw.toPrecision(4)} kW`;
}

/** What the search found at a place, if it looked there. @param {Heat} heat @param {[number, number]} place */
export function heatAt({ cells, columns, origin, step, limits }, [latitude, longitude]) {
  const column = Math.round((longitudeNear(longitude, origin[0]) - origin[0]) / step[0]);
  const cell = column >= 0 && column < columns && cells[Math.round((latitude - origin[1]) / step[1]) * columns + column];
  if (!cell) return "";
  return `${cell[0] ? `${powerText(cell[0])} on channel ${cell[1]}` : "nothing fits"}. Limited by ${limits[cell[2]]}`;
}
