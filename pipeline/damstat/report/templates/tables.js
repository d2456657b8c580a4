// Making, sorting, filtering and shortening tables. Text from the data only ever goes through textContent.
const FIRST_ROWS = 12, FEWEST_TO_FILTER = 13, FEWEST_TO_SHORTEN = 17;

function add(parent, tag, properties = {}) {
  return Object.assign(parent.appendChild(document.createElement(tag)), properties);
}

const whole = number => Math.round(number).toLocaleString("en-US");
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const say = (parent, tag, textContent) => add(parent, tag, {textContent});

function draw(parent, tag, attributes, textContent = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return Object.assign(element, {textContent});
}

// A plot that the script draws. It carries its own style, so that it looks the same once saved under `name`.
function addPlot(parent, name, label, [left, top, width, height]) {
  const figure = add(parent, "figure", {className: "plot"});
  figure.dataset.name = name;
  const style = {fill: "#55616e", "font-size": 12, "font-family": "'Segoe UI', 'Helvetica Neue', Arial, sans-serif"};
  const plot = draw(figure, "svg", {viewBox: [left, top, width, height].join(" "), width, height, role: "img", "aria-label": label, ...style});
  addFigureSaving(figure);
  return plot;
}

const dataRows = part => [...part.querySelectorAll("tbody tr:not(.group)")];

function sortBy(heading) {
  const rising = heading.getAttribute("aria-sort") !== "ascending", numeric = heading.classList.contains("n");
  const key = row => numeric ? row.cells[heading.cellIndex].dataset.sort : row.cells[heading.cellIndex].textContent;
  const order = (a, b) => numeric ? key(a) - key(b) : key(a).localeCompare(key(b), "en", {numeric: true});
  // Rows stay under their subheading, and empty cells stay last either way.
  for (const body of heading.closest("table").tBodies) {
    body.append(...dataRows(body).sort((a, b) => !key(a) - !key(b) || (rising ? order(a, b) : order(b, a))));
  }
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
}

function showRows(frame) {
  const wanted = (frame.querySelector(".filter input")?.value ?? "").toLowerCase().split(/\s+/).filter(Boolean);
  const more = frame.querySelector(".more"), most = more?.getAttribute("aria-expanded") === "false" ? FIRST_ROWS : Infinity;
  let found = 0;
  for (const body of frame.querySelectorAll("tbody")) {
    const group = body.querySelector(".group"), before = found;
    for (const row of dataRows(body)) {
      const text = [group, ...row.cells].map(cell => cell?.textContent).join(" ").toLowerCase();
      row.hidden = !wanted.every(word => text.includes(word));
      row.classList.toggle("beyond", !row.hidden && ++found > most);
    }
    body.hidden = found === before;
    group?.classList.toggle("beyond", before >= most);
  }
  const status = frame.querySelector("output");
  if (status) status.textContent = wanted.length ? `${found} of ${dataRows(frame).length} rows` : "";
  if (more) Object.assign(more, {hidden: found <= FIRST_ROWS, textContent: found > most ? `Show all ${found} rows` : "Show fewer rows"});
}

function fadeWhereCut(scroller) {
  const update = () => scroller.classList.toggle("cut", scroller.scrollWidth - scroller.scrollLeft > scroller.clientWidth + 1);
  scroller.onscroll = update;
  new ResizeObserver(update).observe(scroller);
}

function addControls(frame) {
  const count = dataRows(frame).length, scroller = frame.querySelector(".scroll");
  fadeWhereCut(scroller);
  addTableSaving(frame);
  for (const heading of count > 2 ? frame.querySelectorAll("thead th") : []) {
    const content = [...heading.childNodes];
    add(heading, "button").append(...content);
    heading.onclick = () => { sortBy(heading); showRows(frame); };
  }
  if (count >= FEWEST_TO_FILTER) {
    const bar = add(frame, "div", {className: "filter"});
    add(bar, "input", {type: "search", placeholder: "Filter rows", oninput: () => showRows(frame)}).setAttribute("aria-label", "Filter rows");
    add(bar, "output");
    scroller.before(bar);
  }
  if (count >= FEWEST_TO_SHORTEN && !frame.classList.contains("whole")) {
    const more = add(frame, "button", {className: "button more"});
    more.setAttribute("aria-expanded", "false");
    more.onclick = () => {
      more.setAttribute("aria-expanded", more.getAttribute("aria-expanded") === "false");
      showRows(frame);
    };
    scroller.after(more);
    showRows(frame);
  }
}

// A table that the script makes, which is saved under `name`.
function addTable(parent, name, headings, rows, isMarked = () => false) {
  const frame = add(parent, "div", {className: "table whole"});
  Object.assign(frame.dataset, {name, columns: JSON.stringify(headings)});
  const table = add(add(frame, "div", {className: "scroll", tabIndex: 0}), "table");
  const styles = headings.map((_, column) => rows.some(row => typeof row[column] === "number") ? "n" : "");
  const head = add(add(table, "thead"), "tr"), body = add(table, "tbody");
  headings.forEach((textContent, column) => add(head, "th", {textContent, scope: "col", className: styles[column]}));
  for (const [index, row] of rows.entries()) {
    const line = add(body, "tr", {className: isMarked(index) ? "marked" : ""});
    line.dataset.values = JSON.stringify(row);
    row.forEach((value, column) => {
      const textContent = typeof value === "number" && Math.abs(value) >= 10000 ? value.toLocaleString("en-US") : value ?? "";
      add(line, "td", {textContent, className: styles[column]}).dataset.sort = value ?? "";
    });
  }
  addControls(frame);
  return frame;
}
