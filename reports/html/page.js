// Sorts, filters, toggles and zooms. Everything is already drawn: without this
// script the page still reads in full.
"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Sorting

// Cells without a figure, and published rows, stay last in either direction.
function sortByHeading(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of all("th", table)) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const rows = all("tbody tr:not(.published)", table);
  const cellOf = (row) => row.cells[heading.cellIndex];
  const lacksKey = (row) => cellOf(row).dataset.key === undefined;
  const byKey = (a, b) =>
    lacksKey(a) || lacksKey(b)
      ? lacksKey(a) - lacksKey(b)
      : sign * (cellOf(a).dataset.key - cellOf(b).dataset.key);
  const byText = (a, b) =>
    sign * cellOf(a).textContent.localeCompare(cellOf(b).textContent, "en", { numeric: true });
  table.tBodies[0].prepend(...rows.sort(rows.every(lacksKey) ? byText : byKey));
}

// Filtering

// Commas separate alternatives; all the words of one must occur.
function matcherOf(query) {
  const alternatives = query
    .toLowerCase()
    .split(",")
    .map((alternative) => alternative.split(/\s+/).filter(Boolean))
    .filter((words) => words.length > 0);
  return (elements) => {
    const text = elements.map((element) => element.textContent.toLowerCase()).join(" ");
    return (
      alternatives.length === 0 ||
      alternatives.some((words) => words.every((word) => text.includes(word)))
    );
  };
}

function applyFilter(query) {
  const matches = matcherOf(query);
  for (const board of all(".board")) {
    const context = all("h3, th.sequence button", board);
    const rows = all("tbody tr", board);
    for (const row of rows) row.hidden = !matches([...context, ...all(".key", row)]);
    board.hidden = rows.every((row) => row.hidden);
  }
  for (const sequence of all("details.sequence")) {
    const context = sequence.firstElementChild;
    const runs = all(".run", sequence);
    for (const run of runs) run.hidden = !matches([context, run.firstElementChild]);
    sequence.hidden = runs.every((run) => run.hidden);
  }
  document.getElementById("no-match").hidden = all(".board, details.sequence").some(
    (element) => !element.hidden,
  );
}

// Toggling

function togglePen(checkbox) {
  for (const curve of all(`[data-pen="${checkbox.value}"]`, checkbox.closest(".plots"))) {
    curve.classList.toggle("off", !checkbox.checked);
  }
}

// Zooming

const kMostZoom = 64;
const kLongestScaleBarPx = 100;

class MapView {
  static #views = new WeakMap();

  static of(figure) {
    if (!MapView.#views.has(figure)) MapView.#views.set(figure, new MapView(figure));
    return MapView.#views.get(figure);
  }

  constructor(figure) {
    this.figure = figure;
    this.curves = figure.querySelector(".curves");
    const { x, y, width, height } = this.curves.viewBox.baseVal;
    this.whole = { x, y, width, height };
    this.corner = { x, y };
    this.zoom = 1;
    for (const path of all("path", this.curves)) {
      path.style.setProperty("--width", `${path.getAttribute("stroke-width")}px`);
    }
  }

  // Where a pointer is, as fractions of the map's frame.
  placeOf(event) {
    const frame = this.figure.querySelector(".frame").getBoundingClientRect();
    return {
      x: (event.clientX - frame.left) / frame.width,
      y: (event.clientY - frame.top) / frame.height,
    };
  }

  // Carries the spot of the map that lies under `from` to `to`.
  change(factor, from = { x: 0.5, y: 0.5 }, to = from) {
    const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
    const zoom = clamp(this.zoom * factor, 1, kMostZoom);
    for (const [axis, side] of [["x", "width"], ["y", "height"]]) {
      const size = this.whole[side];
      const corner = this.corner[axis] + size * (from[axis] / this.zoom - to[axis] / zoom);
      this.corner[axis] = clamp(corner, this.whole[axis], this.whole[axis] + size - size / zoom);
    }
    this.zoom = zoom;
    this.#show();
  }

  #show() {
    const { figure, corner, whole, zoom } = this;
    this.curves.setAttribute(
      "viewBox",
      [corner.x, corner.y, whole.width / zoom, whole.height / zoom].join(" "),
    );
    figure.classList.toggle("zoomed", zoom > 1);
    figure.style.setProperty("--zoom", zoom);

    const bar = figure.querySelector(".scale-bar");
    const metresPerPx = bar.dataset.metresPerPx / zoom;
    const lengthM = Number((kLongestScaleBarPx * metresPerPx).toPrecision(1));
    bar.querySelector("rect").setAttribute("width", lengthM / metresPerPx);
    bar.querySelector("text").textContent = `${lengthM} m`;
  }
}

function dragMap(start) {
  const figure = start.target.closest(".map.zoomed");
  if (!figure || start.target.closest("button")) return;
  const view = MapView.of(figure);
  let last = view.placeOf(start);
  figure.setPointerCapture(start.pointerId);
  figure.onpointermove = (event) => {
    const place = view.placeOf(event);
    view.change(1, last, place);
    last = place;
  };
  figure.onlostpointercapture = () => (figure.onpointermove = null);
}

function zoomByWheel(event) {
  // A bare wheel scrolls the page. A pinch on a touchpad arrives with Ctrl.
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  const view = MapView.of(event.currentTarget);
  view.change(Math.exp(-event.deltaY / 200), view.placeOf(event));
}

// Wiring

function openSequence(hash) {
  const sequence = document.getElementById(hash.slice(1));
  if (sequence) sequence.open = true;
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("th button")) sortByHeading(target.closest("th"));
  if (target.matches("th a")) openSequence(target.hash);
  if (target.matches(".zoom button")) {
    MapView.of(target.closest(".map")).change(Number(target.dataset.zoom));
  }
});
document.addEventListener("input", ({ target }) => {
  if (target.matches("#filter")) applyFilter(target.value);
  if (target.matches(".legend input")) togglePen(target);
  if (target.matches("#published-switch input")) {
    document.body.classList.toggle("no-published", !target.checked);
  }
});
document.addEventListener("pointerdown", dragMap);
for (const map of all(".map")) map.addEventListener("wheel", zoomByWheel, { passive: false });
document.getElementById("published-switch").hidden = !document.querySelector(".published");
openSequence(location.hash);
