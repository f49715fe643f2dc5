"use strict";

function sortBy(heading) {
  const numeric = heading.classList.contains("number");
  const was = heading.getAttribute("aria-sort");
  const descending = was ? was === "ascending" : numeric;
  for (const other of heading.parentNode.children) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", descending ? "descending" : "ascending");

  const compare = numeric
    ? (a, b) => a.dataset.value - b.dataset.value
    : (a, b) => a.textContent.localeCompare(b.textContent);
  const body = heading.closest("table").tBodies[0];
  const column = heading.cellIndex;
  const sign = descending ? -1 : 1;
  body.append(...[...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column])));
}

// inferno records on each bar where it starts and how wide it is, in the graph's own unit.
function extent(bar) {
  const rect = bar.querySelector("rect");
  const start = Number(rect.getAttribute("fg:x"));
  return { rect, start, end: start + Number(rect.getAttribute("fg:w")) };
}

function zoomTo(chosen) {
  const CHARACTERS_ACROSS = 162;
  const view = extent(chosen);
  const share = (at) => Math.min(1, Math.max(0, (at - view.start) / (view.end - view.start)));
  for (const bar of chosen.parentNode.children) {
    const { rect, start, end } = extent(bar);
    const left = share(start);
    const width = share(end) - left;
    rect.setAttribute("x", `${100 * left}%`);
    rect.setAttribute("width", `${100 * width}%`);

    const name = bar.querySelector("title").textContent.replace(/ \([^(]*\)$/, "");
    const room = Math.floor(width * CHARACTERS_ACROSS);
    const label = bar.querySelector("text");
    label.setAttribute("x", `${100 * left + 0.25}%`);
    label.textContent = room < 3 ? "" : name.length <= room ? name : `${name.slice(0, room - 2)}..`;
  }
}

document.addEventListener("click", ({ target }) => {
  const heading = target.closest("th");
  const bar = target.closest("#frames > g");
  if (heading) sortBy(heading);
  if (bar) zoomTo(bar);
  if (target.name === "shade") document.body.dataset.shade = target.value;
});
