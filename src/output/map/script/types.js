// The data that `overlay.rs` and `backdrop.rs` give to the map.

/**
 * @typedef {[number, number]} Point Metres east and south on the Web Mercator plane, or pixels.
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {string[]} Paths Each is a first point and then the steps to the next, with spaces between.
 * @typedef {{at: Point, name: string, about: string, proposal: boolean}} Station
 * @typedef {{station: number, protected: boolean, colour: string, label: string, paths: Paths}} Contour
 * @typedef {{verdict?: string, doubt?: number | null, featured?: boolean, cells: [string, number?][], detail: string,
 *   bounds: Box, site?: Point, contours: number[], overlap: Paths, interference: Paths}} Row
 * @typedef {{verdict: string, paths: Paths, end: Point, label: string}} Spacing
 * @typedef {{verdict: string, paths: Paths, tooLow: Paths, lowest: Point, label: string}} Zone
 * @typedef {{colour: string, label: string}} Key
 * @typedef {Key & {from_kw: number, under_kw: number}} Band
 * @typedef {0 | [kw: number, channel: number, limit: number, incomplete: number]} Cell
 * @typedef {{bands: Band[], cells: Cell[], limits: string[], columns: number, origin: Point, step: Point,
 *   towers?: {at: Point, kw: number, about: string}[]}} Heat
 * @typedef {{bounds: Box, stations: Station[], contours: Contour[], rows: Row[], spacings: Spacing[],
 *   shadings: {style: string, label: string, paths: Paths}[], zones: Zone[], pairs: Key[], crowded: boolean, large: boolean}} Overlay
 * @typedef {{window: Box, land: Paths, abroad: Paths, counties: Paths, states: Paths, borders: Paths,
 *   places: [Point, string, number][]}} Backdrop
 * @typedef {{box: Box, image: string}} Relief
 * @typedef {Record<string, string>} Colours
 */

/** @type {Overlay} */
export const NO_OVERLAY = { bounds: [0, 0, 0, 0], stations: [], contours: [], rows: [], spacings: [], shadings: [], zones: [], pairs: [], crowded: false, large: false };
