// The controls, and what they show. Names from the model are only ever set as text.

const { model, stages } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const charts = ["value", "policy"].map((kind) => new Chart(byId(`${kind}-chart`), model.ramp));
const varying = [...model.reals.keys()].filter((at) => model.reals[at].high > model.reals[at].low);
const unlabelled = varying.filter((at) => !model.reals[at].labels);
const wholeBox = () => model.reals.map((real) => [real.low, real.high]);
const view = {
  stage: stages.at(-1),
  axes: unlabelled.length > 0 ? unlabelled.slice(0, 2) : varying.slice(0, 1),
  reals: model.reals.map((real) => real.start),
  windows: wholeBox(),
  booleans: model.booleans.map((boolean) => boolean.start),
};
const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function field(name, ...inputs) {
  return element("label", {}, element("span", {}, name), ...inputs);
}

// A choice among `[value, text]`, where each value is a number.
function choice(id, options, chosen, choose) {
  const items = options.map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  return element("select", { id, onchange: (event) => (choose(Number(event.target.value)), draw()) }, ...items);
}

// An entry for a value of `real`. `set` returns the value that then holds.
function entry(id, real, value, set) {
  const onchange = ({ target }) => {
    const typed = real.whole ? Math.round(target.valueAsNumber) : target.valueAsNumber;
    target.value = value = Number.isFinite(typed) ? set(clamp(typed, [real.low, real.high])) : value;
    draw();
  };
  return element("input", { id, type: "number", step: real.whole ? 1 : "any", value, onchange });
}

function axisControls(axis) {
  const variable = view.axes[axis];
  const candidates = varying.map((at) => [at, model.reals[at].name]);
  const options = axis === 0 ? candidates : [[-1, "nothing: a curve"], ...candidates.filter(([at]) => at !== view.axes[0])];
  const chooser = choice(`axis-${axis}`, options, variable ?? -1, (chosen) => {
    if (chosen === view.axes[1] && axis === 0) view.axes.reverse();
    else view.axes.splice(axis, 1, ...(chosen < 0 ? [] : [chosen]));
    buildControls();
    byId(`axis-${axis}`).focus();
  });
  const controls = candidates.length > 1 ? [field(axis === 0 ? "Across" : "Upwards", chooser)] : [];
  if (variable === undefined) return controls;
  const range = view.windows[variable];
  const ends = [0, 1].map((end) =>
    entry(`window-${axis}-${end}`, model.reals[variable], range[end], (value) => {
      if (end === 0 ? value < range[1] : value > range[0]) range[end] = value;
      return range[end];
    }),
  );
  return [...controls, field(`${model.reals[variable].name} from, to`, ...ends)];
}

function buildControls() {
  const labels = stages.map((stage, at) => [at, stage.label]);
  const stage = choice("stage", labels, stages.indexOf(view.stage), (at) => (view.stage = stages[at]));
  const held = [...model.reals.entries()].filter(([at]) => !view.axes.includes(at)).map(([at, real]) => {
    const [id, set] = [`real-${at}`, (value) => (view.reals[at] = value)];
    const input = real.labels ? choice(id, [...real.labels.entries()], view.reals[at], set) : entry(id, real, view.reals[at], set);
    return field(real.name, input);
  });
  const booleans = model.booleans.map(({ name }, at) => {
    const onchange = (event) => ((view.booleans[at] = event.target.checked), draw());
    const box = element("input", { id: `boolean-${at}`, type: "checkbox", checked: view.booleans[at], onchange });
    return element("label", { className: "boolean" }, box, ` ${name}`);
  });
  const zoomOut = element("button", { id: "whole-box", onclick: () => zoom(wholeBox()) }, "Whole box");
  const axes = view.axes.length > 0 ? [...[0, 1].flatMap(axisControls), zoomOut] : [];
  byId("controls").replaceChildren(field("Stage", stage), ...axes, ...held, ...booleans);
}

