// The dial: every channel, with a bar for the power that it allows at the site.

import { find, make } from "../../output/map/script/dom.js";
import { powerText } from "../../output/map/script/heat.js";
import { Lane, isRefusal } from "./api.js";
import { powerKw } from "./form.js";
import { frequencyText, sentence } from "./types.js";

/** @import {Draft} from "./draft.js" */
/** @import {ChannelRow, Refusal} from "./types.js" */

const [FIRST, LAST_RESERVED, LAST] = [201, 220, 300];
/** A mark for each megahertz. */
const CHANNELS_A_TICK = 5;
/** The bars are logarithmic between these powers. */
const [LEAST_KW, MOST_KW] = [0.0005, 100];
const SETTLE_MS = 120;
const MOST_SUGGESTED = 5;
/** The dial is for a non-directional antenna at any power, so these do not change it. */
const IGNORED = ["channel", "erp_kw", "pattern", "pattern_basis", "call_sign"];
const KEY = "Click a channel. Dark green takes your power, pale green only less, and yellow more on conditions. The shaded part is noncommercial.";

/** @param {number} kw */
function barHeight(kw) {
  return kw > 0 ? `${(100 * Math.log(Math.min(kw, MOST_KW) / LEAST_KW)) / Math.log(MOST_KW / LEAST_KW)}%` : "";
}

/** @param {ChannelRow} row */
function inWords({ max_erp_kw, limited_by, incomplete, conditional_erp_kw = 0, conditions = [] }) {
  const sure = `${max_erp_kw ? `up to ${powerText(max_erp_kw)}` : "nothing fits"}. Limited by ${limited_by}.`;
  const maybe = conditional_erp_kw > max_erp_kw ? ` Up to ${powerText(conditional_erp_kw)} on conditions: ${[conditions].flat().join("; ")}.` : "";
  return `${sure}${maybe}${incomplete ? " The station files lack something that could lower this." : ""}`;
}

export class Dial {
  /** Each channel's row, or why it has none. @type {Map<number, ChannelRow | Refusal>} */
  #rows = new Map();
  #signature = "";
  #lane = new Lane();

  /** @param {Draft} draft @param {() => void} getTerrain */
  constructor(draft, getTerrain) {
    this.draft = draft;
    this.getTerrain = getTerrain;
    this.strip = find("#strip", HTMLElement);
    this.buttons = Array.from({ length: LAST - FIRST + 1 }, (_, index) => this.#button(FIRST + index));
    this.strip.append(...this.buttons);
    this.strip.addEventListener("keydown", (event) => this.#steer(event));
    for (const leaving of ["pointerleave", "focusout"]) this.strip.addEventListener(leaving, () => this.#tell());
  }

  /** @param {number} channel */
  #button(channel) {
    const bars = make("span", { className: "bars" }, make("i", { className: "maybe" }), make("i"));
    const button = make("button", { className: channel <= LAST_RESERVED ? "reserved" : "", onclick: () => this.draft.change({ channel }) }, bars);
    button.dataset.channel = `${channel}`;
    if ((channel - FIRST) % CHANNELS_A_TICK === 0) button.dataset.tick = frequencyText(channel);
    for (const entering of ["pointerenter", "focus"]) button.addEventListener(entering, () => this.#tell(channel));
    return button;
  }

  /** @param {KeyboardEvent} event */
  #steer(event) {
    const at = this.buttons.findIndex((button) => button === event.target);
    const next = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: LAST - FIRST }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    this.buttons[next]?.focus();
  }

  /** @param {number} channel */
  #describe(channel) {
    const row = this.#rows.get(channel);
    return `${frequencyText(channel)} MHz, channel ${channel}${row ? `: ${isRefusal(row) ? `${row.error}.` : inWords(row)}` : ""}`;
  }

