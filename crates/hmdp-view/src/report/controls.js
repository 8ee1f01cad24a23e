// The controls, and the view that they choose. Names from the model are only ever set as text.

const { model, stages } = JSON.parse(document.getElementById("data").textContent);
const byId = (id) => document.getElementById(id);
const clamp = (value, [low, high]) => Math.min(Math.max(value, low), high);
const varying = [...model.reals.keys()].filter((at) => stages.some(({ limits }) => limits[at][1] > limits[at][0]));
const quantities = varying.filter((at) => !model.reals[at].labels && !model.reals[at].clock);
const view = { axes: quantities.length > 0 ? quantities.slice(0, 2) : varying.slice(0, 1), parameter: 0 };
const wholeBox = () => structuredClone(view.stage.limits);

// The windows and the held values stay, unless the new stage covers other states.
function setStage(stage) {
  const isSameBox = JSON.stringify(stage.limits) === JSON.stringify(view.stage?.limits);
  if (!isSameBox) view.windows = structuredClone(stage.windows);
  const reals = (view.reals ?? stage.anchor.reals).map((value, at) => clamp(value, stage.limits[at]));
  const isCovered = view.booleans && valueAt(stage.covered, reals, view.booleans) !== 0;
  Object.assign(view, { stage }, isCovered ? { reals } : structuredClone(stage.anchor));
  view.reals = view.reals.map((value, at) => clamp(value, stage.limits[at]));
  buildControls();
}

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

// An entry for a value of the real variable `at`. `set` returns the value that then holds.
function entry(id, at, value, set) {
  const real = model.reals[at];
  const onchange = ({ target }) => {
    const typed = real.whole ? Math.round(target.valueAsNumber) : target.valueAsNumber;
    target.value = value = Number.isFinite(typed) ? set(clamp(typed, view.stage.limits[at])) : value;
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
    entry(`window-${axis}-${end}`, variable, range[end], (value) => {
      if (end === 0 ? value < range[1] : value > range[0]) range[end] = value;
      return range[end];
    }),
  );
  return [...controls, field(`${model.reals[variable].name} from, to`, ...ends)];
}

function buildControls() {
  const labels = stages.map((stage, at) => [at, stage.label]);
  const stage = choice("stage", labels, stages.indexOf(view.stage), (at) => {
    setStage(stages[at]);
    byId("stage").focus();
  });
  const held = [...model.reals.entries()].filter(([at]) => !view.axes.includes(at)).map(([at, real]) => {
    const [id, set] = [`real-${at}`, (value) => (view.reals[at] = value)];
    const labels = real.labels && [...real.labels.entries()].filter(([value]) => value === clamp(value, view.stage.limits[at]));
    const input = labels ? choice(id, labels, view.reals[at], set) : entry(id, at, view.reals[at], set);
    return field(real.name, input);
  });
  const booleans = model.booleans.map(({ name }, at) => {
    const onchange = (event) => ((view.booleans[at] = event.target.checked), draw());
    const box = element("input", { id: `boolean-${at}`, type: "checkbox", checked: view.booleans[at], onchange });
    return element("label", { className: "boolean" }, box, ` ${name}`);
  });
  const zoomOut = element("button", { id: "whole-box", onclick: () => zoom(wholeBox()) }, "Whole box");
  const axes = view.axes.length > 0 ? [...[0, 1].flatMap(axisControls), zoomOut] : [];
  const parameter = choice("parameter", [...model.parameters.entries()], view.parameter, (at) => (view.parameter = at));
  const amounts = model.parameters.length > 1 && axes.length > 0 ? [field("Amount of", parameter)] : [];
  byId("controls").replaceChildren(field("Stage", stage), ...axes, ...held, ...booleans, ...amounts);
}

