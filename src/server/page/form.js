// The proposal's form. Amounts keep the user's own units, which the server reads.

import { find, make } from "../../output/map/script/dom.js";
import { HEIGHT_KEYS } from "./draft.js";
import { frequencyText, grouped } from "./types.js";

/** @import {Changes, Draft} from "./draft.js" */
/** @import {Answer} from "./types.js" */

/** The controls that are named for their keys. */
const PLAIN_KEYS = ["service", "channel", "latitude", "longitude", "call_sign", "class", "contour_protection", "city", "state", "modifies", "fill_in_for", "tv6_agreement", "pattern", "elevation_pattern", "occupied_height_m"];
/** @type {[string, number, number][]} */
const BANDS = [["Reserved for noncommercial stations", 200, 220], ["Commercial band", 221, 300]];
/** The size of each unit in the station table's own. @type {Record<string, number>} */
const UNITS = { W: 0.001, kW: 1, m: 1, ft: 0.3048 };

/** @param {string} name */
function control(name) {
  return /** @type {HTMLInputElement} */ (find(`#form [name=${name}]`, HTMLElement));
}

/** `250 W` as its number and its unit. @param {string} text @param {string} bare The unit where there is none. */
function split(text, bare) {
  const [, number = text, unit = bare] = /^(.*?)\s*(kW|W|m|ft)$/.exec(text) ?? [];
  return [number, unit];
}

/** @param {Draft} draft */
export function powerKw(draft) {
  const [number, unit] = split(draft.fields.erp_kw ?? "", "kW");
  return Number(number) * UNITS[unit];
}

/** What must change with the height: the other heights, and those of the radials, were of the old one. @param {string} key @param {string} height @returns {Changes} */
export function heightChange(key, height) {
  return { agl_m: null, haat_m: null, rcamsl_m: null, radial_haat_m: null, [key]: height };
}

export class Form {
  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    /** @type {Answer | null} */
    this.answer = null;
    control("channel").append(...BANDS.map(([label, first, last]) => {
      const channels = Array.from({ length: last - first + 1 }, (_, index) => first + index);
      const options = channels.map((channel) => make("option", { value: `${channel}` }, `${frequencyText(channel)} MHz, channel ${channel}`));
      return make("optgroup", { label }, ...options);
    }));
    const form = find("#form", HTMLFormElement);
    form.addEventListener("submit", (event) => event.preventDefault());
    form.addEventListener("input", ({ target }) => {
      const { name, value } = /** @type {HTMLInputElement} */ (target);
      draft.change(this.#changeOf(name, value.trim()), target instanceof HTMLInputElement ? `type ${name}` : "");
    });
    form.addEventListener("focusout", () => draft.endGesture());
    find("#make-new", HTMLElement).addEventListener("click", () => draft.change({ modifies: null, call_sign: null }));
    find("#strict", HTMLElement).addEventListener("change", () => draft.setStrict(find("#strict", HTMLInputElement).checked));
  }

  /** @param {string} name @param {string} value @returns {Changes} */
  #changeOf(name, value) {
    if (name.startsWith("power")) return { erp_kw: this.#amount("power") };
    if (name.startsWith("height")) return heightChange(control("height_kind").value, this.#amount("height"));
    if (name === "pattern") return { pattern: value.replaceAll(",", " "), pattern_basis: null };
    const hasMoved = (name === "latitude" || name === "longitude") && "radial_haat_m" in this.draft.fields;
    return { ...(hasMoved && heightChange(control("height_kind").value, this.#amount("height"))), [name]: value };
  }

  /** A number with the unit beside it, unless the user typed a unit too. @param {string} name */
  #amount(name) {
    const text = control(name).value.trim();
    return /[\d.]$/.test(text) ? `${text} ${control(`${name}_unit`).value}` : text;
  }

  /** @param {string} gesture That of the change, whose own control is left as it is being typed. */
  show(gesture = "") {
    const { fields, strict } = this.draft;
    const key = HEIGHT_KEYS.find((each) => each in fields);
    const haat = "radial_haat_m" in fields && this.answer ? `${Math.round(this.answer.report.proposal.haat_m)}` : "";
    const erp = Number(fields.erp_kw) < 1 ? `${+(Number(fields.erp_kw) / UNITS.W).toPrecision(10)} W` : (fields.erp_kw ?? "");
    const [power, powerUnit] = split(erp, erp ? "kW" : control("power_unit").value);
    const [height, heightUnit] = split(key ? fields[key] : haat, key || haat ? "m" : control("height_unit").value);
    const heightKind = key ?? ("radial_haat_m" in fields ? "haat_m" : control("height_kind").value);
    const values = { power, power_unit: powerUnit, height, height_unit: heightUnit, height_kind: heightKind };
    for (const [name, value] of [...Object.entries(values), ...PLAIN_KEYS.map((each) => [each, fields[each] ?? ""])]) {
      if (gesture !== `type ${name}` && control(name).value !== value) control(name).value = value;
    }
    control("service").value ||= "FM";
    find("#strict", HTMLInputElement).checked = strict;
    find("#changing", HTMLElement).hidden = !fields.modifies;
    find("#changing span", HTMLElement).textContent = `A change to ${fields.call_sign ?? fields.modifies}, compared with its licence.`;
  }

  /** @param {Answer | null} answer */
  showAnswer(answer) {
    this.answer = answer;
    const unit = control("height_unit").value;
    const ground = typeof answer?.ground_m === "number" && `Ground ${grouped(answer.ground_m / UNITS[unit])} ${unit}.`;
    find("#whereabouts", HTMLElement).textContent = [answer?.place && `${answer.place}.`, ground].filter(Boolean).join(" ");
    const focused = document.activeElement;
    this.show(focused instanceof HTMLInputElement ? `type ${focused.name}` : "");
  }
}
