// A study on the map: its overlaps, contours, spacings and stations.

import { INK } from "./labels.js";
import { unpack } from "./plane.js";

/** @import {Labeller} from "./labels.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Colours, Contour, Overlay, Row, Station} from "./types.js" */
/** @typedef {(layer: string) => boolean} IsOn */

/** Beyond these counts, lines and dots are thinner, and labels would be a thicket. */
const MANY_CONTOURS = 100;
const MANY_STATIONS = 150;
const MOST_LABELLED = 60;
const MOST_NAMED_STATIONS = 300;
const MOST_NAMED_BYSTANDERS = 12;
/** A contour narrower than this would be hidden by its label. */
const LEAST_LABELLED_PIXELS = 44;
/** From far out, a large study's contours and dots would bury its overlaps. They show from this many pixels a km. */
const LARGE_DETAIL_FROM = 0.5;
const METRES_PER_KM = 1000;

/** What is shown of a study: the chosen row, or else those listed. */
export class Showing {
  /** @param {Overlay} overlay @param {Row[]} listed @param {Row | null} chosen @param {Colours} colours @param {IsOn} isOn */
  constructor(overlay, listed, chosen, colours, isOn) {
    this.overlay = overlay;
    this.chosen = chosen;
    this.colours = colours;
    this.isOn = isOn;
    this.rows = chosen ? [chosen] : listed;
    this.isWhole = (!chosen && listed.length === overlay.rows.length) || this.rows.some((row) => row.site);
    /** Colours pair the contours of the featured rows alone. */
    this.isPaired = this.rows.every((row) => row.featured);
    const isOwn = (/** @type {Contour} */ contour) => !chosen && contour.protected && overlay.stations[contour.station].proposal;
    const own = overlay.contours.flatMap((contour, index) => (isOwn(contour) ? [index] : []));
    const indices = this.isWhole ? overlay.contours.keys() : new Set([...own, ...this.rows.flatMap((row) => row.contours)]);
    const contours = [...indices].map((index) => overlay.contours[index]);
    const atIssue = this.rows.filter((row) => row.verdict !== "clear").flatMap((row) => row.contours);
    this.atIssue = new Set(atIssue.map((index) => overlay.contours[index]));
    this.contours = contours.filter((contour) => chosen || isOn(contour.protected ? "protected" : "interfering"));
  }

