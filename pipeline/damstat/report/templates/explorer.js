// The explorer's form, and how it shows an answer.
const form = document.getElementById("question"), RANGES = ["height", "built", "age", "years"];
const ENDS = {height: ["height_from_ft", "height_to_ft"], built: ["built_from", "built_to"], age: ["age_from", "age_to"], years: ["first_year", "last_year"]};
const COLOURS = {good: "#0072b2", caution: "#a35f00", unfit: "#a02219"};

const rateText = rate => rate ? rate.toExponential(1).replace("e+0", "") : "0";
const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
const distinct = (rows, name) => [...new Set(rows.map(row => row[name]))].filter(value => value !== null).sort((a, b) => a < b ? -1 : 1);

function unpacked(columns) {
  const names = Object.keys(columns);
  return columns[names[0]][1].map((_, row) => Object.fromEntries(names.map(name => [name, columns[name][0][columns[name][1][row]] ?? null])));
}

const records = JSON.parse(document.getElementById("records").textContent);

function recordOf(source) {
  const record = records.find(one => one.source === source);
  if (!record.years) {
    Object.assign(record, {cells: unpacked(record.cells), doubts: unpacked(record.doubts)});
    const isOpen = record.cells.some(cell => cell.first_year === null);
    record.years = [isOpen ? null : distinct(record.cells, "first_year")[0], distinct(record.cells, "last_year").at(-1)];
  }
  return record;
}

// The classes that a record has, as the flag's value and its words.
function classesOf(record, name) {
  const known = (cut, wanted) => distinct(record.cells, cut).filter(value => wanted.includes(value)).map(value => [`${cut}:${value}`, value]);
  if (name === "hazard") return ["high", "significant", "low"].filter(value => record.cells.some(cell => cell.hazard === value)).map(value => [value, value]);
  const within = (group, classes) => classes.map(([value, text]) => [value, `${group}: ${text}`]);
  return [
    ...known("type_group", ["embankment"]), ...within("embankment", known("type", ["earth", "rockfill"])),
    ...known("type_group", ["concrete"]), ...within("concrete", [...known("type", ["gravity"]), ...known("type_detail", ["arch", "buttress"])]),
    ...known("type_group", ["composite"]), ...known("type", ["tailings"]),
  ];
}

// A choice that the record also offers is kept.
function offer(select, options, anyText) {
  const chosen = select.value;
  select.replaceChildren(new Option(anyText, ""), ...options.map(([value, text]) => new Option(text, value)));
  select.value = !select.disabled && options.some(([value]) => String(value) === chosen) ? chosen : "";
}

function offerChoices() {
  const record = recordOf(form.source.value);
  for (const select of form.querySelectorAll("[data-condition]")) select.disabled = record.fixed.includes(select.dataset.condition);
  if (record.fixed.includes(form.by.value)) form.by.value = [...form.by.options].find(one => !record.fixed.includes(one.value)).value;
  const anyText = name => record.fixed.includes(name) ? "as in the run" : "any";
  for (const name of ["type", "hazard"]) offer(form[name], classesOf(record, name), anyText(name));
  for (const name of RANGES) {
    const [lows, highs] = ENDS[name].map(column => distinct(record.cells, column));
    // The record's own least height and last year are no restriction.
    const inner = [name === "height" ? lows.slice(1) : lows.filter(low => low && !(name === "years" && low === record.years[0])), highs.filter(high => name !== "years" || high !== record.years[1])];
    ["from", "to"].forEach((end, side) => offer(form[`${name}_${end}`], inner[side].map(edge => [edge, edge]), anyText(name)));
  }
}

function askedQuestion() {
  const end = select => select.value === "" ? null : Number(select.value);
  const spans = RANGES.map(name => [name, [end(form[`${name}_from`]), end(form[`${name}_to`])]]);
  return {type: form.type.value, hazard: form.hazard.value, ...Object.fromEntries(spans)};
}

function spanText(name, [low, high]) {
  if (name === "height") return high === null ? `${low} ft or more` : low === null ? `under ${high} ft` : `${low} to under ${high} ft`;
  const [more, less] = name === "age" ? ["over", "under"] : ["later", "earlier"];
  return high === null ? `${low} or ${more}` : low === null ? `${high} or ${less}` : low === high ? `${low}` : `${low}-${high}`;
}

