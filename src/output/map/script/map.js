// The interactive map, which `map.html` and the workbench share.

import { clipTo, drawBoundaries, drawGround, nameTowns, townsInSight } from "./backdrop.js";
import { make } from "./dom.js";
import { ZOOM_STEP, followKeys, followPointers } from "./gestures.js";
import { drawHeat, heatAt } from "./heat.js";
import { Labeller } from "./labels.js";
import { Legend } from "./legend.js";
import { Showing, markBystanders } from "./overlay.js";
import { Pen } from "./pen.js";
import { unproject } from "./plane.js";
import { Tiles } from "./tiles.js";
import { NO_OVERLAY } from "./types.js";
import { View } from "./view.js";

/** @import {Backdrop, Box, Colours, Heat, Point, Relief, Row, Station} from "./types.js" */

/** The legend starts open on a map at least this wide. */
const ROOMY_PIXELS = 600;
/** What is fitted keeps this far from the right edge, and so mostly clear of the legend. */
const LEGEND_PIXELS = 150;
const SCALE_BAR_PIXELS = 130;
/** The pointer is on a station within this distance. */
const REACH_PIXELS = 7;
/** The view has come to rest after this long, or longer where drawing is slow. */
const REST_MS = 20;
const SLOW_REST_MS = 120;
const SLOW_CONTOURS = 300;
/** The largest towns in sight are named before any contour is. */
const CITIES_FIRST = 14;

export class StudyMap extends EventTarget {
  overlay = NO_OVERLAY;
  /** The rows whose contours are drawn, unless one is chosen. @type {Row[]} */
  listed = [];
  /** @type {Row | null} */
  chosen = null;
  /** @type {Backdrop | null} */
  backdrop = null;
  /** @type {Heat | null} */
  heat = null;
  /** @type {Station[]} */
  bystanders = [];
  /** Draws whatever a page adds, under the labels. @type {(pen: Pen) => void} */
  decorate = () => {};
  /** @type {{box: Box, image: HTMLImageElement} | null} */
  #relief = null;
  /** The view that the canvas was last drawn for. */
  #drawn = { x: 0, y: 0, scale: 1 };
  #redraw = 0;

  /**
   * It sends "move" as the view changes, "draw" once it is drawn, "home" for the All button, and "pick" with a point.
   * @param {HTMLElement} area @param {Colours} colours @param {string} tileServer
   */
  constructor(area, colours, tileServer) {
    super();
    this.colours = colours;
    this.view = new View(area);
    this.tiles = new Tiles(tileServer, () => this.drawSoon());
    this.legend = new Legend(colours, () => this.draw());
    this.legend.element.open = area.clientWidth > ROOMY_PIXELS;
    const ariaLabel = "Map. Arrow keys pan, plus and minus zoom, and Home shows everything.";
    this.canvas = make("canvas", { id: "map", tabIndex: 0, role: "application", ariaLabel });
    this.bar = make("span");
    this.pointer = make("div", { id: "pointer" });
    this.credit = make("div", { id: "credit" });
    this.furniture = [this.#buttons(), this.legend.element, make("div", { id: "scale" }, this.bar), this.credit];
    area.prepend(this.canvas);
    area.append(...this.furniture, this.pointer);
    const responses = {
      moved: () => this.moved(),
      pointed: (/** @type {Point} */ pixel) => this.#describe(pixel),
      clicked: (/** @type {Point} */ pixel) => this.dispatchEvent(new CustomEvent("pick", { detail: this.view.onPlane(pixel) })),
      home: () => this.dispatchEvent(new Event("home")),
    };
    followPointers(this.canvas, this.view, responses);
    followKeys(this.canvas, this.view, responses);
    new ResizeObserver(() => this.draw()).observe(area);
  }

  #buttons() {
    /** @param {number} factor */
    const zoom = (factor) => () => {
      this.view.zoom(factor);
      this.moved();
    };
    return make("div", { id: "buttons" },
      make("button", { id: "zoom-in", ariaLabel: "Zoom in", onclick: zoom(ZOOM_STEP) }, "+"),
      make("button", { id: "zoom-out", ariaLabel: "Zoom out", onclick: zoom(1 / ZOOM_STEP) }, "−"),
      make("button", { id: "show-all", onclick: () => this.dispatchEvent(new Event("home")) }, "All"));
  }

