// The dialog that chooses the sample, or fetches what a place needs.

import { find, make } from "../../output/map/script/dom.js";
import { Lane, ask, isRefusal, send } from "./api.js";
import { grouped, sentence } from "./types.js";

/** @import {Draft} from "./draft.js" */
/** @import {Data, Refusal} from "./types.js" */
/**
 * @typedef {{kind: string, size: string, wanted: boolean, held: string | null}} Need
 * @typedef {{name: string, stored: boolean, text: string, addresses: string[], made_up_for: boolean}} Outcome
 * @typedef {{running: boolean, cancelled?: boolean, kind: string | null, tile: [number, number] | null, said: string,
 *   file?: {name: string, bytes: number, of: number | null} | null, outcomes: {kind: string, outcome: Outcome}[],
 *   failure: string | null}} Progress
 */

/** Each kind's name, and what it is for. @type {Record<string, [string, string]>} */
const KINDS = {
  stations: ["Stations", "Every FM station and TV channel 6, from the FCC. No study can do without them."],
  patterns: ["Antenna patterns", "From the FCC. Without them, a directional neighbour leaves a study unresolved."],
  population: ["Population", "From the Census Bureau, to count the people that you would reach."],
  terrain: ["Terrain", "From the USGS, around your site and each neighbour's."],
};
const POLL_MS = 250;

