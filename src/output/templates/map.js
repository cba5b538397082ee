/**
 * @typedef {[number, number]} Point Metres east and south on the map's plane.
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {string[]} Paths Each is a first point and then the steps to the next, with spaces between.
 * @typedef {{at: Point, name: string, about: string, proposal: boolean}} Station
 * @typedef {{station: number, protected: boolean, label: string, paths: Paths}} Contour
 * @typedef {{verdict?: string, cells: [string, number?][], detail: string, bounds: Box, site?: Point,
 *   contours: number[], overlap: Paths, interference: Paths}} Row
 * @typedef {{verdict: string, paths: Paths, end: Point, label: string}} Spacing
 * @typedef {{bands: {colour: string, paths: Paths}[], incomplete: Paths, cells: (0 | [number, number, number])[],
 *   limits: string[], columns: number, origin: Point, step: Point}} Heat
 * @typedef {{centre: Point, bounds: Box, window: Box, colours: Record<string, string>, land: Paths, abroad: Paths,
 *   counties: Paths, states: Paths, borders: Paths, places: [Point, string][], stations: Station[],
 *   contours: (Contour | null)[], rows: Row[], spacings: Spacing[], heat: Heat | null}} Data
 */

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
function find(selector, kind) {
  const element = document.querySelector(selector);
  if (!(element instanceof kind)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @type {Data} */
const data = JSON.parse(find("#data", HTMLElement).textContent ?? "");
const canvas = find("#map", HTMLCanvasElement);
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
const EARTH_M = 6371000;
const PAGE_ROWS = 200;
const TYPEFACE = "system-ui, Helvetica, Arial, sans-serif";

/** The middle of the view, and pixels to a metre. */
const view = { x: 0, y: 0, scale: 1 };
/** The view that the canvas was last drawn for. */
let drawn = { ...view };
/** @type {Row | null} */
let chosen = null;
let listed = data.rows;
let shownRows = PAGE_ROWS;
let redraw = 0;

// Drawing

/** @type {WeakMap<Paths, {path: Path2D, box: Box, points: Point[]}>} */
const unpacked = new WeakMap();

/** @param {Paths} paths */
function unpack(paths) {
  let shape = unpacked.get(paths);
  if (!shape) {
    shape = { path: new Path2D(), box: [Infinity, Infinity, -Infinity, -Infinity], points: [] };
    for (const steps of paths.map((path) => path.split(" ").map(Number))) {
      for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
        x += steps[i];
        y += steps[i + 1];
        shape.path[i ? "lineTo" : "moveTo"](x, y);
        const [left, top, right, bottom] = shape.box;
        shape.box = [Math.min(left, x), Math.min(top, y), Math.max(right, x), Math.max(bottom, y)];
        shape.points.push([x, y]);
      }
    }
    unpacked.set(paths, shape);
  }
  return shape;
}

/** @param {Point} point @returns {Point} */
function onScreen([x, y]) {
  return [(x - view.x) * view.scale + canvas.clientWidth / 2, (y - view.y) * view.scale + canvas.clientHeight / 2];
}

/** @param {Point} pixel @returns {Point} */
function onPlane([x, y]) {
  return [(x - canvas.clientWidth / 2) / view.scale + view.x, (y - canvas.clientHeight / 2) / view.scale + view.y];
}

/** @param {Box} a @param {Box} b */
function meet(a, b) {
  return a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
}

/** @param {string} layer */
function isOn(layer) {
  return document.querySelector(`[data-layer="${layer}"]:checked`) !== null;
}

/** Diagonal lines that keep their size at any zoom. */
function hatching() {
  const tile = Object.assign(document.createElement("canvas"), { width: 6, height: 6 });
  tile.getContext("2d")?.stroke(new Path2D("M-1 7 7-1"));
  const pattern = pen.createPattern(tile, "repeat");
  pattern?.setTransform(new DOMMatrix().scale(1 / view.scale));
  return pattern ?? "#333";
}

/** The contours to draw: the chosen pair's, or all those that a listed row or no row has. */
function visibleContours() {
  const all = () => data.contours.map((_, index) => index);
  const rows = chosen ? [chosen] : listed;
  const indices = rows.length === data.rows.length && !chosen ? all() : new Set(rows.flatMap((row) => row.contours));
  const contours = [...indices].flatMap((index) => data.contours[index] ?? []);
  const on = { protected: isOn("protected"), interfering: isOn("interfering") };
  return contours.filter((contour) => chosen || on[contour.protected ? "protected" : "interfering"]);
}

/** @param {Contour[]} contours */
function drawShapes(contours) {
  const { colours, heat } = data;
  /** @type {Box} */
  const sight = [...onPlane([0, 0]), ...onPlane([canvas.clientWidth, canvas.clientHeight])];
  /** @param {Paths} paths @param {string | CanvasPattern} style */
  const fill = (paths, style, alpha = 1) => {
    if (!meet(unpack(paths).box, sight)) return;
    Object.assign(pen, { fillStyle: style, globalAlpha: alpha });
    pen.fill(unpack(paths).path, "evenodd");
  };
  /** @param {Paths} paths @param {string} style @param {number} width @param {number[]} dashes */
  const stroke = (paths, style, width, dashes = []) => {
    if (!meet(unpack(paths).box, sight)) return;
    Object.assign(pen, { strokeStyle: style, globalAlpha: 1, lineWidth: width / view.scale, lineJoin: "bevel" });
    pen.setLineDash(dashes.map((length) => length / view.scale));
    pen.stroke(unpack(paths).path);
  };
  const [left, top, right, bottom] = data.window;
  const mapped = new Path2D(`M${left} ${top}H${right}V${bottom}H${left}Z`);
  const hatch = hatching();
  pen.save();
  pen.clip(mapped);
  pen.fillStyle = colours.water;
  pen.fill(mapped);
  fill(data.land, colours.land);
  fill(data.abroad, colours.abroad);
  if (heat && isOn("heat")) {
    for (const band of heat.bands) {
      fill(band.paths, band.colour);
      stroke(band.paths, band.colour, 0.6);
    }
    fill(heat.incomplete, hatch, 0.45);
  }
  if (isOn("places") && view.scale > 0.0005) stroke(data.counties, "#6b655738", 0.8);
  stroke(data.land, "#8fb0c6", 0.8);
  stroke(data.states, "#8a857a", 1);
  stroke(data.borders, "#4a463f", 1.5, [9, 3, 2, 3]);
  pen.restore();

  const rows = chosen ? [chosen] : listed.toReversed();
  const many = contours.length > 100;
  if (isOn("overlaps")) rows.forEach((row) => fill(row.overlap, colours[row.verdict ?? "clear"], many ? 0.4 : 0.6));
  if (isOn("interference") || chosen) rows.forEach((row) => fill(row.interference, hatch, 0.6));
  for (const contour of contours) {
    const width = chosen || data.stations[contour.station].proposal ? 2.4 : many ? 0.7 : 1.3;
    if (contour.protected) stroke(contour.paths, colours.protected, width);
    else stroke(contour.paths, colours.interfering, width, [7, 4]);
  }
  if (isOn("spacing") && !chosen) data.spacings.forEach((line) => stroke(line.paths, colours[line.verdict], 2.5, [2, 4]));
}

/** Markers, and then labels from the most important down, each only where there is room. @param {Contour[]} contours */
function drawLabels(contours) {
  /** @type {Box} */
  const sight = [0, 0, canvas.clientWidth, canvas.clientHeight];
  const origin = find("#view", HTMLElement).getBoundingClientRect();
  /** @type {Box[]} */
  const taken = ["#legend", "#buttons", "#scale"].map((selector) => {
    const { left, top, right, bottom } = find(selector, HTMLElement).getBoundingClientRect();
    return [left - origin.left, top - origin.top, right - origin.left, bottom - origin.top];
  });
  /** @param {string} text @param {Point} at @param {string} font @param {string} colour */
  const label = (text, [x, y], font, colour, room = 2) => {
    pen.font = `${font} ${TYPEFACE}`;
    /** @type {Box} */
    const box = [x - room, y - 6 - room, x + pen.measureText(text).width + room, y + 6 + room];
    const inside = box[0] > 0 && box[1] > 0 && box[2] < sight[2] && box[3] < sight[3];
    if (!inside || taken.some((other) => meet(other, box))) return false;
    taken.push(box);
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#ffffffd9", lineWidth: 3, lineJoin: "round" });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
    return true;
  };
  /** @param {Point} at @param {number} radius @param {string} colour */
  const dot = ([x, y], radius, colour) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 7);
    pen.fill();
  };
  /** @param {Point} at */
  const seen = ([x, y]) => meet([x, y, x, y], sight);
  pen.textBaseline = "middle";

  const narrowed = !data.heat && (chosen || listed.length < data.rows.length);
  const own = narrowed ? [...new Set(contours.map((contour) => data.stations[contour.station]))] : data.stations;
  const stations = isOn("stations") ? own.filter((station) => seen(onScreen(station.at))) : [];
  for (const station of stations) {
    const [x, y] = onScreen(station.at);
    if (station.proposal) {
      pen.fillStyle = "#1c1c1c";
      pen.fill(new Path2D(`M${x} ${y - 8}l8 14h-16Z`));
    } else dot([x, y], stations.length > 150 ? 1.8 : 3.5, "#1c1c1c");
  }
  // The best site goes on top.
  for (const row of data.rows.toReversed()) {
    if (!row.site) continue;
    const [x, y] = onScreen(row.site);
    dot([x, y], row === chosen ? 13 : 10.5, "#1c1c1c");
    dot([x, y], 9.5, "#fff");
    Object.assign(pen, { font: `bold 11px ${TYPEFACE}`, fillStyle: "#1c1c1c", textAlign: "center" });
    pen.fillText(row.cells[0][0], x, y + 1);
    taken.push([x - 10, y - 10, x + 10, y + 10]);
  }
  pen.textAlign = "start";
  for (const station of stations.slice(0, stations.length > 300 ? 0 : undefined)) {
    const [x, y] = onScreen(station.at);
    const font = station.proposal ? "bold 14px" : "bold 11px";
    [0, -15, 15].some((lift) => label(station.name, [x + (station.proposal ? 11 : 7), y + lift], font, "#1c1c1c"));
  }
  for (const spacing of isOn("spacing") && !chosen && data.spacings.length <= 40 ? data.spacings : []) {
    const [x, y] = onScreen(spacing.end);
    dot([x, y], 3, data.colours[spacing.verdict]);
    [0, 15, -15].some((lift) => label(spacing.label, [x + 7, y + lift], "11px", "#1c1c1c"));
  }
  for (const contour of contours.length > 40 ? [] : contours) {
    const { points, box } = unpack(contour.paths);
    const colour = data.colours[contour.protected ? "protected" : "interfering"];
    if ((box[2] - box[0]) * view.scale > 40) points.some((point) => label(contour.label, onScreen(point), "11px", colour, 6));
  }
  let towns = isOn("places") ? Math.round((sight[2] * sight[3]) / 16000) : 0;
  for (const [place, name] of data.places) {
    const [x, y] = onScreen(place);
    if (towns > 0 && seen([x, y]) && label(name, [x + 5, y], "italic 11px", "#5d584c", 14)) {
      dot([x, y], 1.8, "#6b6557");
      towns -= 1;
    }
  }
}

