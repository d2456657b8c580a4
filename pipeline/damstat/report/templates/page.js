"use strict";
// Text from the data only ever goes through textContent.
let parsed;
const behind = () => parsed ??= JSON.parse(document.getElementById("behind").textContent);

function add(parent, tag, text) {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  return element;
}

function addTable(parent, headings, rows, isMarked = () => false) {
  const frame = add(parent, "div");
  frame.className = "scroll";
  const table = add(frame, "table");
  table.className = "sortable";
  const head = add(add(table, "thead"), "tr");
  const numeric = headings.map((_, column) => rows.some(row => typeof row[column] === "number"));
  headings.forEach((heading, column) => Object.assign(add(head, "th", heading), {tabIndex: 0, className: numeric[column] ? "n" : ""}));
  const body = add(table, "tbody");
  for (const row of rows) {
    const line = add(body, "tr");
    line.classList.toggle("marked", isMarked(row));
    row.forEach((value, column) => add(line, "td", value).classList.toggle("n", numeric[column]));
  }
}

const quoted = text => "'" + text.replaceAll("'", "''") + "'";

const drills = {
  errors(key, body) {
    const data = behind(), {total, rows} = data.errors[key];
    const parts = key.split("|"), equation = parts.pop(), method = parts.pop(), database = parts.join("|");
    if (rows.length < total) add(body, "p", `The ${rows.length} of ${total} cases with the largest |z|. breach_errors has them all.`);
    const cases = rows.map(([predicted, observed, error, z, index, outcome]) => {
      const [name, file, row] = data.cases[index];
      return [name, `${file}, row ${row}`, predicted, observed, error, z, data.outcomes[outcome]];
    });
    addTable(body, ["case", "from", "predicted (SI)", "observed (SI)", "error", "z", "status"], cases, row => row[6].startsWith("outlier"));
    add(body, "h3", "The SQL that made this row");
    add(body, "p", "damstat sql runs it as it stands, with getvariable reading the run's parameters.");
    add(body, "pre", `${data.sql[equation]}\nWHERE database = ${quoted(database)} AND method = ${quoted(method)}`);
    return `${equation} on ${database}, method ${method}`;
  },
  rates(key, body) {
    const data = behind(), {total, failures, years} = data.rates[key];
    add(body, "h3", data.has_failures ? `${total} failures` : "No failure list was given");
    if (failures.length < total) add(body, "p", `The first ${failures.length}. rate_members has them all.`);
    if (total) {
      const rows = failures.map(row => [...data.failures[row], row]);
      addTable(body, ["name", "dam ID", "failed", "completed", "height, ft", "type", "cause", "row of the file"], rows);
    }
    add(body, "h3", `${years.reduce((sum, row) => sum + row[3], 0).toLocaleString("en-US")} dam-years`);
    const label = (entry, decade) => entry === "removed" ? "failed, and not in the inventory" : `completed in the ${decade}s, known or assumed`;
    addTable(body, ["dams that were", "dams", "dam-years"], years.map(([entry, decade, ...sums]) => [label(entry, decade), ...sums]));
    return (data.synthetic ? "SYNTHETIC DATA. " : "") + key.replace("|", ": ");
  },
  paper(key, body) {
    add(body, "p", "The paper prints only these totals, so there are no rows behind them. The table of printed figures says where.");
    return key.replaceAll("|", ", ");
  },
};

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0], rising = heading.ariaSort !== "ascending";
  const numeric = heading.classList.contains("n"), text = row => row.cells[heading.cellIndex].textContent;
  const number = row => text(row) === "no limit" ? Number.MAX_VALUE : Number(text(row).replaceAll(",", ""));
  const order = (a, b) => numeric ? number(a) - number(b) : text(a).localeCompare(text(b), "en", {numeric: true});
  // Empty cells stay last either way.
  body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || (rising ? order(a, b) : order(b, a))));
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.ariaSort = rising ? "ascending" : "descending";
}

function activate(event) {
  const heading = event.target.closest("table.sortable th"), row = event.target.closest("[data-drill]");
  if (heading) sortBy(heading);
  if (!row) return;
  event.preventDefault();
  const body = document.getElementById("drill-body"), dialog = document.getElementById("drill");
  body.replaceChildren();
  document.getElementById("drill-title").textContent = drills[row.dataset.drill](row.dataset.key, body);
  dialog.showModal();
  dialog.scrollTop = 0;
}

document.addEventListener("click", activate);
document.addEventListener("keydown", event => event.key === "Enter" && activate(event));

let closed = [];
addEventListener("beforeprint", () => (closed = document.querySelectorAll("details:not([open])")).forEach(one => one.open = true));
addEventListener("afterprint", () => closed.forEach(one => one.open = false));