function scopeText(record, question) {
  const starts = {height: "of", built: "built", age: "at age", years: "in"};
  const parts = [
    question.type && `${question.type.split(":")[1]} dams`,
    question.hazard && `of ${question.hazard} hazard`,
    ...RANGES.map(name => isAsked(question[name]) && `${starts[name]} ${spanText(name, question[name])}`),
  ].filter(Boolean);
  const scope = parts.length ? `${record.scope} (only ${question.type ? "" : "those "}${parts.join(", ")})` : record.scope;
  return (record.synthetic ? "SYNTHETIC DATA. " : "") + scope;
}

function commandText(record, question) {
  // A name needs its cut only where it means different dams in the two papers' cuts, and none of those offered does.
  const flags = {type: question.type.split(":")[1], hazard: question.hazard};
  // The run's years may come from its own --years, which the flag replaces whole.
  const spans = {...question, years: isAsked(question.years) ? question.years.map((end, side) => end ?? record.years[side]) : question.years};
  for (const name of RANGES) flags[name] = isAsked(spans[name]) && spans[name].map(end => end ?? "").join(":");
  return [record.command, ...Object.entries(flags).filter(([, value]) => value).map(([name, value]) => `--${name} ${value}`)].join(" ");
}

// The question narrowed to each class or band of one condition, with a label for each.
function narrowed(record, question, name) {
  if (record.fixed.includes(name)) return [];
  if (!RANGES.includes(name)) {
    return question[name] ? [] : classesOf(record, name).map(([value, text]) => [capital(text), {...question, [name]: value}]);
  }
  const [from, to] = ENDS[name];
  const bands = new Map(record.cells.map(cell => [cell[from], [cell[from], cell[to]]]).filter(([, band]) => isAsked(band)));
  const inside = [...bands.values()].filter(band => isWithin(...band, question[name])).sort((a, b) => a[0] - b[0]);
  const start = {height: "", built: "Built ", age: "Age ", years: ""}[name];
  return inside.length > 1 ? inside.map(band => [start + spanText(name, band), {...question, [name]: band}]) : [];
}

function addNumbers(parent, found) {
  const list = add(parent, "dl", {className: found.fitness === "unfit" ? "numbers unusable" : "numbers"});
  const item = (title, value, small, className = "") => {
    const block = add(list, "div", {className});
    say(block, "dt", title);
    say(say(block, "dd", `${value} `), "small", small);
  };
  if (found.rate !== null) {
    const oneIn = Number((1 / found.rate).toPrecision(2)).toLocaleString("en-US");
    item("Failures per dam-year", rateText(found.rate), found.rate ? `1 in ${oneIn} dam-years` : "quote the upper limit");
    item("95% limits, per dam-year", found.clustered.map(rateText).join(" to "), `allowing for clustered failures; the exact limits are ${found.limits.map(rateText).join(" to ")}`, "wide");
  }
  if (!found.isCounted) return item("Dam-years", whole(found.dam_years), "");
  item("Failures", whole(found.failures) + (found.unplaced ? ` to ${whole(found.failures + found.unplaced)}` : ""), `in ${whole(found.dam_years)} dam-years`);
}

function addVerdict(parent, found) {
  const line = add(parent, "p", {className: "verdict", textContent: "Fitness: "});
  add(line, "span", {className: `badge ${found.fitness}`, textContent: found.fitness});
  if (found.fitness === "unfit") say(line, "strong", found.rate === null ? " There is no rate." : " Do not quote this rate.");
  const list = add(parent, "ul", {className: "doubts"});
  for (const doubt of found.doubts) {
    const item = say(list, "li", "");
    say(item, "b", doubt.scope === "group" ? "This group: " : "The record: ");
    say(item, "span", `${doubt.note}.`);
  }
  if (found.unplaced) add(parent, "p", {className: "note", textContent: `The higher count takes in ${counted(found.unplaced, "failure")} whose class is not known. The rate uses the lower.`});
  if (found.unclassed_dam_years) {
    add(parent, "p", {className: "note", textContent: `Dams whose class is not known are left out: ${counted(found.unclassed_dam_years, "dam-year")} and ${counted(found.unclassed_failures, "failure")} of the inventory's dams.`});
  }
}

