// The workbench: ties the proposal, the map and the panels together.

import { find } from "../../output/map/script/dom.js";
import { StudyMap } from "../../output/map/script/map.js";
import { project } from "../../output/map/script/plane.js";
import { NO_OVERLAY } from "../../output/map/script/types.js";
import { Antenna, SHAPE } from "./antenna.js";
import { Lane, ask, isRefusal, send } from "./api.js";
import { Dial } from "./channels.js";
import { DataDialog } from "./data.js";
import { Draft } from "./draft.js";
import { Findings } from "./findings.js";
import { HeatMap, Optimiser } from "./fits.js";
import { Form, heightChange } from "./form.js";
import { Ground } from "./ground.js";
import { Search } from "./search.js";
import { DRAG, Site } from "./site.js";
import { Take } from "./take.js";
import { grouped } from "./types.js";
import { showNoData, showNoSite, showRefusal, showVerdict } from "./verdict.js";

/** @import {Box, Row} from "../../output/map/script/types.js" */
/** @import {Found} from "./search.js" */
/** @import {Answer, Data, Refusal} from "./types.js" */

/** @type {Box} */
const LOWER_48 = [...project(49.5, -125), ...project(24.5, -66.5)];
/** How much of the plane is shown around a site that has no study yet. */
const AROUND_SITE_M = 70000;
/** A clear pair is drawn only if it comes this near, or is chosen. */
const NEAR_KM = 8;
const TYPING_MS = 150;

class Workbench {
  draft = new Draft();
  #lane = new Lane();
  /** Whether a study is under way, and whether a drag has gone on since it began. */
  #isAsking = false;
  #isBehind = false;
  /** Whether the map is to be fitted to the next answer. */
  #refit = true;

  /** @param {Data} data */
  constructor(data) {
    const { draft } = this;
    this.data = data;
    this.map = new StudyMap(find("#view", HTMLElement), data.colours, data.tiles);
    this.dialog = new DataDialog(draft, data);
    this.form = new Form(draft);
    this.site = new Site(draft, this.map);
    this.ground = new Ground(this.map);
    this.findings = new Findings(this.map, data.can_fetch ? () => this.dialog.open() : null);
    this.antenna = new Antenna(draft);
    this.dial = new Dial(draft, () => this.dialog.open(true));
    this.optimiser = new Optimiser(draft);
    this.heat = new HeatMap(draft, this.map, () => this.site.carriedHeight());
    this.take = new Take(draft);
    const choices = { place: (/** @type {Found} */ found) => this.#place(found), change: (/** @type {Found} */ found) => this.#change(found) };
    this.searches = ["#search", "#fetch-search"].map((selector) => new Search(selector, choices));
    this.#listen();
  }

  start() {
    this.map.fit(LOWER_48);
    this.#adopt(this.data, !this.draft.hasSite);
    this.draft.forget();
    this.dialog.start();
  }

  #listen() {
    const { draft } = this;
    draft.addEventListener("change", (event) => this.#follow(/** @type {CustomEvent<string>} */ (event).detail, false));
    this.dialog.addEventListener("load", (event) => {
      const data = /** @type {CustomEvent<Data>} */ (event).detail;
      this.#adopt(data, !this.data.sample);
    });
    this.map.addEventListener("home", () => (this.site.answer ? this.findings.choose("") : this.#showSite()));
    find("#undo", HTMLElement).addEventListener("click", () => draft.undo());
    find("#redo", HTMLElement).addEventListener("click", () => draft.redo());
    find("#relax", HTMLElement).addEventListener("click", () => draft.setStrict(false));
    document.addEventListener("keydown", (event) => {
      const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
      if ((key !== "z" && key !== "y") || (event.target instanceof Element && event.target.closest(".search, dialog"))) return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) draft.redo();
      else draft.undo();
    });
  }

  /** @param {Data} data @param {boolean} withExample Whether the sample's own proposal is to replace the draft. */
  #adopt(data, withExample) {
    this.data = data;
    this.site.hasTerrain = data.terrain;
    find("#data-name", HTMLElement).textContent = data.records === null ? "" : `: ${data.sample ? "the sample" : `${grouped(data.records)} stations`}`;
    if (data.example && withExample) this.draft.replace(data.example);
    this.#fitHeightToData();
    this.#showSite();
    this.ground.renew();
    this.#follow("", true);
  }

  /** Without terrain, a height above the ground means nothing, so a proposal not yet placed starts from a HAAT. */
  #fitHeightToData() {
    const { agl_m } = this.draft.fields;
    if (agl_m && !this.draft.hasSite && this.data.records !== null && !this.data.terrain) this.draft.change(heightChange("haat_m", agl_m));
  }

