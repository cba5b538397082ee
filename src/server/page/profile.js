// The terrain along the two radials that decide a finding.

import { make } from "../../output/map/script/dom.js";
import { powerText } from "../../output/map/script/heat.js";
import { grouped } from "./types.js";

/**
 * @typedef {{name: string, azimuth_deg: number, haat_m: number, erp_kw: number, field_dbu: number, contour_km: number,
 *   site: [number, number], end: [number, number], rcamsl_m: number | null, step_km: number, ground_m: (number | null)[]}} Radial
 */

/** The plot's edges, within a picture of 320 by 112. */
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 312, 10, 94];
/** The part of a radial whose terrain is averaged: 47 CFR 73.313(d). */
const AVERAGED_KM = [3, 16];
/** So that a plain is not drawn as mountains. */
const LEAST_SPAN_M = 60;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
export function drawn(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, `${value}`));
  element.append(...children);
  return element;
}

/** @param {Radial} radial @param {number} antenna Its height above sea level. */
function plot({ name, ground_m, step_km, haat_m }, antenna) {
  const known = ground_m.flatMap((metres, step) => (metres === null ? [] : [[step * step_km, metres]]));
  const [mean, lengthKm] = [antenna - haat_m, (ground_m.length - 1) * step_km];
  const heights = [antenna, mean, ...known.map(([, metres]) => metres)];
  const [lowest, highest] = [Math.min(...heights), Math.max(...heights)];
  const floor = highest - Math.max(LEAST_SPAN_M, (highest - lowest) * 1.1);
  const x = (/** @type {number} */ km) => LEFT + ((RIGHT - LEFT) * km) / lengthKm;
  const y = (/** @type {number} */ metres) => BOTTOM - ((BOTTOM - TOP) * (metres - floor)) / (highest - floor);
  const [from, to] = AVERAGED_KM.map(x);
  const line = known.map(([km, metres]) => `${x(km)},${y(metres)}`).join(" ");
  const label = `The ground from ${name}, between ${grouped(lowest)} and ${grouped(highest)} m above sea level`;
  return drawn("svg", { class: "profile", viewBox: "0 0 320 112", role: "img", "aria-label": label },
    drawn("rect", { class: "span", x: from, y: TOP, width: to - from, height: BOTTOM - TOP }),
    drawn("polygon", { class: "earth", points: `${x(known[0][0])},${BOTTOM} ${line} ${x(known[known.length - 1][0])},${BOTTOM}` }),
    drawn("path", { class: "mean", d: `M${from} ${y(mean)}H${to}` }),
    drawn("path", { class: "level", d: `M${LEFT} ${y(antenna)}H${RIGHT}` }),
    drawn("path", { class: "mast", d: `M${LEFT} ${y(known[0][1])}V${y(antenna)}` }),
    drawn("text", { x: LEFT - 4, y: y(antenna) + 3, "text-anchor": "end" }, `${grouped(antenna)} m`),
    drawn("text", { x: LEFT + 4, y: y(antenna) - 2 }, "antenna"),
    drawn("text", { x: to - 2, y: y(mean) + (haat_m > 0 ? 11 : -3), "text-anchor": "end" }, `average ${grouped(mean)} m`),
    ...[0, ...AVERAGED_KM].map((km) => drawn("text", { x: x(km), y: BOTTOM + 13, "text-anchor": km > 3 ? "end" : "middle" }, `${km} km`)));
}

/** @param {Radial} radial */
export function radialFigure(radial) {
  const { name, azimuth_deg, haat_m, erp_kw, field_dbu, contour_km, rcamsl_m, ground_m } = radial;
  const facts = ` towards ${azimuth_deg}°: ${powerText(erp_kw)} at ${grouped(haat_m)} m above average terrain puts its ${field_dbu} dBu at ${contour_km.toFixed(1)} km.`;
  const hasGround = rcamsl_m !== null && ground_m.some((metres) => metres !== null);
  return make("figure", {},
    make("figcaption", {}, make("strong", {}, name), facts),
    hasGround ? plot(radial, rcamsl_m) : make("p", { className: "quiet" }, "Its heights do not come from terrain, so there is no ground to draw."));
}
