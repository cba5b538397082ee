// `map.html`: the map, and a table that chooses what it shows.

import { find } from "./dom.js";
import { StudyMap } from "./map.js";

/** @import {Backdrop, Colours, Heat, Overlay, Relief, Row} from "./types.js" */

const PAGE_ROWS = 200;
/** The filter looks in this many columns. The rest are figures. */
const WORDED_COLUMNS = 4;

/** @type {{overlay: Overlay, backdrop: Backdrop, relief: Relief | null, heat: Heat | null, colours: Colours, tiles: string}} */
const data = JSON.parse(find("#data", HTMLElement).textContent ?? "");
const { rows } = data.overlay;
const map = Object.assign(new StudyMap(find("#view", HTMLElement), data.colours, data.tiles), {
  overlay: data.overlay,
  backdrop: data.backdrop,
  heat: data.heat,
});
/** The column that is sorted, and 1 or -1 for its direction. */
const order = { column: -1, sign: 1 };
let shownRows = PAGE_ROWS;

/** @param {Row | null} row */
function choose(row) {
  map.chosen = row;
  fillTable();
  document.querySelector("tr[aria-current='true']")?.scrollIntoView({ block: "nearest" });
  map.fit(row ? row.bounds : data.overlay.bounds);
}

function fillTable() {
  const body = find("#findings tbody", HTMLTableSectionElement);
  const hadFocus = body.contains(document.activeElement);
  body.replaceChildren();
  for (const row of map.listed.slice(0, shownRows)) {
    const line = Object.assign(body.insertRow(), { tabIndex: 0, className: row.verdict ?? "", ariaCurrent: `${row === map.chosen}` });
    row.cells.forEach(([text]) => (line.insertCell().textContent = text));
    line.addEventListener("click", () => choose(row === map.chosen ? null : row));
    line.addEventListener("keydown", (event) => event.key === "Enter" && line.click());
    if (row !== map.chosen) continue;
    const detail = Object.assign(body.insertRow(), { className: "detail" });
    Object.assign(detail.insertCell(), { colSpan: row.cells.length, textContent: row.detail });
    if (hadFocus) line.focus({ preventScroll: true });
  }
  const count = `${Math.min(shownRows, map.listed.length)} of ${rows.length} shown. Choose a row to see it on the map.`;
  find("#count", HTMLElement).textContent = count;
  find("#more", HTMLElement).hidden = map.listed.length <= shownRows;
}

function relist() {
  const words = find("#filter", HTMLInputElement).value.toLowerCase().split(/\s+/);
  const kind = find("#verdict", HTMLSelectElement).value;
  map.listed = rows.filter((row) => {
    const text = row.cells.slice(0, WORDED_COLUMNS).map((cell) => cell[0]).join(" ").toLowerCase();
    return ["", row.verdict, `${row.doubt}`].includes(kind) && words.every((word) => text.includes(word));
  });
  if (order.column >= 0) {
    map.listed.sort((a, b) => {
      const [p, q] = [a.cells[order.column], b.cells[order.column]];
      return order.sign * (p[1] === undefined ? p[0].localeCompare(q[0]) : p[1] - (q[1] ?? 0));
    });
  }
  if (map.chosen && !map.listed.includes(map.chosen)) map.chosen = null;
  fillTable();
  map.drawSoon();
}

document.querySelectorAll("#findings th").forEach((heading, column, headings) => {
  heading.addEventListener("click", () => {
    Object.assign(order, { column, sign: order.column === column ? -order.sign : 1 });
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    relist();
  });
});
for (const button of document.querySelectorAll("button[data-doubt]")) {
  button.addEventListener("click", () => {
    find("#verdict", HTMLSelectElement).value = button.getAttribute("data-doubt") ?? "";
    relist();
  });
}
find("#filters", HTMLElement).addEventListener("input", relist);
find("#more", HTMLElement).addEventListener("click", () => {
  shownRows += 5 * PAGE_ROWS;
  fillTable();
});
map.addEventListener("home", () => choose(null));

if (data.overlay.crowded) map.legend.off.add("interference");
map.shade(data.relief);
relist();
choose(null);