  /** @param {Relief | null} relief */
  shade(relief) {
    if (!relief) return void (this.#relief = null);
    const image = Object.assign(new Image(), { src: relief.image });
    image.addEventListener("load", () => {
      this.#relief = { box: relief.box, image };
      this.drawSoon();
    });
  }

  /** @param {Box} box */
  fit(box) {
    this.view.fit(box, this.legend.element.open && this.view.width > ROOMY_PIXELS ? LEGEND_PIXELS : 0);
    this.draw();
  }

  /** While the view moves, the last picture is slid and stretched. It is drawn again once the view rests. */
  moved() {
    const { x, y, scale } = this.view;
    const [right, down] = [(this.#drawn.x - x) * scale, (this.#drawn.y - y) * scale];
    this.canvas.style.transform = `translate(${right}px, ${down}px) scale(${scale / this.#drawn.scale})`;
    this.#drawScale();
    this.dispatchEvent(new Event("move"));
    this.drawSoon();
  }

  drawSoon() {
    clearTimeout(this.#redraw);
    this.#redraw = setTimeout(() => this.draw(), this.overlay.contours.length > SLOW_CONTOURS ? SLOW_REST_MS : REST_MS);
  }

  draw() {
    clearTimeout(this.#redraw);
    this.view.measure();
    this.#drawn = { x: this.view.x, y: this.view.y, scale: this.view.scale };
    this.canvas.style.transform = "";
    const pen = new Pen(this.canvas, this.view);
    const showing = new Showing(this.overlay, this.listed, this.chosen, this.colours, this.legend.isOn);
    this.legend.describe(showing, this.heat, { relief: this.#relief !== null, bystanders: this.bystanders.length > 0 });
    this.#drawBackdrop(pen);
    showing.drawShapes(pen, this.legend.ground !== "");
    this.decorate(pen);
    this.#drawScale();
    this.#drawLabels(pen, showing);
    this.dispatchEvent(new Event("move"));
    this.dispatchEvent(new Event("draw"));
  }

  /** @param {Pen} pen */
  #drawBackdrop(pen) {
    const { backdrop, heat, legend: { ground, isOn } } = this;
    /** @param {(backdrop: Backdrop) => void} draw */
    const clipped = (draw) => {
      if (!backdrop) return;
      pen.ink.save();
      clipTo(pen, backdrop);
      draw(backdrop);
      pen.ink.restore();
    };
    clipped((within) => drawGround(pen, within, this.colours));
    if (this.#relief && isOn("relief")) pen.picture(this.#relief.image, this.#relief.box);
    const failed = ground !== "" && this.tiles.draw(pen, ground);
    this.credit.textContent = failed ? "Some USGS tiles could not be loaded" : ground && "USGS The National Map";
    if (heat && isOn("heat")) drawHeat(pen, heat);
    if (!ground) clipped((within) => drawBoundaries(pen, within, isOn("places")));
  }

  /** @param {Pen} pen @param {Showing} showing */
  #drawLabels(pen, showing) {
    const origin = this.view.area.getBoundingClientRect();
    const labeller = new Labeller(pen, this.furniture.map((element) => {
      const { left, top, right, bottom } = element.getBoundingClientRect();
      return [left - origin.left, top - origin.top, right - origin.left, bottom - origin.top];
    }));
    const towns = this.backdrop && this.legend.isOn("places") ? townsInSight(labeller, this.backdrop) : [];
    showing.markStations(labeller);
    nameTowns(labeller, towns.slice(0, CITIES_FIRST));
    showing.nameLines(labeller);
    nameTowns(labeller, towns.slice(CITIES_FIRST));
    if (this.legend.isOn("bystanders") && !this.chosen) {
      const studied = new Set(this.overlay.stations.map(({ at }) => `${at}`));
      markBystanders(labeller, this.bystanders.filter(({ at }) => !studied.has(`${at}`)));
    }
  }

  #drawScale() {
    const most = SCALE_BAR_PIXELS * this.view.groundPerPixel();
    const decade = 10 ** Math.floor(Math.log10(most));
    const metres = decade * ([5, 2].find((n) => n * decade <= most) ?? 1);
    this.bar.style.width = `${metres / this.view.groundPerPixel()}px`;
    this.bar.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }

  /** Says what is under the pointer. @param {Point} pixel */
  #describe(pixel) {
    const [x, y] = this.view.onPlane(pixel);
    const place = unproject([x, y]);
    const isUnder = (/** @type {{at: Point}} */ { at }) => Math.hypot(at[0] - x, at[1] - y) * this.view.scale < REACH_PIXELS;
    const station = this.heat?.towers?.findLast(isUnder) ?? this.overlay.stations.find(isUnder) ?? this.bystanders.find(isUnder);
    const found = this.heat ? heatAt(this.heat, place) : "";
    this.pointer.textContent = station?.about ?? `${place[0].toFixed(4)}, ${place[1].toFixed(4)}${found && `: ${found}`}`;
  }
}
