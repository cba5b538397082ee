// The legend, whose switches choose the layers.

import { make } from "./dom.js";

/** @import {Showing} from "./overlay.js" */
/** @import {Colours, Heat, Key, Overlay} from "./types.js" */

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

  /** @param {Overlay} overlay @param {Key[]} pairs @param {string[]} verdicts */
  #studyKeys({ contours, rows }, pairs, verdicts) {
    if (!contours.length) return [];
    return [
      make("span", {}, swatch("protected"), "Protected", swatch("interfering"), "Interfering"),
      ...(rows.length ? [make("p", {}, "A crossing matters only between a solid and a dashed line of one colour.")] : []),
      ...pairs.map(({ colour, label }) => entry(swatch("pair", colour), label)),
      ...verdicts.map((verdict) => entry(swatch("fill", this.colours[verdict]), `${verdict[0].toUpperCase()}${verdict.slice(1)} overlap`)),
    ];
  }

  /** Lists what the map now holds. @param {Showing} showing @param {Heat | null} heat @param {{relief: boolean, bystanders: boolean}} has */
  describe({ overlay, rows, contours }, heat, has) {
    const pairs = overlay.pairs.filter(({ colour }) => contours.some((contour) => contour.colour === colour));
    const verdicts = [...new Set(rows.flatMap((row) => (row.overlap.length && row.verdict) || []))];
    const incomplete = heat?.cells.some((cell) => cell && cell[3]) ?? false;
    /** @type {[unknown, string, string][]} */
    const layers = [
      [heat, "heat", "Greatest power"],
      [overlay.contours.length, "protected", "Protected, F(50,50)"],
      [overlay.contours.length, "interfering", "Interfering, F(50,10)"],
      [overlay.contours.length && overlay.rows.length, "overlaps", "Overlaps"],
      [overlay.contours.length && overlay.rows.length, "interference", "Signal ratio exceeded"],
      [overlay.shadings.length, "shadings", "Shaded areas"],
      [overlay.spacings.length, "spacing", "Required spacing"],
      [overlay.zones.length, "zones", "Zone of a showing, at the site"],
      [true, "stations", "Stations"],
      [has.bystanders, "bystanders", "Other stations"],
      [true, "places", "Towns and counties"],
      [has.relief, "relief", "Relief"],
    ];
    const present = layers.filter(([isThere]) => isThere);
    // Rebuilding would take the focus from a switch, so it is done only for a change.
    const shown = present.map((layer) => layer[1]).join();
    if (shown !== this.shown) this.switches.replaceChildren(...present.map(([, layer, text]) => this.#switch(layer, text)));
    this.shown = shown;
    this.keys.replaceChildren(
      ...this.#studyKeys(overlay, pairs, verdicts),
      ...overlay.shadings.map((area) => entry(swatch("fill", this.colours[area.style]), area.label)),
      ...(heat ? [make("p", {}, "Greatest non-directional power"), ...heat.bands.map((band) => entry(swatch("fill", band.colour), band.label))] : []),
      ...(incomplete ? [entry(swatch("interference"), "Station files incomplete")] : []),
    );
  }
}