// Narrow enough for a phone: each row has its words on a line above its limits.
function addRatePlot(parent, name, title, rows) {
  const WIDTH = Math.max(300, Math.min(640, parent.clientWidth || 640)), ROW = 34;
  const titles = title.match(new RegExp(`\\S.{0,${Math.floor(WIDTH / 7)}}(?=\\s|$)|\\S+`, "g")), top = 16 * titles.length + 8, bottom = top + ROW * rows.length;
  const ends = rows.flatMap(([, found]) => [found.rate, ...found.clustered]).filter(value => value > 0).map(Math.log10);
  const low = Math.floor(Math.min(...ends) - 0.1), high = Math.ceil(Math.max(...ends));
  const along = rate => 16 + (WIDTH - 32) * (Math.max(Math.log10(rate), low) - low) / (high - low);
  const plot = addPlot(parent, name, "The rates of the table below, with their limits", [0, 0, WIDTH, bottom + 38]);
  titles.forEach((text, line) => draw(plot, "text", {x: 0, y: 13 + 16 * line, fill: "#12304f", "font-weight": 600}, text));
  for (let power = low; power <= high; power++) {
    draw(plot, "path", {d: `M${along(10 ** power)} ${top}V${bottom}`, stroke: "#e8ecf0"});
    draw(plot, "text", {x: along(10 ** power), y: bottom + 14, "text-anchor": "middle"}, `1e${power}`);
  }
  draw(plot, "text", {x: WIDTH / 2, y: bottom + 32, "text-anchor": "middle"}, "Failures per dam-year, with 95% limits");
  rows.forEach(([label, found], place) => {
    const y = top + ROW * place + 13, colour = COLOURS[found.fitness];
    const remark = found.rate === null ? "no rate" : found.rate ? `${rateText(found.rate)}, from ${found.failures}` : `none, under ${rateText(found.clustered[1])}`;
    draw(plot, "text", {x: 0, y, fill: "#1c2733", "font-weight": place ? 400 : 600}, label);
    draw(plot, "text", {x: WIDTH, y, fill: colour, "text-anchor": "end"}, found.fitness === "good" ? remark : `${remark}, ${found.fitness}`);
    if (found.rate === null) return;
    for (const [[lower, upper], width] of [[found.clustered, 1], [found.limits, 3]]) {
      draw(plot, "path", {d: `M${along(lower)} ${y + 10}H${along(upper)}`, stroke: colour, "stroke-width": width});
    }
    if (found.rate) draw(plot, "circle", {cx: along(found.rate), cy: y + 10, r: 4, stroke: colour, "stroke-width": 1.5, fill: found.fitness === "unfit" ? "white" : colour});
  });
}

function addRateTable(parent, name, rows, record) {
  const shown = rows.map(([label, found]) => [
    label, found.isCounted ? found.failures : null, found.dam_years, found.rate === null ? "" : rateText(found.rate),
    found.rate === null ? "" : found.clustered.map(rateText).join(" to "), found.fitness,
  ]);
  const frame = addTable(parent, name, ["Dams", "Failures", "Dam-years", "Rate", "95% limits", "Fitness"], shown);
  const columns = ["scope", "group", "failures", "dam_years", "rate", "lower", "upper", "clustered_lower", "clustered_upper", "fitness", "note", "command"];
  frame.dataset.columns = JSON.stringify(columns);
  dataRows(frame).forEach((line, place) => {
    const [label, found, question] = rows[place], note = found.doubts.map(doubt => doubt.note).join("; ");
    const values = [found.isCounted ? found.failures : null, found.dam_years, found.rate, ...found.limits, ...found.clustered];
    line.dataset.values = JSON.stringify([scopeText(record, question), label, ...values, found.fitness, note, commandText(record, question)]);
    line.cells[2].textContent = whole(found.dam_years);
    [line.cells[3].dataset.sort, line.cells[4].dataset.sort] = [found.rate ?? "", found.clustered[1] ?? ""];
  });
  for (const row of frame.querySelectorAll("tr")) row.cells[3].className = row.cells[4].className = "n";
  add(frame, "p", {className: "note", textContent: "These limits allow for clustered failures. A copy also has the exact limits, the reasons and each row's command."});
}

