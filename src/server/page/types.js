// What the server answers, as far as the page reads it; and the words that several parts of the page share.

import { make } from "../../output/map/script/dom.js";

/** @import {Box, Colours, Overlay} from "../../output/map/script/types.js" */
/**
 * @typedef {Record<string, string>} Fields A proposal, under the keys of the station table.
 * @typedef {{error: string, lacks_terrain?: boolean}} Refusal
 * @typedef {{records: number | null, sample: boolean, terrain: boolean, can_fetch: boolean, tiles: string, colours: Colours,
 *   inputs: {role: string, name: string, date: string | null}[], example: Record<string, unknown> | null}} Data
 * @typedef {{rule: string, verdict: string, interferer_call: string, protected_call: string, interfering_dbu: number,
 *   protected_dbu: number, interferer_channel: number, protected_channel: number, interferer_facility_id: number | null,
 *   protected_facility_id: number | null, interferer_status: string, protected_status: string, margin_km: number,
 *   margin_db: number | null}} Finding
 * @typedef {{rule: string, verdict: string, message: string}} Check
 * @typedef {{name: string, class: string | null, haat_m: number, rcamsl_m: number | null, area_km2: number,
 *   population: number | null}} Summary
 * @typedef {{verdict: string, grade: string, proposal: Summary, findings: Finding[], change: {message: string} | null,
 *   assumptions: {kind: string, message: string}[], missing: string[], warnings: string[], not_checked: string[],
 *   not_studied: {call_sign: string, reason: string, could_matter: boolean}[]}} Report
 * @typedef {{report: Report, map: {overlay: Overlay, focus: Box, reason: string, checks: Check[], doubts: {text: string}[]},
 *   on_trust: string | null, ground_m: number | null,
 *   place: string | null, pattern: number[] | null, command: string | null}} Answer
 * @typedef {{channel: number, max_erp_kw: number, limited_by: string, incomplete: boolean, area_km2: number,
 *   conditional_erp_kw?: number, conditions?: string | string[]}} ChannelRow
 */

/** @param {number} channel */
export function frequencyText(channel) {
  return (87.9 + (channel - 200) * 0.2).toFixed(1);
}

/** A message of the library's, as a sentence. @param {string} text */
export function sentence(text) {
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}${text.endsWith(".") ? "" : "."}`;
}

/** @param {number} value */
export function grouped(value) {
  return Math.round(value).toLocaleString("en-US");
}

/** A message's pieces, with each command that it quotes set as code. @param {string} text */
export function withCode(text) {
  return text.split("`").map((piece, place) => (place % 2 ? make("code", {}, piece) : piece));
}