function drawScale() {
  const most = 130 / view.scale;
  const decade = 10 ** Math.floor(Math.log10(most));
  const metres = decade * ([5, 2].find((n) => n * decade <= most) ?? 1);
  const bar = find("#scale span", HTMLElement);
  bar.style.width = `${metres * view.scale}px`;
  bar.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
}

function draw() {
  const ratio = window.devicePixelRatio;
  canvas.style.transform = "";
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  drawn = { ...view };
  const [x, y] = onScreen([0, 0]);
  const contours = visibleContours();
  pen.save();
  pen.setTransform(view.scale * ratio, 0, 0, view.scale * ratio, x * ratio, y * ratio);
  drawShapes(contours);
  pen.restore();
  pen.scale(ratio, ratio);
  drawScale();
  drawLabels(contours);
}

// Moving

/** While the view moves, the last picture is slid and stretched; it is drawn again once the view rests. */
function moved() {
  const [x, y] = [(drawn.x - view.x) * view.scale, (drawn.y - view.y) * view.scale];
  canvas.style.transform = `translate(${x}px, ${y}px) scale(${view.scale / drawn.scale})`;
  drawScale();
  clearTimeout(redraw);
  redraw = setTimeout(draw, data.contours.length > 300 ? 120 : 20);
}

/** @param {number} right @param {number} down Pixels. */
function pan(right, down) {
  view.x -= right / view.scale;
  view.y -= down / view.scale;
  moved();
}

