// The charts and readings of the chosen view.

const charts = ["value", "policy", "amount"].map((kind) => new Chart(byId(`${kind}-chart`), model.ramp));
const BAND = `${model.palette[0][0]}38`;
const BLANK = `box-shadow:inset 0 0 0 1px ${FAINT}`;
const isWholeAxis = () => model.reals[view.axes[0]].whole;
const sliceOf = (diagram) => new Slice(diagram, view, view.stage.covered);

// The ticks of each axis that takes only whole values.
function wholeTicks(windows) {
  return view.axes.map((at, axis) => {
    const { whole, labels } = model.reals[at];
    if (labels) return [...labels.entries()].filter(([value]) => value === clamp(value, windows[axis]));
    return whole ? ticks(windows[axis]).filter(([value]) => Number.isInteger(value)) : undefined;
  });
}

// The plans in a slice as numbered classes: each plan if they are few, else each group. Where that is still
// too many, or only one, those that cover least share the last class.
function classify(slice) {
  const { plans } = view.stage;
  const legal = slice.pieces.filter((piece) => Number.isFinite(Number(piece.row[0])));
  const cover = ({ corners }) => (view.axes.length === 2 ? area(corners) : Math.abs(corners.at(-1)[0] - corners[0][0]));
  const [byText, byGroup] = ["text", "group"].map((key) => {
    const groups = [...groupBy(legal, (piece) => plans[piece.row[0]][key])];
    return groups.map(([name, pieces]) => ({ name, pieces, cover: pieces.reduce((sum, piece) => sum + cover(piece), 0) }));
  });
  const limit = model.palette.length;
  const shown = (byText.length > limit && byGroup.length > 1 ? byGroup : byText).sort((a, b) => b.cover - a.cover);
  const others = shown.length > limit ? shown.splice(limit - 1) : [];
  const start = ({ pieces }) => pieces.reduce((least, piece) => Math.min(least, centre(piece.corners)[0]), Infinity);
  shown.sort((a, b) => (view.axes.length === 1 ? start(a) - start(b) : a.name.localeCompare(b.name, "en", { numeric: true })));
  shown.forEach((group, at) => ([group.color, group.ink] = model.palette[at]));
  if (others.length > 0) {
    const name = `${others.length} others, with smaller regions`;
    shown.push({ name, pieces: others.flatMap((group) => group.pieces), color: FAINT, ink: INK });
  }
  return shown;
}

// `keys` has a style and a name for each further mark.
function showLegend(kind, slice, classes, keys = []) {
  const item = (style, mark, name) => element("li", {}, element("span", { className: "key", style }, mark), name);
  const items = classes.map(({ name, color, ink }, at) => item(`background:${color};color:${ink}`, `${at + 1}`, name));
  for (const [infinity, { name, line, ground, slant }] of HATCHING) {
    const style = `background:repeating-linear-gradient(${-45 * slant}deg,${ground} 0 5px,${line} 5px 6px)`;
    if (slice.pieces.some((piece) => Number(piece.row[0]) === infinity)) items.push(item(style, "", name));
  }
  if (slice.hasGaps) items.push(item(BLANK, "", "not covered"));
  items.push(...keys.map(([style, name]) => item(style, "", name)));
  byId(`${kind}-chart`).querySelector("ul").replaceChildren(...items);
}

// A slice whose leaves are numbers. `band` has two more slices, or none.
function drawNumbers(chart, slice, band, windows) {
  if (windows.length === 2) {
    const range = slice.range();
    chart.begin(windows, wholeTicks(windows));
    const visible = range ? 0.01 * (range[1] - range[0]) : 0;
    chart.map(slice, (pieces) => chart.plane(slice, pieces, range), (a, b) => Math.abs(a - b) > visible);
    if (range) chart.colorBar(range);
  } else {
    const ends = [slice, ...band].flatMap((part) => part.range() ?? []);
    const range = ends.length > 0 ? [Math.min(...ends), Math.max(...ends)] : undefined;
    chart.begin([windows[0], widened(range ?? [0, 1], 0.06)], [wholeTicks(windows)[0], range ? undefined : []]);
    chart.grid();
    if (band.length > 0) chart.band(band, BAND);
    chart.curve(slice, (value) => value, () => model.palette[0][0], 2.2, isWholeAxis());
  }
}

function drawValue(chart, windows, [xName, yName]) {
  const slice = sliceOf(view.stage.value);
  const band = windows.length === 1 ? (view.stage.bracket ?? []).map(sliceOf) : [];
  drawNumbers(chart, slice, band, windows);
  chart.finish(xName, yName ?? "value");
  showLegend("value", slice, [], band.length > 0 ? [[`background:${BAND}`, "the true value lies in this band"]] : []);
}

