// The rows behind a number, in a dialog.
let parsed;
const behind = () => parsed ??= JSON.parse(document.getElementById("behind").textContent);
const quoted = text => "'" + text.replaceAll("'", "''") + "'";

function addScatter(parent, name, cases, unit) {
  const logs = cases.flatMap(one => [one.predicted, one.observed]).map(Math.log10);
  const low = Math.floor(Math.min(...logs)), high = Math.floor(Math.max(...logs)) + 1;
  const along = log => 230 * (log - low) / (high - low);
  const plot = addPlot(parent, name, "Predicted against observed", [-70, -242, 330, 282]);
  for (let power = low; power <= high; power += Math.ceil((high - low) / 5)) {
    const at = along(power), label = Math.abs(power) < 5 ? (10 ** power).toLocaleString("en-US", {maximumFractionDigits: 4}) : `1e${power}`;
    draw(plot, "path", {d: `M${at} 0V-230M0 ${-at}H230`, stroke: "#dde2e8"});
    draw(plot, "text", {x: at, y: 15, "text-anchor": "middle"}, label);
    draw(plot, "text", {x: -6, y: 4 - at, "text-anchor": "end"}, label);
  }
  draw(plot, "path", {d: "M0 0L230 -230", stroke: "#55616e"});
  draw(plot, "text", {x: 115, y: 33, "text-anchor": "middle"}, `Observed, ${unit}`);
  draw(plot, "text", {x: 115, y: -55, "text-anchor": "middle", transform: "rotate(-90)"}, `Predicted, ${unit}`);
  for (const one of cases) {
    const look = one.status === "outlier" ? {r: 4, fill: "white", stroke: "#d55e00", "stroke-width": 2} : {r: 3, fill: "#0072b2"};
    draw(draw(plot, "circle", {cx: along(Math.log10(one.observed)), cy: -along(Math.log10(one.predicted)), ...look}), "title", {}, one.name);
  }
}

// Each fills the dialog's body for the row with that key, and returns its title.
const drills = {
  errors(key, body) {
    const data = behind(), {total, first, count} = data.errors[key];
    const rows = Array.from({length: count}, (_, place) => data.columns.map(column => column[first + place]));
    const parts = key.split("|"), equation = parts.pop(), method = parts.pop(), database = parts.join("|");
    const {label, unit, sql} = data.equations[equation];
    say(body, "p", "The error is log10 of predicted over observed, and z is its distance from the median error in robust standard deviations. Outliers are shaded.");
    if (rows.length < total) say(body, "p", `These are the ${rows.length} of ${total} cases with the largest |z|. The table breach_errors has them all.`);
    const cases = rows.map(([predicted, observed, error, z, index, outcome]) => {
      const [name, file, row] = data.cases[index];
      return {name, from: `${file}, row ${row}`, predicted, observed, error, z, ...data.outcomes[outcome]};
    });
    const tested = cases.filter(one => one.error !== null);
    // A plot of only the largest errors would mislead.
    if (tested.length && (rows.length === total || cases.at(-1).status === "missing")) addScatter(body, equation, tested, unit);
    const headings = ["Case", "From", `Predicted, ${unit}`, `Observed, ${unit}`, "Error", "z", "Status"];
    const lines = cases.map(one => [one.name, one.from, one.predicted, one.observed, one.error, one.z, one.text]);
    addTable(body, `${equation}_cases`, headings, lines, index => cases[index].status === "outlier");
    say(body, "h3", "The SQL that made this row");
    say(body, "p", "The command damstat sql runs it as it stands.");
    say(body, "pre", `${sql}\nWHERE database = ${quoted(database)} AND method = ${quoted(method)}`);
    return `${label}, on ${data.databases[database]}`;
  },
  rates(key, body) {
    const data = behind(), {title, total, failures, years} = data.rates[key], prefix = data.synthetic ? "SYNTHETIC_" : "";
    say(body, "p", `${data.scope}.`);
    say(body, "h3", data.has_failures ? counted(total, "failure") : "No failure list was given");
    if (failures.length < total) say(body, "p", `These are the first ${failures.length}. The table rate_members has them all.`);
    if (total) {
      const rows = failures.map(row => [...data.failures[row], row]);
      addTable(body, `${prefix}failures`, ["Name", "Dam ID", "Failed", "Completed", "Height, ft", "Type", "Cause", "Row of the file"], rows);
    }
    say(body, "h3", `${years.reduce((sum, row) => sum + row[3], 0).toLocaleString("en-US")} dam-years`);
    const label = (entry, decade) => entry === "removed" ? "Failed, and not in the inventory" : `Completed in the ${decade}s, known or assumed`;
    addTable(body, `${prefix}dam_years`, ["Which dams", "Dams", "Dam-years"], years.map(([entry, decade, ...sums]) => [label(entry, decade), ...sums]));
    return (data.synthetic ? "SYNTHETIC DATA. " : "") + title;
  },
};

document.addEventListener("click", event => {
  const row = event.target.closest("[data-drill]");
  if (!row) return;
  const body = document.getElementById("drill-body"), dialog = document.getElementById("drill");
  body.replaceChildren();
  document.getElementById("drill-title").textContent = drills[row.dataset.drill](row.dataset.key, body);
  dialog.showModal();
  dialog.scrollTop = 0;
});