/** @param {number} factor @param {Point} [pixel] The spot that stays still. */
function zoom(factor, pixel = [canvas.clientWidth / 2, canvas.clientHeight / 2]) {
  const still = onPlane(pixel);
  view.scale = Math.min(1, Math.max(0.00002, view.scale * factor));
  const [x, y] = onScreen(still);
  pan(pixel[0] - x, pixel[1] - y);
}

/** @param {Box} box */
function fit([left, top, right, bottom]) {
  view.x = (left + right) / 2;
  view.y = (top + bottom) / 2;
  view.scale = Math.min(canvas.clientWidth / (right - left), canvas.clientHeight / (bottom - top)) || 0.001;
  draw();
}

/** @param {MouseEvent} event @returns {Point} */
function pixelOf(event) {
  const { left, top } = find("#view", HTMLElement).getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** Says what is under the pointer. @param {Point} pixel */
function describe(pixel) {
  const [x, y] = onPlane(pixel);
  const radians = Math.PI / 180;
  const [arc, azimuth, north] = [Math.hypot(x, y) / EARTH_M, Math.atan2(x, -y), data.centre[1] * radians];
  const sine = Math.sin(north) * Math.cos(arc) + Math.cos(north) * Math.sin(arc) * Math.cos(azimuth);
  const east = Math.atan2(Math.sin(azimuth) * Math.sin(arc) * Math.cos(north), Math.cos(arc) - Math.sin(north) * sine);
  const [latitude, longitude] = [Math.asin(sine) / radians, ((data.centre[0] + east / radians + 540) % 360) - 180];
  let text = `${latitude.toFixed(4)}, ${longitude.toFixed(4)}`;
  if (data.heat) {
    const { origin, step, columns, cells, limits } = data.heat;
    const column = Math.round((((longitude - origin[0] + 540) % 360) - 180) / step[0]);
    const cell = column >= 0 && column < columns && cells[Math.round((latitude - origin[1]) / step[1]) * columns + column];
    if (cell) text += `: ${cell[0] ? `${cell[0]} kW on channel ${cell[1]}` : "nothing fits"}. Limited by ${limits[cell[2]]}`;
  }
  const station = data.stations.find(({ at }) => Math.hypot(at[0] - x, at[1] - y) * view.scale < 7);
  find("#pointer", HTMLElement).textContent = station ? station.about : text;
}

/** The fingers, or the mouse button, that are down. @type {Map<number, Point>} */
const touches = new Map();
const area = find("#view", HTMLElement);

canvas.addEventListener("pointerdown", (event) => {
  canvas.setPointerCapture(event.pointerId);
  touches.set(event.pointerId, pixelOf(event));
  describe(pixelOf(event));
});
canvas.addEventListener("pointermove", (event) => {
  const [was, now] = [touches.get(event.pointerId), pixelOf(event)];
  if (!was) return describe(now);
  touches.set(event.pointerId, now);
  const other = [...touches].find(([id]) => id !== event.pointerId)?.[1];
  if (!other) return pan(now[0] - was[0], now[1] - was[1]);
  const [before, after] = [was, now].map(([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1);
  zoom(after / before, other);
});
canvas.addEventListener("pointerup", (event) => touches.delete(event.pointerId));
canvas.addEventListener("pointercancel", (event) => touches.delete(event.pointerId));
canvas.addEventListener("dblclick", (event) => zoom(2, pixelOf(event)));
area.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 400)), pixelOf(event));
}, { passive: false });
canvas.addEventListener("keydown", (event) => {
  /** @type {Record<string, (() => void) | undefined>} */
  const actions = {
    ArrowLeft: () => pan(80, 0), ArrowRight: () => pan(-80, 0), ArrowUp: () => pan(0, 80), ArrowDown: () => pan(0, -80),
    "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5), Home: () => choose(null), Escape: () => choose(null),
  };
  const action = event.ctrlKey || event.metaKey ? undefined : actions[event.key];
  if (action) event.preventDefault();
  action?.();
});
find("#zoom-in", HTMLElement).addEventListener("click", () => zoom(1.5));
find("#zoom-out", HTMLElement).addEventListener("click", () => zoom(1 / 1.5));
find("#show-all", HTMLElement).addEventListener("click", () => choose(null));
find("#legend", HTMLElement).addEventListener("change", draw);

