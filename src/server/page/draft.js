// The proposal being edited. It lives in the page's address, and every change to it can be undone.

/** @import {Fields} from "./types.js" */
/** @typedef {{fields: Fields, strict: boolean}} Version */
/** @typedef {Record<string, string | number | null>} Changes A key with null or no text is removed. */

export const HEIGHT_KEYS = ["agl_m", "haat_m", "rcamsl_m"];
/** A low-power station on a mast, in the middle of the reserved band. */
const FIRST_FIELDS = { service: "FM", channel: "210", erp_kw: "100 W", agl_m: "30 m" };
const MOST_UNDOS = 500;
/** Browsers refuse an address that changes much oftener than this. */
const ADDRESS_MS = 350;

/** @returns {Version} */
function inAddress() {
  const { strict, ...fields } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return { fields: Object.keys(fields).length ? fields : FIRST_FIELDS, strict: strict !== "false" };
}

/** It sends "change", whose detail is the gesture if the change is part of one. */
export class Draft extends EventTarget {
  #now = inAddress();
  /** @type {Version[]} */
  #past = [];
  /** @type {Version[]} */
  #future = [];
  /** The changes of one gesture, such as a drag, are undone together. */
  #gesture = "";
  #addressTimer = 0;

  constructor() {
    super();
    window.addEventListener("hashchange", () => this.#become(inAddress(), ""));
  }

  get fields() {
    return this.#now.fields;
  }

  get strict() {
    return this.#now.strict;
  }

  get hasSite() {
    return "latitude" in this.fields || "longitude" in this.fields;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** What the server's studies take. */
  get question() {
    return { proposal: this.fields, strict: this.strict };
  }

  /** Text that stays the same while only these keys change. @param {string[]} ignored */
  signature(ignored) {
    return JSON.stringify([Object.entries(this.fields).filter(([key]) => !ignored.includes(key)).toSorted(), this.strict]);
  }

  /** @param {Changes} changes */
  change(changes, gesture = "") {
    this.replace({ ...this.fields, ...changes }, gesture);
  }

  /** @param {Record<string, unknown>} values */
  replace(values, gesture = "") {
    const given = Object.entries(values).filter(([, value]) => value !== null && value !== "");
    this.#become({ fields: Object.fromEntries(given.map(([key, value]) => [key, String(value)])), strict: this.strict }, gesture);
  }

  /** @param {boolean} strict */
  setStrict(strict) {
    this.#become({ fields: this.fields, strict }, "");
  }

  endGesture() {
    this.#gesture = "";
    this.#writeAddress();
  }

  /** Leaves nothing to undo. */
  forget() {
    this.#past = [];
    this.#show(this.#now, "");
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  /** @param {Version[]} from @param {Version[]} to */
  #step(from, to) {
    const version = from.pop();
    if (!version) return;
    to.push(this.#now);
    this.#show(version, "");
  }

  /** @param {Version} version @param {string} gesture */
  #become(version, gesture) {
    if (JSON.stringify(version) === JSON.stringify(this.#now)) return;
    if (!gesture || gesture !== this.#gesture) this.#past = [...this.#past, this.#now].slice(-MOST_UNDOS);
    this.#future = [];
    this.#show(version, gesture);
  }

  /** @param {Version} version @param {string} gesture */
  #show(version, gesture) {
    const continues = gesture !== "" && gesture === this.#gesture;
    [this.#now, this.#gesture] = [version, gesture];
    if (continues) this.#addressTimer ||= setTimeout(() => this.#writeAddress(), ADDRESS_MS);
    else this.#writeAddress();
    this.dispatchEvent(new CustomEvent("change", { detail: gesture }));
  }

  #writeAddress() {
    clearTimeout(this.#addressTimer);
    this.#addressTimer = 0;
    history.replaceState(null, "", `#${new URLSearchParams({ ...this.fields, strict: `${this.strict}` })}`);
  }
}