// The plans in a slice as numbered classes: each plan if they are few, else each action. Where that is still
// too many, or only one, those that cover least share the last class.
function classify(slice) {
  const { plans } = view.stage;
  const legal = slice.pieces.filter((piece) => Number.isFinite(Number(piece.row[0])));
  const cover = ({ corners }) => (view.axes.length === 2 ? area(corners) : Math.abs(corners.at(-1)[0] - corners[0][0]));
  const [byText, byAction] = ["text", "action"].map((key) => {
    const groups = [...groupBy(legal, (piece) => plans[piece.row[0]][key])];
    return groups.map(([name, pieces]) => ({ name, pieces, cover: pieces.reduce((sum, piece) => sum + cover(piece), 0) }));
  });
  const limit = model.palette.length;
  const shown = (byText.length > limit && byAction.length > 1 ? byAction : byText).sort((a, b) => b.cover - a.cover);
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

function showLegend(kind, slice, classes = []) {
  const item = (style, mark, name) => element("li", {}, element("span", { className: "key", style }, mark), name);
  const items = classes.map(({ name, color, ink }, at) => item(`background:${color};color:${ink}`, `${at + 1}`, name));
  for (const [infinity, { name, line, ground, slant }] of HATCHING) {
    const style = `background:repeating-linear-gradient(${-45 * slant}deg,${ground} 0 5px,${line} 5px 6px)`;
    if (slice.pieces.some((piece) => Number(piece.row[0]) === infinity)) items.push(item(style, "", name));
  }
  byId(`${kind}-chart`).querySelector("ul").replaceChildren(...items);
}

function drawValue(chart, windows, [xName, yName]) {
  const slice = new Slice(view.stage.value, view);
  const range = slice.range();
  if (windows.length === 2) {
    chart.begin(windows);
    const visible = range ? 0.01 * (range[1] - range[0]) : 0;
    chart.map(slice, (pieces) => chart.plane(slice, pieces, range), (a, b) => Math.abs(a - b) > visible);
    if (range) chart.colorBar(range);
  } else {
    chart.begin([windows[0], widened(range ?? [0, 1], 0.06)], range ? undefined : []);
    chart.grid();
    chart.curve(slice, (value) => value, () => model.palette[0][0], 2.2);
  }
  chart.finish(xName, yName ?? "value");
  showLegend("value", slice);
}

function drawPolicy(chart, windows, [xName, yName]) {
  const slice = new Slice(view.stage.policy, view);
  const classes = classify(slice);
  const classOf = new Map(classes.flatMap(({ pieces }, at) => pieces.map((piece) => [piece.row[0], at])));
  const colorOf = (plan) => classes[classOf.get(plan)]?.color;
  if (windows.length === 2) {
    chart.begin(windows);
    chart.map(slice, ([piece]) => colorOf(piece.row[0]), (a, b) => classOf.get(a) !== classOf.get(b));
    classes.forEach(({ pieces, ink }, at) => {
      const roomiest = pieces.reduce((best, piece) => (piece.girth > best.girth ? piece : best));
      if (roomiest.girth > 11) chart.text(`${at + 1}`, chart.place(centre(roomiest.corners)), "center", ink);
    });
  } else {
    chart.begin([windows[0], [0.4 - Math.max(classes.length, 1), 0.6]], classes.map((_, at) => [-at, `${at + 1}`]));
    chart.grid();
    chart.curve(slice, (plan) => -classOf.get(plan), colorOf, 4);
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

function readOut() {
  const { value, policy, plans, bound } = view.stage;
  const shown = (real, number) => `${real.name} = ${real.labels?.[number] ?? format(number, 14)}`;
  const state = view.axes.map((at) => shown(model.reals[at], view.reals[at]));
  byId("state-readout").textContent = state.join(", ") || "as chosen above";
  const worth = valueAt(value, view.reals, view.booleans);
  byId("value-readout").textContent = format(worth) + (bound && Number.isFinite(worth) ? ` ± ${bound}` : "");
  const plan = policy && plans[valueAt(policy, view.reals, view.booleans)];
  const settings = plan?.parameters.map(([name, side, row]) => `, ${name} = ${side}${format(sumAt(row, view.reals))}`);
  byId("action-readout").textContent = plan ? plan.action + settings.join("") : policy ? "none is legal" : "not in the page";
  const point = view.axes.map((at) => view.reals[at]);
  if (point.length > 0) charts.slice(0, policy ? 2 : 1).forEach((chart) => chart.mark(point, view.dragFrom));
}

function draw() {
  byId("charts").hidden = view.axes.length === 0;
  byId("policy-chart").hidden = !view.stage.policy;
  if (view.axes.length > 0) {
    view.axes.forEach((at) => (view.reals[at] = clamp(view.reals[at], view.windows[at])));
    const [windows, names] = [view.axes.map((at) => view.windows[at]), view.axes.map((at) => model.reals[at].name)];
    drawValue(charts[0], windows, names);
    if (view.stage.policy) drawPolicy(charts[1], windows, names);
  }
  ["value", "policy"].forEach(showDiagram);
  readOut();
}