/** @param {number} bytes */
function megabytes(bytes) {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

/** @param {Data} data */
function holdings({ records, sample, inputs }) {
  if (records === null) return "To tell whether your station fits, fmcontour needs to know its neighbours. Choose how to begin.";
  const has = (/** @type {string} */ role) => `${inputs.some((input) => input.role === role) ? "" : "no "}${role}`;
  const what = sample ? `the sample's ${records} stations` : `${grouped(records)} stations`;
  return `In use: ${what}, with ${has("terrain")}${sample ? "" : `, ${has("patterns")}`} and ${has("population")}.`;
}

/** It sends "load", whose detail is the data that the server now has. */
export class DataDialog extends EventTarget {
  #lane = new Lane();
  /** @type {Need[]} */
  #needs = [];
  /** What became of each kind, when it was last fetched. @type {Map<string, Outcome[]>} */
  #outcomes = new Map();
  /** The kinds that the user has unticked. @type {Set<string>} */
  #declined = new Set();

  /** @param {Draft} draft @param {Data} data */
  constructor(draft, data) {
    super();
    this.draft = draft;
    this.data = data;
    this.dialog = find("#data", HTMLDialogElement);
    this.note = find("#fetch-note", HTMLElement);
    this.wholeBand = find("#whole-band", HTMLInputElement);
    /** @type {Record<string, () => unknown>} */
    const clicks = {
      "#open-data": () => this.open(),
      "#cure": () => this.open(),
      "#data .close": () => this.dialog.close(),
      "#use-sample": () => this.#choose(true),
      "#use-fetched": () => this.#choose(false),
      "#whole-band": () => this.refresh(),
      "#fetch": () => this.#fetch({ kinds: [...document.querySelectorAll("#needs [name=kind]:checked")].map((box) => box.getAttribute("value")) }),
      "#cancel": () => send("fetch", { method: "DELETE" }),
    };
    Object.entries(clicks).forEach(([selector, act]) => find(selector, HTMLElement).addEventListener("click", act));
  }

  /** Opens it if the user must begin here, or has reloaded the page during a fetch. */
  async start() {
    /** @type {Progress | Refusal} */
    const progress = await send("fetch", {});
    const isFetching = !isRefusal(progress) && progress.running;
    if (this.data.records === null || isFetching) this.open();
    if (isFetching) this.#watch(progress);
  }

  open(wholeBand = false) {
    this.wholeBand.checked ||= wholeBand;
    this.refresh();
    this.dialog.showModal();
  }

  get #wish() {
    return { proposal: this.draft.hasSite ? this.draft.fields : null, whole_band: this.wholeBand.checked };
  }

  async refresh() {
    const { data, draft } = this;
    find("#data-title", HTMLElement).textContent = data.records === null ? "Does your FM station fit?" : "Data";
    find("#data-now", HTMLElement).textContent = holdings(data);
    find("#sample-card", HTMLElement).hidden = data.sample;
    find("#use-sample", HTMLElement).className = data.records === null ? "primary" : "";
    find("#fetch-card", HTMLElement).hidden = !data.can_fetch;
    find("#fetch-place", HTMLElement).textContent = draft.hasSite ? `For the site at ${draft.fields.latitude}, ${draft.fields.longitude}, on channel ${draft.fields.channel}.` : "";
    if (!data.can_fetch) return;
    find("#fetch", HTMLButtonElement).disabled = true;
    /** @type {{needs: Need[], folder: string} | Refusal | null} */
    const reply = await this.#lane.ask("needs", this.#wish);
    if (!reply) return;
    if (isRefusal(reply)) return void (this.note.textContent = sentence(reply.error));
    this.#needs = reply.needs;
    find("#needs", HTMLElement).replaceChildren(...reply.needs.map((need) => this.#line(need)));
    find("#fetch", HTMLButtonElement).disabled = false;
    find("#use-fetched", HTMLElement).hidden = !data.sample || !this.#needs[0].held;
    find("#fetch-folder", HTMLElement).textContent = `It is kept in ${reply.folder}, for the commands too.`;
  }

  /** @param {Need} need */
  #line({ kind, size, wanted, held }) {
    const [name, why] = KINDS[kind];
    const outcomes = this.#outcomes.get(kind) ?? [];
    const misses = outcomes.filter((outcome) => !outcome.stored);
    const box = make("input", { type: "checkbox", name: "kind", value: kind, checked: wanted && !this.#declined.has(kind) });
    box.addEventListener("change", () => this.#declined[box.checked ? "delete" : "add"](kind));
    const line = make("li", {},
      make("label", {},
        box,
        make("b", {}, name),
        make("span", { className: "size quiet" }, held ? `Fetched on ${held}` : size),
        make("span", { className: "why quiet" }, why)),
      ...outcomes.filter((outcome) => outcome.stored).map((outcome) => make("p", { className: "got" }, `${outcome.name}: ${outcome.text}.`)),
      ...(misses.length ? [this.#dropZone(kind, misses)] : []));
    line.dataset.kind = kind;
    return line;
  }

  /** @param {string} kind @param {Outcome[]} misses */
  #dropZone(kind, misses) {
    const input = make("input", { type: "file", multiple: kind !== "population", ariaLabel: `Saved files of ${KINDS[kind][0].toLowerCase()}` });
    const told = misses.flatMap(({ name, text, addresses, made_up_for }) => [
      make("p", {}, make("b", {}, `${name}: `), `${text}.${made_up_for ? " The other source stands in for it." : ""}`),
      ...addresses.map((href) => make("a", { href, target: "_blank", rel: "noreferrer" }, href)),
    ]);
    const zone = make("div", { className: "drop" }, ...told, make("p", {}, "Save each file from your browser. Then drop it here, or choose it:"), input);
    input.addEventListener("change", () => this.#upload(kind, [...(input.files ?? [])]));
    for (const name of ["dragover", "dragleave", "drop"]) {
      zone.addEventListener(name, (event) => {
        event.preventDefault();
        zone.classList.toggle("over", name === "dragover");
      });
    }
    zone.addEventListener("drop", (event) => this.#upload(kind, [...(event.dataTransfer?.files ?? [])]));
    return zone;
  }

  /** @param {string} kind @param {File[]} files */
  async #upload(kind, files) {
    if (!files.length) return;
    await send("upload", { method: "DELETE" });
    for (const file of files) {
      this.note.textContent = `Reading ${file.name}…`;
      const tile = /^([NS]\d\d[EW]\d{3}).*\.hgt(\.gz)?$/i.exec(file.name)?.[1];
      /** @type {object} */
      const reply = await send(`upload?saved=${Math.floor(file.lastModified / 1000)}${tile ? `&hgt=${tile}` : ""}`, { method: "POST", body: file });
      if (isRefusal(reply)) return void (this.note.textContent = sentence(reply.error));
    }
    await this.#fetch({ kinds: [kind], dropped: true });
  }

  /** @param {{kinds: (string | null)[], dropped?: boolean}} order */
  async #fetch(order) {
    this.note.textContent = order.kinds.length ? "" : "Tick what to fetch.";
    if (order.kinds.length) await this.#watch(await ask("fetch", { ...order, ...this.#wish }));
  }

  /** @param {boolean} isFetching */
  #showFetching(isFetching) {
    const hadFocus = this.dialog.contains(document.activeElement);
    find("#progress", HTMLElement).hidden = find("#cancel", HTMLElement).hidden = !isFetching;
    find("#fetch", HTMLElement).hidden = find("#needs", HTMLElement).inert = isFetching;
    if (hadFocus) find(isFetching ? "#cancel" : "#data .close", HTMLElement).focus({ preventScroll: true });
  }

  /** @param {Progress} progress */
  #showProgress({ kind, tile, file, said }) {
    const bar = find("#progress progress", HTMLProgressElement);
    if (file?.of) Object.assign(bar, { max: file.of, value: file.bytes });
    else bar.removeAttribute("value");
    const what = kind ? `${KINDS[kind][0]}${kind === "terrain" && tile ? `, tile ${tile[0]} of ${tile[1]}` : ""}` : "Loading the data";
    const amount = file?.bytes ? `: ${megabytes(file.bytes)}${file.of ? ` of ${megabytes(file.of)}` : ""}` : "";
    find("#progress-text", HTMLElement).textContent = `${what}${amount}. ${said}`;
  }

  /** @param {Progress | Refusal} first */
  async #watch(first) {
    let progress = first;
    this.#showFetching(true);
    while (!isRefusal(progress) && progress.running) {
      this.#showProgress(progress);
      await new Promise((resume) => setTimeout(resume, POLL_MS));
      progress = await send("fetch", {});
    }
    this.#showFetching(false);
    if (isRefusal(progress)) return void (this.note.textContent = sentence(progress.error));
    for (const [kind, told] of Map.groupBy(progress.outcomes, (each) => each.kind)) this.#outcomes.set(kind, told.map((each) => each.outcome));
    const isWhole = [...this.#outcomes.values()].flat().every((outcome) => outcome.stored || outcome.made_up_for);
    const ending = progress.cancelled ? "Cancelled. What was fetched is kept" : isWhole ? "Fetched" : "Something is still missing: see above";
    this.note.textContent = sentence(progress.failure ?? ending);
    this.#loaded(await send("data", {}));
    await this.refresh();
    const isDone = isWhole && !progress.cancelled && !progress.failure && this.draft.hasSite && this.data.records !== null;
    if (isDone && !this.#needs.some(({ wanted, kind }) => wanted && !this.#declined.has(kind))) this.dialog.close();
  }

  /** @param {boolean} sample */
  async #choose(sample) {
    if (this.#loaded(await ask("data", { sample }))) this.dialog.close();
  }

  /** @param {Data | Refusal} reply */
  #loaded(reply) {
    if (isRefusal(reply)) find("#data-now", HTMLElement).textContent = sentence(reply.error);
    else this.dispatchEvent(new CustomEvent("load", { detail: (this.data = reply) }));
    return !isRefusal(reply);
  }
}