  /** Whether a contour is only that of a neighbour which is clear. @param {Contour} contour */
  #isFaint(contour) {
    return !this.chosen && this.rows.length > 0 && !this.atIssue.has(contour) && !this.overlay.stations[contour.station].proposal;
  }

  /** @param {Contour} contour */
  #colour(contour) {
    return this.isPaired ? contour.colour : this.colours.protected;
  }

  /** Whether to draw only the overlaps. @param {number} scale Pixels a metre. */
  #isFarOut(scale) {
    return this.overlay.large && this.rows.length > MANY_CONTOURS && scale * METRES_PER_KM < LARGE_DETAIL_FROM;
  }

  /** The spacings that are drawn. A crowded scan has only those that are short. */
  #spacings() {
    const wanted = this.isOn("spacing") && !this.chosen ? this.overlay.spacings : [];
    return wanted.filter((line) => !this.overlay.crowded || line.verdict === "prohibited");
  }

  /** The zones of showings that are drawn. */
  #zones() {
    return this.isOn("zones") ? this.overlay.zones : [];
  }

  /** @param {Pen} pen @param {boolean} onPicture Whether the lines need a pale edge to stand out. */
  drawShapes(pen, onPicture) {
    const { colours, chosen, contours, overlay } = this;
    const [worstLast, many, hatch] = [this.rows.toReversed(), contours.length > MANY_CONTOURS, pen.hatching()];
    for (const contour of contours.filter((each) => each.protected && overlay.stations[each.station].proposal)) {
      pen.fill(unpack(contour.paths), colours.protected, 0.07);
    }
    if (this.isOn("shadings") && !chosen) overlay.shadings.forEach((area) => pen.fill(unpack(area.paths), colours[area.style], 0.6));
    if (this.isOn("overlaps")) worstLast.forEach((row) => pen.fill(unpack(row.overlap), colours[row.verdict ?? "clear"], many ? 0.4 : 0.6));
    if (this.isOn("interference") || chosen) worstLast.forEach((row) => pen.fill(unpack(row.interference), hatch, 0.6));
    for (const contour of this.#isFarOut(pen.view.scale) ? [] : contours) {
      const width = chosen || overlay.stations[contour.station].proposal ? 2.6 : many ? 0.7 : this.#isFaint(contour) ? 0.8 : 1.7;
      if (onPicture) pen.stroke(unpack(contour.paths), "#ffffffc0", width + 2);
      pen.stroke(unpack(contour.paths), this.#colour(contour), width, contour.protected ? [] : [7, 4]);
    }
    this.#spacings().forEach((line) => pen.stroke(unpack(line.paths), colours[line.verdict], 2.5, [2, 4]));
    for (const { paths, tooLow, verdict } of this.#zones()) {
      pen.fill(unpack(paths), "#ffffff", 0.45);
      pen.stroke(unpack(paths), "#ffffff", 5);
      pen.stroke(unpack(paths), colours[verdict], 2.5);
      pen.fill(unpack(tooLow), colours.prohibited, 0.8);
    }
  }

  /** @param {Labeller} labeller */
  markStations(labeller) {
    const [overlay, view] = [this.overlay, labeller.view];
    const own = this.isWhole ? overlay.stations : [...new Set(this.contours.map((contour) => overlay.stations[contour.station]))];
    const stations = this.isOn("stations") && !this.#isFarOut(view.scale) ? own.filter((station) => view.shows(view.onScreen(station.at))) : [];
    for (const { at, proposal } of stations) {
      if (proposal) labeller.triangle(view.onScreen(at));
      else labeller.dot(view.onScreen(at), stations.length > MANY_STATIONS ? 1.8 : 3.5, INK);
    }
    // The best site goes on top.
    for (const row of overlay.rows.toReversed()) {
      if (row.site) labeller.badge(row.cells[0][0], view.onScreen(row.site), row === this.chosen);
    }
    for (const { at, name, proposal } of stations.length > MOST_NAMED_STATIONS ? [] : stations) {
      labeller.beside(name, view.onScreen(at), proposal ? 18 : 7, proposal ? "bold 14px" : "bold 11px", INK);
    }
  }

  /** @param {Labeller} labeller */
  nameLines(labeller) {
    for (const { paths, lowest, label } of this.#zones()) {
      const { box } = unpack(paths);
      if ((box[2] - box[0]) * labeller.view.scale < LEAST_LABELLED_PIXELS) continue;
      labeller.dot(labeller.view.onScreen(lowest), 3, INK);
      labeller.beside(label, labeller.view.onScreen(lowest), 7, "11px", INK);
    }
    const spacings = this.#spacings();
    for (const { end, verdict, label } of spacings.length > MOST_LABELLED ? [] : spacings) {
      labeller.dot(labeller.view.onScreen(end), 3, this.colours[verdict]);
      labeller.beside(label, labeller.view.onScreen(end), 7, "11px", INK);
    }
    const labelled = this.contours.length > MOST_LABELLED ? [] : this.contours;
    for (const contour of labelled.toSorted((a, b) => +this.#isFaint(a) - +this.#isFaint(b))) {
      const { points, box } = unpack(contour.paths);
      if ((box[2] - box[0]) * labeller.view.scale > LEAST_LABELLED_PIXELS) labeller.along(contour.label, points, this.#isFaint(contour) ? "10px" : "600 11px", this.#colour(contour));
    }
  }
}

/** Stations that are no part of the study, faintly. @param {Labeller} labeller @param {Station[]} stations */
export function markBystanders(labeller, stations) {
  const seen = stations.filter(({ at }) => labeller.view.shows(labeller.view.onScreen(at)));
  seen.forEach(({ at }) => labeller.dot(labeller.view.onScreen(at), 2.2, "#6f7b86"));
  for (const { at, name } of seen.length > MOST_NAMED_BYSTANDERS ? [] : seen) {
    labeller.beside(name, labeller.view.onScreen(at), 5, "10px", "#56616b");
  }
}
