// The transmitter's marker, and moving the site.

import { find } from "../../output/map/script/dom.js";
import { ARROWS } from "../../output/map/script/gestures.js";
import { project, unproject } from "../../output/map/script/plane.js";
import { heightChange } from "./form.js";

/** @import {StudyMap} from "../../output/map/script/map.js" */
/** @import {Point} from "../../output/map/script/types.js" */
/** @import {Changes, Draft} from "./draft.js" */
/** @import {Answer} from "./types.js" */

export const DRAG = "drag site";
const KEY_PIXELS = 6;
const SHIFT_KEY_PIXELS = 40;
/** About a metre. */
const DECIMALS = 5;

export class Site {
  /** @type {Answer | null} */
  answer = null;
  hasTerrain = false;

  /** @param {Draft} draft @param {StudyMap} map */
  constructor(draft, map) {
    this.draft = draft;
    this.map = map;
    this.marker = find("#site", HTMLElement);
    this.#followPointer();
    this.marker.addEventListener("keydown", (event) => this.#nudge(event));
    this.marker.addEventListener("blur", () => draft.endGesture());
    map.addEventListener("move", () => this.show());
    map.addEventListener("pick", (event) => this.moveTo(unproject(/** @type {CustomEvent<Point>} */ (event).detail)));
  }

  /** Where it is on the plane. Coordinates that only the server can read are taken from its answer. @returns {Point | undefined} */
  get point() {
    const [latitude, longitude] = [Number(this.draft.fields.latitude), Number(this.draft.fields.longitude)];
    return Math.abs(latitude) < 90 && Math.abs(longitude) <= 180 ? project(latitude, longitude) : this.answer?.map.overlay.stations[0].at;
  }

  show() {
    const pixel = this.point && this.map.view.onScreen(this.point);
    this.marker.hidden = !pixel || (!this.map.view.shows(pixel) && document.activeElement !== this.marker);
    if (pixel) Object.assign(this.marker.style, { left: `${pixel[0]}px`, top: `${pixel[1]}px` });
  }

  /** A mast that moves keeps its height above the ground; or, where no terrain tells that, above average terrain. @returns {Changes} */
  carriedHeight() {
    const { agl_m, haat_m, rcamsl_m } = this.draft.fields;
    const [ground, studied] = [this.answer?.ground_m, this.answer?.report.proposal];
    if (haat_m || (agl_m && this.hasTerrain) || !studied) return { radial_haat_m: null };
    const mast = typeof ground === "number" && rcamsl_m ? Math.round((studied.rcamsl_m ?? 0) - ground) : 0;
    return mast > 0 ? heightChange("agl_m", `${mast} m`) : heightChange("haat_m", `${Math.round(studied.haat_m)} m`);
  }

  /** @param {[number, number]} place */
  moveTo([latitude, longitude], gesture = "") {
    this.draft.change({ ...this.carriedHeight(), latitude: +latitude.toFixed(DECIMALS), longitude: +longitude.toFixed(DECIMALS) }, gesture);
  }

  #followPointer() {
    const { marker, map: { view } } = this;
    /** From the pointer to the middle of the marker. @type {Point} */
    let grip = [0, 0];
    marker.addEventListener("pointerdown", (event) => {
      if (!this.point || event.button !== 0) return;
      const [[x, y], pointer] = [view.onScreen(this.point), view.pixelOf(event)];
      grip = [x - pointer[0], y - pointer[1]];
      marker.setPointerCapture(event.pointerId);
    });
    marker.addEventListener("pointermove", (event) => {
      if (!marker.hasPointerCapture(event.pointerId)) return;
      const [x, y] = view.pixelOf(event);
      /** @type {Point} */
      const pixel = [x + grip[0], y + grip[1]];
      if (view.shows(pixel)) this.moveTo(unproject(view.onPlane(pixel)), DRAG);
    });
    marker.addEventListener("lostpointercapture", () => this.draft.endGesture());
  }

  /** @param {KeyboardEvent} event */
  #nudge(event) {
    const [arrow, { view }] = [ARROWS[event.key], this.map];
    if (!arrow || !this.point || event.altKey) return;
    event.preventDefault();
    const [[x, y], step] = [view.onScreen(this.point), event.shiftKey ? SHIFT_KEY_PIXELS : KEY_PIXELS];
    /** @type {Point} */
    const pixel = [x + arrow[0] * step, y + arrow[1] * step];
    const place = unproject(view.onPlane(pixel));
    if (!view.shows(pixel)) {
      view.pan(view.width / 2 - pixel[0], view.height / 2 - pixel[1]);
      this.map.moved();
    }
    this.moveTo(place, DRAG);
  }
}
