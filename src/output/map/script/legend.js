// The legend, whose switches choose the layers.

import { make } from "./dom.js";

/** @import {Colours, Heat, Overlay} from "./types.js" */

/** The grounds, each by the USGS's name for its tiles. */
const GROUNDS = [["", "Built-in map"], ["USGSTopo", "USGS topographic (online)"], ["USGSImageryOnly", "USGS aerial (online)"]];

/** @param {string} kind @param {string} [colour] */
function swatch(kind, colour) {
  const key = make("i", { className: `key ${kind}` });
  if (colour) key.style.color = colour;
  return key;
}

/** @param {HTMLElement} key @param {string} text */
function entry(key, text) {
  return make("span", {}, key, text);
}

export class Legend {
  /** @param {Colours} colours @param {() => void} changed */
  constructor(colours, changed) {
    this.colours = colours;
    /** The layers that are switched off. @type {Set<string>} */
    this.off = new Set();
    this.ground = "";
    this.shown = "";
    this.keys = make("div");
    this.switches = make("div");
    const grounds = make("select", { ariaLabel: "Background", id: "ground" }, ...GROUNDS.map(([value, text]) => make("option", { value }, text)));
    const layers = make("details", { id: "layers" }, make("summary", {}, "Layers"), this.switches);
    this.element = make("details", { id: "legend" }, make("summary", {}, "Legend and layers"), this.keys, layers, grounds);
    this.element.addEventListener("change", ({ target }) => {
      if (target instanceof HTMLInputElement) this.off[target.checked ? "delete" : "add"](target.dataset.layer ?? "");
      this.ground = grounds.value;
      changed();
    });
    this.element.addEventListener("toggle", changed, true);
  }

  /** @param {string} layer */
  isOn = (layer) => !this.off.has(layer);

  /** @param {string} layer @param {string} text */
  #switch(layer, text) {
    const box = make("input", { type: "checkbox", checked: this.isOn(layer) });
    box.dataset.layer = layer;
    return make("label", {}, box, swatch(layer), text);
  }

  /** @param {Overlay} overlay @param {string[]} verdicts */
  #studyKeys({ pairs, contours, rows }, verdicts) {
    if (!contours.length) return [];
    return [
      entry(swatch("protected"), "Protected contour, F(50,50)"),
      entry(swatch("interfering"), "Interfering contour, F(50,10)"),
      ...(rows.length ? [make("p", {}, "A crossing matters only between a solid and a dashed line of one colour.")] : []),
      ...pairs.map(({ colour, label }) => entry(swatch("pair", colour), label)),
      ...verdicts.map((verdict) => entry(swatch("fill", this.colours[verdict]), `${verdict[0].toUpperCase()}${verdict.slice(1)} overlap`)),
    ];
  }

  /** Lists what the map now holds. @param {Overlay} overlay @param {Heat | null} heat @param {{relief: boolean, bystanders: boolean}} has */
  describe(overlay, heat, has) {
    const verdicts = [...new Set(overlay.rows.flatMap((row) => (row.overlap.length && row.verdict) || []))];
    const incomplete = heat?.cells.some((cell) => cell && cell[3]) ?? false;
    /** @type {[unknown, string, string][]} */
    const layers = [
      [heat, "heat", "Greatest power"],
      [overlay.contours.length, "protected", "Protected contours"],
      [overlay.contours.length, "interfering", "Interfering contours"],
      [verdicts.length, "overlaps", "Overlaps"],
      [verdicts.length, "interference", "Signal ratio exceeded"],
      [overlay.spacings.length, "spacing", "Required spacing"],
      [true, "stations", "Stations"],
      [has.bystanders, "bystanders", "Stations on other channels"],
      [true, "places", "Towns and counties"],
      [has.relief, "relief", "Relief"],
    ];
    const present = layers.filter(([isThere]) => isThere);
    // Rebuilding would take the focus from a switch, so it is done only for a change.
    const shown = JSON.stringify([present.map((layer) => layer[1]), overlay.pairs, verdicts, heat?.bands, incomplete]);
    if (shown === this.shown) return;
    this.shown = shown;
    this.switches.replaceChildren(...present.map(([, layer, text]) => this.#switch(layer, text)));
    this.keys.replaceChildren(
      ...this.#studyKeys(overlay, verdicts),
      ...(heat ? [make("p", {}, "Greatest non-directional power"), ...heat.bands.map((band) => entry(swatch("fill", band.colour), band.label))] : []),
      ...(incomplete ? [entry(swatch("interference"), "Station files incomplete")] : []),
    );
  }
}
