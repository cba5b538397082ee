// The findings and the other rules. Choosing a finding shows just its pair, and the radials that decide it.

import { find, make } from "../../output/map/script/dom.js";
import { project, shapeOf } from "../../output/map/script/plane.js";
import { Lane, isRefusal } from "./api.js";
import { radialFigure } from "./profile.js";
import { frequencyText, sentence, withCode } from "./types.js";
import { fillSection } from "./verdict.js";

/** @import {StudyMap} from "../../output/map/script/map.js" */
/** @import {Radial} from "./profile.js" */
/** @import {Answer, Check, Finding, Refusal} from "./types.js" */

const SETTLE_MS = 80;
const TV_CHANNELS_UNDER = 200;
/** The verdicts that are listed unfolded, each under its heading. @type {[string, string][]} */
const HEADINGS = [["prohibited", "In the way"], ["uncertain", "Not settled"], ["excused", "Allowed by an exception"], ["advisory", "Worth knowing"]];

/** What stays the same about a finding while the proposal moves. @param {Finding} finding */
function identity(finding) {
  const { rule, interferer_call, interferer_facility_id, interferer_status, protected_call, protected_facility_id, protected_status } = finding;
  return JSON.stringify([rule, interferer_call, interferer_facility_id, interferer_status, protected_call, protected_facility_id, protected_status]);
}

/** @param {Finding} finding @param {boolean} isOutgoing */
function inWords({ interfering_dbu, protected_dbu, margin_km, margin_db }, isOutgoing) {
  const [from, to] = isOutgoing ? ["Your", "its"] : ["Its", "your"];
  const km = Math.abs(margin_km).toFixed(Math.abs(margin_km) < 1 ? 2 : 1);
  const meets = margin_km < 0 ? `reaches ${km} km into` : `stops ${km} km short of`;
  const power = margin_db === null || !isOutgoing ? "" : `: ${Math.abs(margin_db).toFixed(1)} dB ${margin_db < 0 ? "too strong" : "to spare"}`;
  return `${from} ${interfering_dbu} dBu ${meets} ${to} ${protected_dbu} dBu${power}.`;
}

/** @param {string} verdict @param {string} title @param {string} text */
function note(verdict, title, text) {
  return make("div", { className: `item ${verdict}` }, make("p", {}, make("b", {}, title), " ", ...withCode(text)));
}

/** @param {Check[]} checks @param {string} verdict */
function checkItems(checks, verdict) {
  return checks.filter((check) => check.verdict === verdict).map((check) => note(verdict, check.rule, check.message));
}

export class Findings {
  /** The identity of the chosen finding. */
  #chosen = "";
  /** The answer shown, and the question that it answers. @type {[Answer, object] | null} */
  #shown = null;
  /** @type {Radial[]} */
  #radials = [];
  #figures = make("div");
  #lane = new Lane();

  /** @param {StudyMap} map @param {(() => void) | null} getData Opens the data, if more can be fetched. */
  constructor(map, getData) {
    this.getData = getData;
    this.map = map;
    map.decorate = (pen) => {
      for (const { site, end } of this.#radials) pen.stroke(shapeOf([[project(...site), project(...end)]]), "#1c1c1c", 1.2);
    };
  }

  /** @param {Answer} answer @param {object} question */
  show(answer, question) {
    this.#shown = [answer, question];
    const [{ findings, missing, not_studied }, { checks, doubts }] = [answer.report, answer.map];
    const chosen = findings.findIndex((finding) => identity(finding) === this.#chosen);
    const focused = document.activeElement?.getAttribute("data-finding");
    /** @param {string} verdict */
    const items = (verdict) => findings.flatMap((finding, index) => (finding.verdict === verdict ? [this.#item(answer, index, index === chosen)] : []));
    const gaps = [
      ...missing.map((text) => note("uncertain", "Missing data.", text)),
      ...not_studied.filter((record) => record.could_matter).map((record) => note("uncertain", record.call_sign, `was not studied: ${record.reason}.`)),
    ];
    find("#blocking", HTMLElement).replaceChildren(...HEADINGS.flatMap(([verdict, heading]) => {
      const all = [...items(verdict), ...checkItems(checks, verdict), ...(verdict === "uncertain" ? gaps : [])];
      const why = verdict === "uncertain" ? doubts.map(({ text }) => this.#doubt(text)) : [];
      return all.length ? [make("h2", {}, `${heading} (${all.length})`), ...why, ...all] : [];
    }));
    fillSection("#near", "Near, but clear", items("clear"));
    fillSection("#passed", "Other rules that it meets", checkItems(checks, "clear"));
    if (findings[chosen]?.verdict === "clear") find("#near", HTMLDetailsElement).open = true;
    for (const button of document.querySelectorAll("button")) {
      if (focused && button.dataset.finding === focused) button.focus({ preventScroll: true });
    }
    this.map.chosen = answer.map.overlay.rows[chosen] ?? null;
    this.#showRadials(question, chosen);
  }

  /** A cause and its cure. Where that is to fetch something, the page can do it. @param {string} text */
  #doubt(text) {
    const [cause, cure] = text.split(/ (?=Run `fmcontour fetch)/);
    const parts = cure && this.getData ? [`${cause} `, make("button", { className: "link", onclick: this.getData }, "Get the data")] : withCode(text);
    return make("p", { className: "quiet" }, ...parts);
  }

  clear() {
    [this.#shown, this.map.chosen] = [null, null];
    this.#showRadials({}, -1);
  }

  /** @param {string} wanted A finding's identity, or nothing for them all. */
  choose(wanted) {
    this.#chosen = wanted;
    this.#figures.replaceChildren();
    if (this.#shown) this.show(...this.#shown);
    if (this.#shown) this.map.fit(this.map.chosen?.bounds ?? this.#shown[0].map.focus);
    if (wanted) this.#figures.closest(".item")?.scrollIntoView({ block: "nearest" });
  }

  /** @param {Answer} answer @param {number} index @param {boolean} isChosen */
  #item({ report, map: { overlay } }, index, isChosen) {
    const [finding, row] = [report.findings[index], overlay.rows[index]];
    const [from, to] = row.contours.map((contour) => overlay.stations[overlay.contours[contour].station]);
    const [other, channel] = from.proposal ? [to, finding.protected_channel] : [from, finding.interferer_channel];
    const button = make("button", { ariaExpanded: `${isChosen}`, onclick: () => this.choose(isChosen ? "" : identity(finding)) },
      make("span", {}, make("b", {}, other.name), ` ${channel < TV_CHANNELS_UNDER ? `TV ${channel}` : frequencyText(channel)}`),
      make("span", { className: "tag" }, finding.rule),
      make("span", { className: "says" }, inWords(finding, from.proposal)));
    button.dataset.finding = identity(finding);
    const detail = isChosen ? [make("div", {}, make("p", {}, ...withCode(row.detail)), make("p", { className: "quiet" }, other.about), this.#figures)] : [];
    return make("div", { className: `item ${finding.verdict}` }, button, ...detail);
  }

  /** @param {object} question @param {number} finding Its place in the report, or -1. */
  async #showRadials(question, finding) {
    this.#radials = [];
    if (finding < 0) return this.#lane.abandon();
    /** @type {{radials: Radial[]} | Refusal | null} */
    const reply = await this.#lane.ask("profile", { ...question, finding }, SETTLE_MS);
    if (!reply) return;
    if (isRefusal(reply)) return this.#figures.replaceChildren(sentence(reply.error));
    this.#radials = reply.radials;
    this.#figures.replaceChildren(...reply.radials.map(radialFigure));
    this.map.draw();
  }
}