  #showSite() {
    const [x, y] = this.site.point ?? [];
    this.#refit = x !== undefined || this.draft.hasSite;
    this.map.fit(x === undefined || y === undefined ? LOWER_48 : [x - AROUND_SITE_M, y - AROUND_SITE_M, x + AROUND_SITE_M, y + AROUND_SITE_M]);
  }

  /** @param {Found} found */
  #place({ latitude, longitude }) {
    this.site.moveTo([latitude, longitude]);
    this.#showSite();
    if (this.dialog.dialog.open) this.dialog.refresh();
  }

  /** @param {Found} found */
  async #change({ record }) {
    /** @type {{proposal: Record<string, unknown>} | Refusal} */
    const reply = await ask("station", { record });
    if (isRefusal(reply)) return showRefusal(reply, this.data.can_fetch);
    this.draft.replace(reply.proposal);
    this.#showSite();
    if (this.dialog.dialog.open) this.dialog.refresh();
  }

  /** @param {string} gesture @param {boolean} afresh Whether the data are new. */
  #follow(gesture, afresh) {
    const { draft } = this;
    const isReady = this.data.records !== null && draft.hasSite;
    this.form.show(gesture);
    this.antenna.show();
    this.site.show();
    for (const [selector, isUsable] of Object.entries({ "#undo": draft.canUndo, "#redo": draft.canRedo, "#most-power": isReady, "#design": isReady })) {
      find(selector, HTMLButtonElement).disabled = !isUsable;
    }
    if (isReady) this.#study(gesture);
    else {
      this.#lane.abandon();
      this.#isAsking = this.#isBehind = false;
      this.#show(null, {});
      if (this.data.records === null) showNoData();
      else showNoSite();
    }
    this.dial.update(isReady, afresh);
    this.heat.update(afresh);
  }

  /** A drag lets each study finish, so that the map keeps up with it. Any other change overtakes the one under way. @param {string} gesture */
  async #study(gesture) {
    find("main", HTMLElement).ariaBusy = "true";
    this.#isBehind = this.#isAsking && (gesture === DRAG || gesture === SHAPE);
    if (this.#isBehind) return;
    this.#isAsking = true;
    const { question } = this.draft;
    /** @type {Answer | Refusal | null} */
    const reply = await this.#lane.ask("view", question, gesture.startsWith("type") ? TYPING_MS : 0);
    if (!reply) return;
    this.#isAsking = false;
    if (isRefusal(reply)) showRefusal(reply, this.data.can_fetch);
    this.#show(isRefusal(reply) ? null : reply, question);
    if (this.#isBehind) this.#study(DRAG);
  }

  /** @param {Answer | null} answer @param {object} question */
  #show(answer, question) {
    const overlay = answer?.map.overlay ?? NO_OVERLAY;
    const isNear = (/** @type {Row} */ row, /** @type {number} */ index) => row.verdict !== "clear" || (answer?.report.findings[index].margin_km ?? 0) < NEAR_KM;
    find("main", HTMLElement).ariaBusy = "false";
    Object.assign(this.map, { overlay, listed: overlay.rows.filter(isNear) });
    this.site.answer = answer;
    this.form.showAnswer(answer);
    this.antenna.show(answer?.pattern);
    this.take.show(answer);
    if (answer) {
      showVerdict(answer);
      this.findings.show(answer, question);
    } else this.findings.clear();
    if (answer && this.#refit) this.map.fit(answer.map.focus);
    else this.map.draw();
    this.#refit &&= !answer;
  }
}

/** @type {Data | Refusal} */
const data = await send("data", {});
if (isRefusal(data)) showRefusal(data, false);
else new Workbench(data).start();