// The policy's diagram with the chosen parameter's amount at each leaf. Where an action lacks it, that is NaN.
function drawAmount(chart, windows, [xName, yName]) {
  const [{ policy, plans }, name] = [view.stage, model.parameters[view.parameter]];
  const amounts = plans.map(({ parameters }) => parameters.find(([own]) => own === name)?.[2] ?? [NaN]);
  const toAmount = ([row]) => (plans[policy.rows[row][0]] ? policy.rows.length + policy.rows[row][0] : row);
  const nodes = policy.nodes.map((node) => (node.length === 1 ? [toAmount(node)] : node));
  const slice = sliceOf({ rows: [...policy.rows, ...amounts], nodes });
  const count = slice.pieces.length;
  slice.pieces = slice.pieces.filter(({ row }) => !Number.isNaN(row[0]));
  drawNumbers(chart, slice, [], windows);
  chart.finish(xName, yName ?? name);
  byId("amount-chart").querySelector("figcaption").textContent = `Amount of ${name}`;
  showLegend("amount", slice, [], slice.pieces.length < count ? [[BLANK, "another action"]] : []);
}

function drawPolicy(chart, windows, [xName, yName]) {
  const slice = sliceOf(view.stage.policy);
  const classes = classify(slice);
  const classOf = new Map(classes.flatMap(({ pieces }, at) => pieces.map((piece) => [piece.row[0], at])));
  const colorOf = (plan) => classes[classOf.get(plan)]?.color;
  if (windows.length === 2) {
    chart.begin(windows, wholeTicks(windows));
    chart.map(slice, ([piece]) => colorOf(piece.row[0]), (a, b) => classOf.get(a) !== classOf.get(b));
    classes.forEach(({ pieces, ink }, at) => {
      const roomiest = pieces.reduce((best, piece) => (piece.girth > best.girth ? piece : best));
      if (roomiest.girth > 11) chart.text(`${at + 1}`, chart.place(centre(roomiest.corners)), "center", ink);
    });
  } else {
    chart.begin([windows[0], [0.4 - Math.max(classes.length, 1), 0.6]], [wholeTicks(windows)[0], classes.map((_, at) => [-at, `${at + 1}`])]);
    chart.grid();
    chart.curve(slice, (plan) => -classOf.get(plan), colorOf, 4, isWholeAxis());
  }
  chart.finish(xName, yName ?? "action");
  showLegend("policy", slice, classes);
}

function showDiagram(kind) {
  const svg = byId(`${kind}-${view.stage.horizon}`)?.content.firstElementChild.cloneNode(true);
  // It may shrink to fit the page while its text can still be read.
  svg?.style.setProperty("--least-width", `${0.7 * svg.getAttribute("width")}px`);
  const nodes = view.stage[kind]?.nodes.length;
  byId(`${kind}-diagram`).replaceChildren(svg ?? (nodes ? `It has ${nodes} nodes, too many to read.` : "The page does not hold it."));
}

function valueText() {
  const { value, bracket, bound } = view.stage;
  const [worth, lower, upper] = [value, ...(bracket ?? [])].map((diagram) => valueAt(diagram, view.reals, view.booleans));
  if (lower < upper) return `${format(lower)} to ${format(upper)}`;
  return format(worth) + (!bracket && bound && Number.isFinite(worth) ? ` ± ${bound}` : "");
}

function actionText() {
  const { policy, plans } = view.stage;
  const plan = policy && plans[valueAt(policy, view.reals, view.booleans)];
  if (!plan) return policy ? "none is legal" : "not in the page";
  const settings = plan.parameters.map(([name, side, row]) => `${name} = ${side}${format(sumAt(row, view.reals))}`);
  return [plan.action ?? [], settings].flat().join(", ");
}

const shownCharts = () => charts.slice(0, !view.stage.policy ? 1 : model.parameters.length > 0 ? 3 : 2);

function readOut() {
  const shown = (real, number) => `${real.name} = ${real.labels?.[number] ?? format(number, 14)}`;
  const state = view.axes.map((at) => shown(model.reals[at], view.reals[at]));
  const isCovered = valueAt(view.stage.covered, view.reals, view.booleans) !== 0;
  byId("state-readout").textContent = state.join(", ") || "as chosen above";
  byId("value-readout").textContent = isCovered ? valueText() : "not covered";
  byId("action-readout").textContent = isCovered ? actionText() : "not covered";
  const point = view.axes.map((at) => view.reals[at]);
  if (point.length > 0) shownCharts().forEach((chart) => chart.mark(point, view.dragFrom));
}

function draw() {
  byId("charts").hidden = view.axes.length === 0;
  charts.forEach((chart) => (chart.canvas.parentElement.hidden = !shownCharts().includes(chart)));
  if (view.axes.length > 0) {
    view.axes.forEach((at) => (view.reals[at] = clamp(view.reals[at], view.windows[at])));
    const [windows, names] = [view.axes.map((at) => widened(view.windows[at])), view.axes.map((at) => model.reals[at].name)];
    shownCharts().forEach((chart, at) => [drawValue, drawPolicy, drawAmount][at](chart, windows, names));
  }
  ["value", "policy"].forEach(showDiagram);
  readOut();
}