  /** @param {number} [channel] The one that is pointed at. */
  #tell(channel) {
    const rows = [...this.#rows.values()];
    const refusal = rows.find(isRefusal);
    const note = find("#dial-note", HTMLElement);
    if (channel) note.textContent = this.#describe(channel);
    else if (!refusal || !isRefusal(refusal)) note.textContent = rows.length ? KEY : "";
    else if (!refusal.lacks_terrain) note.textContent = `${rows.every(isRefusal) ? "" : "The blank channels have no answer. "}${sentence(refusal.error)}`;
    else note.replaceChildren("The stations on other channels need more terrain. ", make("button", { className: "link", onclick: this.getTerrain }, "Get it"));
  }

  #show() {
    const [tuned, kw] = [Number(this.draft.fields.channel), powerKw(this.draft)];
    this.buttons.forEach((button, index) => {
      const [channel, found] = [FIRST + index, this.#rows.get(FIRST + index)];
      const row = found && !isRefusal(found) ? found : null;
      const [maybe, sure] = button.querySelectorAll("i");
      const isStop = channel === tuned || (index === 0 && !this.buttons[tuned - FIRST]);
      Object.assign(button, { ariaPressed: `${channel === tuned}`, ariaLabel: this.#describe(channel), tabIndex: isStop ? 0 : -1 });
      sure.className = row ? `sure ${row.max_erp_kw ? (row.max_erp_kw >= kw ? "enough" : "") : "closed"} ${row.incomplete ? "doubtful" : ""}` : "";
      [sure.style.height, maybe.style.height] = [barHeight(row?.max_erp_kw ?? 0), barHeight(row?.conditional_erp_kw ?? 0)];
    });
    const chosen = this.buttons[tuned - FIRST];
    if (chosen && Math.abs(chosen.offsetLeft - this.strip.scrollLeft - this.strip.clientWidth / 2) > this.strip.clientWidth / 2) {
      this.strip.scrollLeft = chosen.offsetLeft - this.strip.clientWidth / 2;
    }
  }

  #suggest() {
    const rows = [...this.#rows.values()].flatMap((row) => (isRefusal(row) ? [] : [row]));
    const best = rows.filter((row) => row.max_erp_kw > 0).toSorted((a, b) => b.max_erp_kw - a.max_erp_kw).slice(0, MOST_SUGGESTED);
    const chips = best.map(({ channel, max_erp_kw, incomplete }) => {
      const onclick = () => this.draft.change({ channel, erp_kw: powerText(max_erp_kw), pattern: null, pattern_basis: null });
      return make("button", { onclick }, `${frequencyText(channel)}: ${powerText(max_erp_kw)}${incomplete ? ", data lacking" : ""}`);
    });
    const none = `None is open to a non-directional antenna${this.draft.strict ? " in a strict study" : ""}.`;
    find("#best", HTMLElement).replaceChildren(...(chips.length ? ["Best:", ...chips] : rows.length ? [none] : []));
  }

  /** Follows the proposal. @param {boolean} isReady Whether there are data and a site. @param {boolean} afresh Whether the data are new. */
  async update(isReady, afresh) {
    const signature = isReady ? this.draft.signature(IGNORED) : "";
    const own = this.#rows.get(Number(this.draft.fields.channel));
    const isCurrent = signature === this.#signature && !afresh && !(own && isRefusal(own));
    this.#signature = signature;
    this.#show();
    if (isCurrent) return;
    this.#lane.abandon();
    find("#dial", HTMLElement).ariaBusy = "true";
    /** @type {Map<number, ChannelRow | Refusal>} */
    const rows = new Map();
    for (const [first, last] of isReady ? [[FIRST, LAST_RESERVED], [LAST_RESERVED + 1, LAST]] : []) {
      if (rows.has(first)) continue;
      /** @type {{channels: ChannelRow[]} | Refusal | null} */
      const reply = await this.#lane.ask("channels", { ...this.draft.question, commercial: first > FIRST }, first > FIRST ? 0 : SETTLE_MS);
      if (!reply) return;
      if (isRefusal(reply)) for (let channel = first; channel <= last; channel++) rows.set(channel, reply);
      else reply.channels.forEach((row) => rows.set(row.channel, row));
    }
    this.#rows = rows;
    find("#dial", HTMLElement).ariaBusy = "false";
    this.#show();
    this.#suggest();
    this.#tell();
  }
}
