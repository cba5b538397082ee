// A box that finds towns, call signs and coordinates as they are typed.

import { find, make } from "../../output/map/script/dom.js";
import { Lane, isRefusal } from "./api.js";
import { sentence } from "./types.js";

/** @import {Refusal} from "./types.js" */
/** @typedef {{label: string, latitude: number, longitude: number, record?: number}} Found */
/** @typedef {{place: (found: Found) => void, change: (found: Found) => void}} Choices */

const TYPING_MS = 120;
const LEAST_LETTERS = 2;

export class Search {
  #lane = new Lane();

  /** @param {string} selector That of its form. @param {Choices} choices */
  constructor(selector, choices) {
    const form = find(selector, HTMLFormElement);
    this.input = find(`${selector} input`, HTMLInputElement);
    this.list = find(`${selector} .found`, HTMLElement);
    this.choices = choices;
    this.input.addEventListener("input", () => (this.input.value.trim().length < LEAST_LETTERS ? this.#close() : this.#look(TYPING_MS)));
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (await this.#look(0)) this.list.querySelector("button")?.click();
    });
    form.addEventListener("keydown", (event) => this.#steer(event));
    form.addEventListener("focusout", ({ relatedTarget }) => relatedTarget instanceof Node && !form.contains(relatedTarget) && this.#close());
    document.addEventListener("pointerdown", ({ target }) => target instanceof Node && !form.contains(target) && this.#close());
  }

  #close() {
    this.#lane.abandon();
    this.list.hidden = true;
  }

  /** Says whether its answer is the one shown. @param {number} delayMs */
  async #look(delayMs) {
    /** @type {{found: Found[]} | Refusal | null} */
    const reply = await this.#lane.ask("search", { text: this.input.value }, delayMs);
    if (!reply) return false;
    this.list.replaceChildren(...(isRefusal(reply) ? [make("p", { role: "status" }, sentence(reply.error))] : reply.found.map((found) => this.#line(found))));
    this.list.hidden = false;
    return true;
  }

  /** A town is a place for the site. A station is one to change, or else a tower to share. @param {Found} found */
  #line(found) {
    /** @param {string} text @param {(found: Found) => void} choose */
    const button = (text, choose) => make("button", {
      type: "button",
      onclick: () => {
        this.input.value = "";
        this.input.focus();
        this.#close();
        choose(found);
      },
    }, text);
    if (found.record === undefined) return make("div", {}, button(found.label, this.choices.place));
    return make("div", {}, button(`Change ${found.label}`, this.choices.change), button("Use its site", this.choices.place));
  }

  /** @param {KeyboardEvent} event */
  #steer(event) {
    if (this.list.hidden) return;
    const stops = [this.input, ...this.list.querySelectorAll("button")];
    const at = stops.findIndex((stop) => stop === document.activeElement);
    if (event.key === "ArrowDown" || event.key === "ArrowUp") stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    else if (event.key === "Escape") {
      this.input.focus();
      this.#close();
    } else return;
    event.preventDefault();
  }
}