// The table

/** The column that is sorted, and 1 or -1 for its direction. */
const order = { column: -1, sign: 1 };

/** @param {Row | null} row */
function choose(row) {
  chosen = row;
  fillTable();
  document.querySelector("tr[aria-selected='true']")?.scrollIntoView({ block: "nearest" });
  fit(row ? row.bounds : data.bounds);
}

function fillTable() {
  const body = find("#findings tbody", HTMLTableSectionElement);
  const hadFocus = body.contains(document.activeElement);
  body.replaceChildren();
  for (const row of listed.slice(0, shownRows)) {
    const line = Object.assign(body.insertRow(), { tabIndex: 0, className: row.verdict ?? "" });
    line.setAttribute("aria-selected", `${row === chosen}`);
    row.cells.forEach(([text]) => (line.insertCell().textContent = text));
    line.addEventListener("click", () => choose(row === chosen ? null : row));
    line.addEventListener("keydown", (event) => event.key === "Enter" && line.click());
    if (row !== chosen) continue;
    const detail = Object.assign(body.insertRow(), { className: "detail" });
    Object.assign(detail.insertCell(), { colSpan: row.cells.length, textContent: row.detail });
    if (hadFocus) line.focus({ preventScroll: true });
  }
  const count = `${Math.min(shownRows, listed.length)} of ${data.rows.length} shown. Choose a row to see it on the map.`;
  find("#count", HTMLElement).textContent = count;
  find("#more", HTMLElement).hidden = listed.length <= shownRows;
}

