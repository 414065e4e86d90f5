"use strict";
// Without this script, and on paper, everything is shown at once.
document.body.classList.add("scripted");

function makeSortable(table) {
  const headings = [...table.tHead.rows[0].cells];
  const collator = new Intl.Collator("en", { numeric: true });
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.type = "button";
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const keyOf = (row) => row.cells[column].dataset.key ?? row.cells[column].textContent;
      const compare = (a, b) =>
        "key" in a.cells[column].dataset ? keyOf(a) - keyOf(b) : collator.compare(keyOf(a), keyOf(b));
      const rows = [...table.tBodies[0].rows];
      // Empty cells come last in both directions.
      rows.sort((a, b) => (keyOf(a) === "") - (keyOf(b) === "") || sign * compare(a, b));
      table.tBodies[0].append(...rows);
    });
  });
}

function makeZoomable(box) {
  const view = box.querySelector(".view");
  const pictures = [...view.querySelectorAll("svg")];
  const widthOf = (picture) => picture.viewBox.baseVal.width;
  const fitting = () => Math.min(1, (view.offsetWidth - 20) / Math.max(...pictures.map(widthOf)));
  let scale = 1;

  function zoom(wanted, x = view.clientWidth / 2, y = view.clientHeight / 2) {
    const factor = Math.min(5, Math.max(0.1, wanted)) / scale;
    const left = (view.scrollLeft + x) * factor - x;
    const top = (view.scrollTop + y) * factor - y;
    scale *= factor;
    pictures.forEach((picture) => picture.style.setProperty("--width", `${widthOf(picture) * scale}px`));
    view.scrollTo(left, top);
  }

  box.querySelector(".controls").hidden = false;
  box.querySelectorAll("[data-zoom]").forEach((button) =>
    button.addEventListener("click", () => zoom({ in: scale * 1.25, out: scale / 1.25, fit: fitting() }[button.dataset.zoom])),
  );
  view.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const frame = view.getBoundingClientRect();
    zoom(scale * 1.002 ** -event.deltaY, event.clientX - frame.left, event.clientY - frame.top);
  }, { passive: false });

  let dragged = 0;
  view.addEventListener("dragstart", (event) => event.preventDefault());
  view.addEventListener("pointerdown", () => { dragged = 0; });
  view.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "mouse" || event.buttons !== 1 || event.target === view) return;
    dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    view.scrollBy(-event.movementX, -event.movementY);
  });
  // The end of a drag is no click on a cause.
  view.addEventListener("click", (event) => {
    if (dragged > 5) {
      event.preventDefault();
      event.stopPropagation();
    }
    dragged = 0;
  }, true);
  zoom(fitting(), 0, 0);
}

function choose(cause) {
  const hazard = cause.closest(".hazard");
  hazard.querySelectorAll(".chosen").forEach((element) => element.classList.remove("chosen"));
  [cause, ...hazard.querySelectorAll(`.view a[href="#${cause.id}"]`)].forEach((own) => own.classList.add("chosen"));
}

function show(fragment) {
  const cause = document.getElementById(fragment.slice(1));
  if (!cause?.classList.contains("cause")) return false;
  choose(cause);
  cause.scrollIntoView({ block: "nearest" });
  return true;
}

document.querySelectorAll("table.sortable").forEach(makeSortable);
document.querySelectorAll(".zoom").forEach(makeZoomable);
document.querySelectorAll(".cause.chosen").forEach(choose);
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  if (link && show(link.getAttribute("href"))) event.preventDefault();
});
show(location.hash);
