// The verdict, and all of the report but its findings.

import { find, make } from "../../output/map/script/dom.js";
import { grouped, sentence, withCode } from "./types.js";

/** @import {Answer, Refusal, Report} from "./types.js" */

/** @type {Record<string, string>} */
const GRADES = { filing: "Filing grade", screening: "Screening only" };

/** @param {string} outcome @param {string} kind @param {string} reason @param {string} cure The words of a button that opens the data. */
function headline(outcome, kind, reason, cure = "") {
  // A live region speaks whenever its text is set.
  const word = find("#outcome", HTMLElement);
  if (word.textContent !== outcome) word.textContent = outcome;
  find("#verdict", HTMLElement).className = kind && `is-${kind}`;
  find("#reason", HTMLElement).replaceChildren(...withCode(reason));
  Object.assign(find("#cure", HTMLElement), { textContent: cure, hidden: !cure });
  find("#grade", HTMLElement).hidden = find("#report", HTMLElement).hidden = !kind;
  document.title = `${kind && `${outcome} · `}fmcontour workbench`;
}

export function showNoData() {
  headline("No stations yet", "", "The workbench needs to know your neighbours.", "Choose the data");
}

export function showNoSite() {
  headline("Where is your site?", "", "Click the map to place the transmitter, or search for a town or a station.");
}

/** @param {Refusal} refusal @param {boolean} canFetch */
export function showRefusal({ error, lacks_terrain }, canFetch) {
  headline(lacks_terrain ? "Needs terrain" : "No answer", "", sentence(error), lacks_terrain && canFetch ? "Get terrain for this place" : "");
}

/** Fills a folded section, and hides it if it is empty. @param {string} selector @param {string} title @param {Node[]} items */
export function fillSection(selector, title, items) {
  const section = find(selector, HTMLDetailsElement);
  section.hidden = items.length === 0;
  section.children[0].textContent = `${title} (${items.length})`;
  section.children[1].replaceChildren(...items);
}

/** @param {Report} report */
function showFacts({ proposal }) {
  const facts = [
    ["Class", proposal.class],
    ["HAAT", `${grouped(proposal.haat_m)} m`],
    ["Coverage", `${grouped(proposal.area_km2)} km²`],
    ["People", proposal.population === null ? null : grouped(proposal.population)],
  ];
  const shown = facts.flatMap(([name, value]) => (value ? [make("div", {}, make("dt", {}, name ?? ""), make("dd", {}, value))] : []));
  find("#facts", HTMLElement).replaceChildren(...shown);
}

/** @param {Answer} answer */
export function showVerdict({ report, map, on_trust }) {
  headline(sentence(report.verdict).slice(0, -1), report.verdict, map.reason);
  const isFit = report.verdict === "clear" && report.grade === "filing";
  find("#grade", HTMLElement).textContent = isFit ? "Fit to file" : GRADES[report.grade];
  find("#on-trust", HTMLElement).hidden = !on_trust || on_trust === report.verdict;
  find("#on-trust span", HTMLElement).textContent = `With the assumptions below taken on trust, it would be ${on_trust}.`;
  find("#change", HTMLElement).textContent = report.change?.message ?? "";
  showFacts(report);
  /** @param {string[]} texts */
  const items = (texts) => texts.map((text) => make("li", {}, ...withCode(text)));
  fillSection("#assumptions", "Assumptions, and their cures", items(report.assumptions.map(({ message }) => message)));
  fillSection("#warnings", "Notes on the data", items(report.warnings.slice(report.missing.length)));
  fillSection("#unchecked", "Not checked: still yours to settle", items(report.not_checked));
}