function relist() {
  const words = find("#filter", HTMLInputElement).value.toLowerCase().split(/\s+/);
  const verdict = find("#verdict", HTMLSelectElement).value;
  listed = data.rows.filter((row) => {
    const text = row.cells.slice(0, 4).map((cell) => cell[0]).join(" ").toLowerCase();
    return (!verdict || row.verdict === verdict) && words.every((word) => text.includes(word));
  });
  if (order.column >= 0) {
    listed.sort((a, b) => {
      const [p, q] = [a.cells[order.column], b.cells[order.column]];
      return order.sign * (p[1] === undefined ? p[0].localeCompare(q[0]) : p[1] - (q[1] ?? 0));
    });
  }
  if (chosen && !listed.includes(chosen)) chosen = null;
  fillTable();
  moved();
}

document.querySelectorAll("#findings th").forEach((heading, column, headings) => {
  heading.addEventListener("click", () => {
    Object.assign(order, { column, sign: order.column === column ? -order.sign : 1 });
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    relist();
  });
});
find("#filters", HTMLElement).addEventListener("input", relist);
find("#more", HTMLElement).addEventListener("click", () => {
  shownRows += 5 * PAGE_ROWS;
  fillTable();
});

find("#legend", HTMLDetailsElement).open = area.clientWidth > 600;
choose(null);
new ResizeObserver(draw).observe(area);
