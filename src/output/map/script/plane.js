// The Web Mercator plane, as `mercator.rs` defines it, and shapes on it.

/** @import {Box, Paths, Point} from "./types.js" */
/** @typedef {{path: Path2D, origin: Point, box: Box, points: Point[]}} Shape */

const EQUATOR_RADIUS_M = 6378137;
const RADIANS = Math.PI / 180;
/** The plane is cut on the far side of the Earth from this meridian. */
const MIDDLE_MERIDIAN = -110;
export const WORLD_M = 2 * Math.PI * EQUATOR_RADIUS_M;

/** @param {number} longitude @param {number} centre */
export function longitudeNear(longitude, centre) {
  return longitude - 360 * Math.round((longitude - centre) / 360);
}

/** @param {number} latitude @param {number} longitude @returns {Point} */
export function project(latitude, longitude) {
  const east = longitudeNear(longitude, MIDDLE_MERIDIAN) * RADIANS;
  return [EQUATOR_RADIUS_M * east, -EQUATOR_RADIUS_M * Math.asinh(Math.tan(latitude * RADIANS))];
}

/** @param {Point} point @returns {[latitude: number, longitude: number]} */
export function unproject([x, y]) {
  return [Math.atan(Math.sinh(-y / EQUATOR_RADIUS_M)) / RADIANS, longitudeNear(x / EQUATOR_RADIUS_M / RADIANS, 0)];
}

/** Metres on the plane to a metre on the ground. @param {Point} point */
export function stretchAt([, y]) {
  return Math.cosh(y / EQUATOR_RADIUS_M);
}

/** @param {Box} a @param {Box} b */
export function meet(a, b) {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/**
 * A canvas keeps paths in single precision, which is too coarse for the whole Earth. So each has an origin of its own.
 * @param {Point[][]} lines
 * @returns {Shape}
 */
export function shapeOf(lines) {
  const [path, origin, points] = [new Path2D(), lines[0]?.[0] ?? [0, 0], lines.flat()];
  for (const line of lines) line.forEach(([x, y], i) => path[i ? "lineTo" : "moveTo"](x - origin[0], y - origin[1]));
  /** @type {Box} */
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  return { path, origin, box, points };
}

/** @type {WeakMap<Paths, Shape>} */
const unpacked = new WeakMap();

/** @param {string} packed */
function lineOf(packed) {
  const steps = packed.split(" ").map(Number);
  /** @type {Point[]} */
  const line = [];
  for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) line.push([(x += steps[i]), (y += steps[i + 1])]);
  return line;
}

/** @param {Paths} paths */
export function unpack(paths) {
  const shape = unpacked.get(paths) ?? shapeOf(paths.map(lineOf));
  unpacked.set(paths, shape);
  return shape;
}
