// Keeps the map supplied with its ground as the view moves.

import { Lane, isRefusal } from "./api.js";

/** @import {StudyMap} from "../../output/map/script/map.js" */
/** @import {Backdrop, Box, Relief, Station} from "../../output/map/script/types.js" */
/** @import {Refusal} from "./types.js" */

const SETTLE_MS = 60;
/** How much beyond the view is asked for, as a share of it. The relief has fewer pixels to spend. */
const BASE_MARGIN = 0.5;
const RELIEF_MARGIN = 0.12;
/** What was asked for at one scale serves until the view is this much closer. */
const MOST_ZOOM = 1.7;

/** The part of the plane that something was last asked for. */
class Extent {
  /** @type {Box} */
  window = [0, 0, 0, 0];
  scale = 0;
  lane = new Lane();

  /** Takes in the view if it does not yet, and says whether it had to. @param {StudyMap} map @param {number} margin */
  grow({ view }, margin) {
    const [[left, top, right, bottom], had] = [view.sight(), this.window];
    if (left >= had[0] && top >= had[1] && right <= had[2] && bottom <= had[3] && view.scale < this.scale * MOST_ZOOM) return false;
    [this.window, this.scale] = [view.sight(margin), view.scale];
    return true;
  }
}

export class Ground {
  #base = new Extent();
  #relief = new Extent();

  /** @param {StudyMap} map */
  constructor(map) {
    this.map = map;
    map.addEventListener("draw", () => this.#supply());
  }

  /** For other data, with other stations and terrain. */
  renew() {
    this.#base.scale = this.#relief.scale = 0;
    this.#supply();
  }

  #supply() {
    if (this.#base.grow(this.map, BASE_MARGIN)) this.#loadBase();
    if (this.#relief.grow(this.map, RELIEF_MARGIN)) this.#loadRelief();
  }

  async #loadBase() {
    /** @type {{backdrop: Backdrop, stations: Station[]} | Refusal | null} */
    const reply = await this.#base.lane.ask("base", { window: this.#base.window }, SETTLE_MS);
    if (!reply || isRefusal(reply)) return;
    Object.assign(this.map, { backdrop: reply.backdrop, bystanders: reply.stations }).draw();
  }

  async #loadRelief() {
    /** @type {{relief: Relief | null} | Refusal | null} */
    const reply = await this.#relief.lane.ask("relief", { window: this.#relief.window }, 4 * SETTLE_MS);
    if (reply && !isRefusal(reply)) this.map.shade(reply.relief);
  }
}
