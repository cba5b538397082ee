// The antenna's pattern, as a polar plot whose points can be dragged.

import { find } from "../../output/map/script/dom.js";
import { drawn } from "./profile.js";

/** @import {Draft} from "./draft.js" */

export const SHAPE = "drag pattern";
const POINTS = 36;
const STEP_DEG = 360 / POINTS;
const RADIUS = 100;
const LEAST_FIELD = 0.02;
const KEY_STEP = 0.02;
/** 47 CFR 73.316(b)(2) allows 2 dB in 10 degrees. A little is left for rounding. */
const STEEPEST_RATIO = 10 ** (1.9 / 20);
const ROUND = Array.from({ length: POINTS }, () => 1);

/** @param {number} azimuth @param {number} field */
function tip(azimuth, field) {
  const radians = (azimuth * Math.PI) / 180;
  return [RADIUS * field * Math.sin(radians), -RADIUS * field * Math.cos(radians)];
}

export class Antenna {
  /** The fields at the handles. */
  #fields = ROUND;

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.plot = find("#polar", SVGSVGElement);
    this.outline = drawn("polygon", {});
    this.handles = ROUND.map((_, point) => drawn("circle", {
      class: "handle", r: 3, role: "slider", tabindex: point ? -1 : 0, "aria-label": `Field towards ${point * STEP_DEG}°`,
      "aria-valuemin": 0, "aria-valuemax": 1, "aria-orientation": "vertical",
    }));
    const compass = ["N", "E", "S", "W"].map((letter, quarter) => {
      const [x, y] = tip(quarter * 90, 1.13);
      return drawn("text", { x, y: y + 4, "aria-hidden": "true" }, letter);
    });
    this.plot.append(
      drawn("circle", { class: "rim", r: RADIUS }),
      ...[0.25, 0.5, 0.75].map((field) => drawn("circle", { class: "ring", r: RADIUS * field })),
      drawn("path", { class: "ring", d: `M${-RADIUS} 0H${RADIUS}M0 ${-RADIUS}V${RADIUS}` }),
      ...compass, this.outline, ...this.handles);
    this.handles.forEach((handle, point) => this.#follow(handle, point));
    find("#round", HTMLElement).addEventListener("click", () => draft.change({ pattern: null, pattern_basis: null }));
  }

  /** @param {SVGElement} handle @param {number} point */
  #follow(handle, point) {
    handle.addEventListener("pointerdown", (event) => handle.setPointerCapture(event.pointerId));
    handle.addEventListener("pointermove", (event) => {
      if (!handle.hasPointerCapture(event.pointerId)) return;
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.plot.getScreenCTM()?.inverse());
      const [east, south] = tip(point * STEP_DEG, 1);
      this.#set(point, (x * east + y * south) / RADIUS ** 2, event.shiftKey);
    });
    for (const ending of ["lostpointercapture", "blur"]) handle.addEventListener(ending, () => this.draft.endGesture());
    handle.addEventListener("keydown", (event) => {
      const [turn, rise] = [{ ArrowLeft: -1, ArrowRight: 1 }[event.key], { ArrowDown: -1, ArrowUp: 1 }[event.key]];
      if (turn) this.handles[(point + turn + POINTS) % POINTS].focus();
      else if (rise) this.#set(point, this.#fields[point] + rise * KEY_STEP, event.shiftKey);
      else return;
      event.preventDefault();
    });
  }

  /** @param {number} point @param {number} wanted @param {boolean} alone */
  #set(point, wanted, alone) {
    const field = Math.min(1, Math.max(LEAST_FIELD, wanted));
    const fields = this.#fields.map((was, other) => {
      const steps = Math.min(Math.abs(other - point), POINTS - Math.abs(other - point));
      const ratio = STEEPEST_RATIO ** steps;
      return alone && steps ? was : Math.min(field * ratio, Math.max(field / ratio, was));
    });
    this.draft.change({ pattern: fields.map((each) => +each.toFixed(3)).join(" "), pattern_basis: null }, SHAPE);
  }

  /** @param {number[] | null} [byDegree] The pattern as the server read it, for one that is not a field every 10 degrees. */
  show(byDegree) {
    const { pattern, pattern_basis } = this.draft.fields;
    const listed = pattern?.trim().split(/\s+/).map(Number) ?? ROUND;
    const curve = listed.length === POINTS && listed.every((field) => field >= 0 && field <= 1) ? listed : (byDegree ?? this.#fields);
    this.#fields = ROUND.map((_, point) => curve[(point * curve.length) / POINTS]);
    this.outline.setAttribute("points", curve.map((field, index) => tip((360 * index) / curve.length, field)).join(" "));
    this.handles.forEach((handle, point) => {
      const [cx, cy] = tip(point * STEP_DEG, this.#fields[point]);
      Object.entries({ cx, cy, "aria-valuenow": this.#fields[point].toFixed(3) }).forEach(([name, value]) => handle.setAttribute(name, `${value}`));
    });
    const kind = pattern_basis ? `pattern ${pattern_basis}` : pattern ? "directional" : "non-directional";
    find("#antenna-kind", HTMLElement).textContent = `· ${kind}`;
    find("#round", HTMLElement).hidden = !pattern && !pattern_basis;
  }
}
