// Answers a question from a record's banded totals, as `damstat rates` does. A test holds the two together.
// The wording and the thresholds of every doubt come with the record, from the table rate_doubts.

// Stirling's series, once the argument is raised to where that is exact enough.
function logGamma(x) {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
}

// The share of a Gamma distribution that lies under x, by its power series.
function gammaShare(shape, x) {
  let term = 1, total = 1;
  for (let n = 1; term > 1e-16 * total; n++) total += term *= x / (shape + n);
  return total * Math.exp(shape * Math.log(x) - x - logGamma(shape + 1));
}

function gammaQuantile(shape, share) {
  let low = -700, high = Math.log(shape + 5 * Math.sqrt(shape) + 10);
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (gammaShare(shape, Math.exp(middle)) < share) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

// Garwood's exact 95% limits on a rate, as if failures came `clustering` at a time.
function poissonLimits(failures, damYears, clustering = 1) {
  const events = failures / clustering, years = damYears / clustering;
  return [events ? gammaQuantile(events, 0.025) / years : 0, gammaQuantile(events + 1, 0.975) / years];
}

const total = (rows, name) => rows.reduce((sum, row) => sum + row[name], 0);
const isAsked = span => span.some(end => end !== null);
const isWithin = (from, to, [low, high]) => (low === null || (from ?? -Infinity) >= low) && (high === null || (to ?? Infinity) <= high);

// Whether a cell meets each condition: true, false, or null where its dams' class is not known.
function conditionsOf(cell, {type, hazard, height, built, age, years}) {
  const [cut, name] = type.split(":");
  return [
    !type || cell[cut] === name || (cell.type_group === "unknown" && null),
    !hazard || cell.hazard === hazard || (cell.hazard === "unknown" && null),
    isWithin(cell.height_from_ft, cell.height_to_ft, height),
    !isAsked(built) || (cell.dated ? isWithin(cell.built_from, cell.built_to, built) : null),
    !isAsked(age) || (cell.age_from === null ? null : isWithin(cell.age_from, cell.age_to, age)),
    isWithin(cell.first_year, cell.last_year, years),
  ];
}

// What a doubt may go by. `doubts` are those of the question's years.
function measuresOf(cells, doubts) {
  const failures = total(cells, "failures"), dam_years = total(cells, "dam_years");
  const numbers = name => cells.flatMap(cell => cell[name]?.split(" ") ?? []);
  const storms = new Map();
  for (const storm of numbers("storms")) storms.set(storm, (storms.get(storm) ?? 0) + 1);
  const ofStorms = [...storms.values()].reduce((sum, size) => sum + size ** 2, 0) / failures;
  const ofBadYears = 1 + failures * doubts.find(doubt => doubt.code === "no_dam_years").excess_per_failure;
  const types = doubts.flatMap(doubt => doubt.types?.split(" ") ?? []);
  const ofTypes = cells.filter(cell => types.includes(cell.type === "tailings" ? "tailings" : cell.type_detail));
  const share = (name, rows = cells) => dam_years ? total(rows, name) / dam_years : 0;
  return {
    failures, dam_years,
    clustering: failures ? Math.max(ofStorms, ofBadYears) : 1,
    failed_dams: failures > 1 ? new Set(numbers("failed_dams")).size : 0,
    inventory_dam_years: total(cells, "inventory_dam_years"),
    unmatched_failures: total(cells, "unmatched_failures"),
    silent_share: share("silent_dam_years"),
    undated_share: share("undated_dam_years"),
    lost_share: share("lost_dam_years"),
    below_list_share: share("years_below_list"),
    types_share: share("dam_years", ofTypes),
  };
}

// `question` has a `type` such as "type_group:embankment", a `hazard`, and both ends of `height`, `built`, `age` and `years`.
function answer(record, question) {
  const inside = [], unknown = [];
  for (const cell of record.cells) {
    const met = conditionsOf(cell, question);
    if (!met.includes(false)) (met.includes(null) ? unknown : inside).push(cell);
  }
  const first = question.years[0] ?? record.years[0], last = question.years[1] ?? record.years[1];
  const ofWindow = record.doubts.filter(doubt => doubt.last_year === null || (doubt.first_year === first && doubt.last_year === last));
  const unplaced = total(unknown, "unmatched_failures");
  const measures = {...measuresOf(inside, ofWindow), unplaced}, {failures, dam_years, clustering} = measures;
  const asks = name => record.fixed.includes(name) || (Array.isArray(question[name]) ? isAsked(question[name]) : question[name]);
  const needs = {type: asks("type"), hazard: asks("hazard"), year: asks("built") || asks("age"), state: record.fixed.includes("state")};
  let doubts = ofWindow.filter(doubt => (doubt.needs === null || needs[doubt.needs])
    && (doubt.measure === null || (measures[doubt.measure] >= (doubt.low ?? 0) && measures[doubt.measure] < (doubt.high ?? Infinity))));
  const hasRate = doubts[0]?.has_rate ?? true;
  if (!hasRate) doubts = doubts.slice(0, 1);
  return {
    failures, dam_years, doubts, unplaced,
    prior: [failures / clustering + 0.5, dam_years / clustering],
    fitness: doubts[0]?.fitness ?? "good",
    unclassed_failures: total(unknown, "failures") - unplaced,
    unclassed_dam_years: total(unknown, "dam_years"),
    rate: hasRate ? failures / dam_years : null,
    limits: hasRate ? poissonLimits(failures, dam_years) : [null, null],
    clustered: hasRate ? poissonLimits(failures, dam_years, clustering) : [null, null],
  };
}
