// Taking a study away: its files, its command and its link.

import { find, make } from "../../output/map/script/dom.js";
import { ask } from "./api.js";
import { sentence } from "./types.js";

/** @import {Draft} from "./draft.js" */
/** @import {Answer, Refusal} from "./types.js" */

/** Each file's route and name. */
const FILES = [["exhibit", "exhibit.html"], ["bundle", "study.zip"], ["proposal", "proposal.toml"]];
/** Long enough for the browser to have read the file. */
const KEEP_MS = 60000;
const NO_COMMAND = "There is none: --datum nad27 would shift the map's coordinates, which are NAD83.";

export class Take {
  /** @param {Draft} draft */
  constructor(draft) {
    this.draft = draft;
    this.note = find("#take-note", HTMLElement);
    this.command = find("#command", HTMLElement);
    const dialog = find("#take", HTMLDialogElement);
    find("#open-take", HTMLElement).addEventListener("click", () => {
      this.note.textContent = "";
      dialog.showModal();
    });
    find("#take .close", HTMLElement).addEventListener("click", () => dialog.close());
    FILES.forEach(([route, name]) => find(`#get-${route}`, HTMLElement).addEventListener("click", () => this.#save(route, name)));
    find("#copy-command", HTMLElement).addEventListener("click", () => this.#copy(this.command.textContent ?? ""));
    find("#copy-link", HTMLElement).addEventListener("click", () => this.#copy(location.href));
  }

  /** @param {Answer | null} answer */
  show(answer) {
    find("#open-take", HTMLButtonElement).disabled = !answer;
    this.command.textContent = answer?.command ?? NO_COMMAND;
  }

  /** @param {string} route @param {string} name */
  async #save(route, name) {
    this.note.textContent = `Making ${name}…`;
    /** @type {Blob | Refusal} */
    const reply = await ask(route, this.draft.question);
    if (!(reply instanceof Blob)) return void (this.note.textContent = sentence(reply.error));
    const href = URL.createObjectURL(reply);
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
    this.note.textContent = `${name} is among your downloads.`;
  }

  /** @param {string} text */
  async #copy(text) {
    this.note.textContent = await navigator.clipboard.writeText(text).then(() => "Copied.", () => "The browser would not copy it. Select the text instead.");
  }
}
