// The searches: the most power, the best pattern, and the heat map of the view.

import { find } from "../../output/map/script/dom.js";
import { powerText } from "../../output/map/script/heat.js";
import { unproject } from "../../output/map/script/plane.js";
import { Lane, isRefusal } from "./api.js";
import { sentence } from "./types.js";

/** @import {StudyMap} from "../../output/map/script/map.js" */
/** @import {Heat} from "../../output/map/script/types.js" */
/** @import {Changes, Draft} from "./draft.js" */
/** @import {Refusal} from "./types.js" */
/** @typedef {{heat: Heat, pieces: number, most_kw: number, step_km: number, gap: Refusal | null}} Piece */

const SETTLE_MS = 150;
const INCOMPLETE = " The station files lack something that could lower it.";
/** The heat map is of a non-directional antenna at any power, anywhere. */
const IGNORED = ["latitude", "longitude", "erp_kw", "pattern", "pattern_basis", "call_sign"];

/** The two buttons that change the proposal to the most that fits. */
export class Optimiser {
  #lane = new Lane();

  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.note = find("#fit-note", HTMLElement);
    find("#most-power", HTMLElement).addEventListener("click", () => this.#mostPower());
    find("#design", HTMLElement).addEventListener("click", () => this.#design());
    // An answer for the proposal as it was must not be applied to what it has become.
    draft.addEventListener("change", () => {
      this.#lane.abandon();
      // It keeps its room, so that the plot under it stays under a pointer that is dragging.
      this.note.style.visibility = "hidden";
    });
  }

  /** @template {object} T @param {string} route @returns {Promise<T | null>} */
  async #search(route) {
    this.#conclude({}, "Searching…");
    /** @type {T | Refusal | null} */
    const reply = await this.#lane.ask(route, this.draft.question);
    if (!reply || !isRefusal(reply)) return reply;
    this.note.textContent = sentence(reply.error);
    return null;
  }

  /** @param {Changes} changes @param {string} text */
  #conclude(changes, text) {
    this.draft.change(changes);
    this.note.textContent = text;
    this.note.style.visibility = "";
  }

  async #mostPower() {
    /** @type {{max_erp_kw: number, limited_by: string, incomplete: boolean} | null} */
    const found = await this.#search("power");
    if (!found) return;
    const [power, limit] = [powerText(found.max_erp_kw), `The limit is ${found.limited_by}.`];
    if (found.max_erp_kw) this.#conclude({ erp_kw: power }, `${power} is the most with this antenna. ${limit}${found.incomplete ? INCOMPLETE : ""}`);
    else this.#conclude({}, `No power fits on this channel with this antenna. ${limit}`);
  }

  async #design() {
    /** @type {{erp_kw: number, pattern: string | null, reason: string | null, gain_percent: number | null, objective: string, incomplete: boolean} | null} */
    const found = await this.#search("design");
    if (!found) return;
    if (!found.erp_kw) return this.#conclude({}, found.reason ?? "Nothing fits.");
    const [power, what] = [powerText(found.erp_kw), found.objective === "area" ? "area" : "people"];
    const gain = found.gain_percent === null ? "" : ` It covers ${Math.round(found.gain_percent)}% more ${what} than the best non-directional antenna.`;
    this.#conclude({ erp_kw: power, pattern: found.pattern, pattern_basis: null }, `This pattern allows ${power}.${gain}${found.incomplete ? INCOMPLETE : ""}`);
  }
}

/** One heat map with the next piece under it. @param {Heat | null} above @param {Heat} below @returns {Heat} */
function joined(above, below) {
  if (!above) return below;
  /** @type {Heat["cells"]} */
  const cells = below.cells.map((cell) => cell && [cell[0], cell[1], cell[2] + above.limits.length, cell[3]]);
  return { ...above, bands: below.bands, cells: [...above.cells, ...cells], limits: [...above.limits, ...below.limits] };
}

export class HeatMap {
  #lane = new Lane();
  #signature = "";

  /** @param {Draft} draft @param {StudyMap} map @param {() => Changes} height That which the site would have elsewhere. */
  constructor(draft, map, height) {
    this.height = height;
    this.draft = draft;
    this.map = map;
    this.button = find("#heat", HTMLElement);
    this.channels = find("#heat-channels", HTMLSelectElement);
    this.note = find("#heat-note", HTMLElement);
    this.button.addEventListener("click", () => {
      this.button.ariaPressed = `${this.button.ariaPressed !== "true"}`;
      this.update(false, 0);
    });
    this.channels.addEventListener("change", () => this.update(false, 0));
    map.addEventListener("draw", () => this.update(false));
  }

  /** Follows the proposal and the view. @param {boolean} afresh Whether the data are new. */
  update(afresh, delayMs = SETTLE_MS) {
    const { view } = this.map;
    const [[north, west], [south, east]] = [unproject(view.onPlane([0, 0])), unproject(view.onPlane([view.width, view.height]))];
    const asked = { bounds: [west, south, east, north], any_channel: this.channels.value !== "" };
    const signature = this.button.ariaPressed === "true" ? JSON.stringify([asked, this.height(), this.draft.signature(IGNORED)]) : "";
    if (signature === this.#signature && !afresh) return;
    this.#signature = signature;
    this.#lane.abandon();
    [this.map.heat, this.note.textContent] = [null, signature && "Searching the view…"];
    this.map.drawSoon();
    // With no site yet, the middle of the view stands in for one.
    const [latitude, longitude] = unproject([view.x, view.y]);
    if (signature) this.#fill({ ...asked, strict: this.draft.strict, proposal: { latitude, longitude, ...this.draft.fields, ...this.height() } }, delayMs);
  }

  /** @param {object} question @param {number} delayMs */
  async #fill(question, delayMs) {
    /** @type {Omit<Piece, "heat">} */
    let found = { pieces: 1, most_kw: 0, step_km: 0, gap: null };
    for (let piece = 0; piece < found.pieces; piece++) {
      /** @type {Piece | Refusal | null} */
      const reply = await this.#lane.ask("heat", { ...question, piece, most_kw: found.most_kw }, piece ? 0 : delayMs);
      if (!reply) return;
      if (isRefusal(reply)) return void (this.note.textContent = sentence(reply.error));
      found = { ...reply, gap: found.gap ?? reply.gap };
      this.map.heat = joined(this.map.heat, reply.heat);
      this.map.draw();
    }
    const best = found.most_kw ? `Up to ${powerText(found.most_kw)} fits in view` : "Nothing fits in view";
    const gap = found.gap ? ` Blank points ${found.gap.lacks_terrain ? "lack terrain" : `have no answer: ${found.gap.error}`}.` : "";
    this.note.textContent = `${best}, on points ${+found.step_km.toPrecision(2)} km apart. Click one to check it exactly.${gap}`;
  }
}