function showAnswer() {
  const record = recordOf(form.source.value), question = askedQuestion();
  const [headline, details] = ["answer", "answer-details"].map(id => document.getElementById(id));
  for (const part of [headline, details]) part.replaceChildren();
  const backwards = RANGES.find(name => {
    const [low, high] = question[name];
    return low !== null && high !== null && (low > high || (name === "height" && low === high));
  });
  if (backwards) return add(headline, "p", {className: "warning", textContent: `The range of "${form[`${backwards}_from`].closest("fieldset").firstElementChild.textContent}" holds nothing. Put the lower end first.`});
  const ask = one => ({...answer(record, one), isCounted: record.hasFailures});
  const scope = scopeText(record, question), found = ask(question), command = commandText(record, question);
  say(headline, "h2", scope);
  addNumbers(headline, found);
  addVerdict(headline, found);
  if (!record.isShipped && command !== record.command) {
    add(headline, "p", {className: "note", textContent: "The record's doubts are weighed here on all the run's dams. The command weighs them on this selection's own rows, so take the fitness from it before you quote."});
  }
  say(details, "h3", "The command that gives the same answer");
  say(details, "pre", command);
  addButtons(details, {"Copy the command": () => copy({"text/plain": command}) ? "Copied." : NOT_COPIED});
  const parts = narrowed(record, question, form.by.value).map(([label, one]) => [label, ask(one), one]).filter(([, part]) => part.dam_years || part.failures);
  const rows = [["This selection", found, question], ...parts], name = record.synthetic ? "SYNTHETIC_rates" : "rates";
  if (rows.some(([, one]) => one.rate !== null)) addRatePlot(details, name, scope, rows);
  addRateTable(details, name, rows, record);
}

// The cells are unpacked only when the view is first opened.
function openExplorer() {
  if (form.source.length || !records.length) return;
  form.source.append(...records.map(record => new Option(record.label, record.source)));
  form.hidden = false;
  form.source.addEventListener("change", offerChoices);
  form.addEventListener("change", showAnswer);
  // The plot is drawn to the width of the screen, which changes when a phone is turned.
  matchMedia("screen and (max-width: 40rem)").addEventListener("change", showAnswer);
  offerChoices();
  showAnswer();
}

// The sentences of "Which rate should I quote?".
function quoteText({source, flags, prior, credit}) {
  const record = recordOf(source), question = {type: "", hazard: ""};
  for (const name of RANGES) {
    const ends = flags.match(`--${name} (\\d*):(\\d*)`)?.slice(1) ?? ["", ""];
    question[name] = ends.map(end => end ? Number(end) : null);
  }
  const found = answer(record, question), [shape, years] = found.prior;
  const percentiles = [0.05, 0.95].map(share => rateText(gammaQuantile(shape, share) / years));
  const figures = prior === undefined
    ? `a rate of ${rateText(found.rate)} per dam-year (95% limits ${found.clustered.map(rateText).join(" to ")}, allowing for failures that come together)`
    : `a Gamma distribution with alpha ${shape.toPrecision(3)} and beta ${whole(Number(years.toPrecision(3)))} dam-years, whose mean is ${rateText(shape / years)} per dam-year (5th to 95th percentile ${percentiles.join(" to ")})`;
  const counts = `${counted(found.failures, "failure")} in ${whole(found.dam_years)} dam-years`;
  return `${scopeText(record, question)}: ${counts}, ${figures}. Fitness: ${found.fitness}. ${capital(found.doubts.map(doubt => doubt.note).join("; "))}. ${credit}`;
}

// A line would otherwise break at the minus of 2.4e-4.
function keepRatesWhole(paragraph) {
  const parts = paragraph.textContent.split(/(\d\.\de-\d+)/);
  paragraph.replaceChildren(...parts.map((text, place) => place % 2 ? Object.assign(document.createElement("span"), {className: "whole", textContent: text}) : text));
}

function openQuotes() {
  for (const block of document.querySelectorAll(".pasted:not(:has(.saving))")) {
    if (block.dataset.source) add(block, "p", {className: "quote", textContent: quoteText(block.dataset)});
    keepRatesWhole(block.firstElementChild);
    addButtons(block, {"Copy the sentence": () => copy({"text/plain": block.firstElementChild.innerText}) ? "Copied." : NOT_COPIED});
  }
}
