// The pointer, which reads the charts and zooms in on them; and the page's start.

// A drag over less than this share of an axis leaves that axis as it is.
const LEAST_DRAG = 0.02;

// The pointer moves the state in round steps of about a pixel, so that it can land on a threshold.
function follow(chart, event) {
  const point = chart.pointAt([event.offsetX, event.offsetY]);
  view.axes.forEach((at, axis) => {
    const step = model.reals[at].whole ? 1 : roundStep(widened(view.windows[at]), 400);
    view.reals[at] = clamp(Number((Math.round(point[axis] / step) * step).toPrecision(15)), view.windows[at]);
  });
  readOut();
}

function zoom(windows) {
  view.windows = windows;
  buildControls();
  draw();
}

function startDrag(chart, event) {
  follow(chart, event);
  view.dragFrom = view.axes.map((at) => view.reals[at]);
}

function endDrag(chart, event) {
  const from = view.dragFrom;
  view.dragFrom = undefined;
  follow(chart, event);
  const windows = view.windows.map(([low, high], at) => {
    const ends = [from[view.axes.indexOf(at)], view.reals[at]].sort((a, b) => a - b);
    return ends[1] - ends[0] > LEAST_DRAG * (high - low) ? ends : [low, high];
  });
  zoom(windows);
}

if (stages.length > 0) {
  byId("explorer").hidden = byId("diagrams").hidden = false;
  for (const chart of charts) {
    chart.canvas.onpointermove = (event) => follow(chart, event);
    chart.canvas.onpointerdown = (event) => startDrag(chart, event);
    chart.canvas.onpointerup = chart.canvas.onpointerleave = (event) => view.dragFrom && endDrag(chart, event);
    chart.canvas.onpointercancel = () => (view.dragFrom = undefined);
  }
  addEventListener("resize", draw);
  setStage(stages[model.opening]);
  draw();
}
