// Uses a report as a reader would, through its controls and the pointer, and records what it shows.
// It runs before the page's own script, so that it hears of every error.

const seen = { errors: [], views: [] };
addEventListener("error", (event) => seen.errors.push(event.message));

function set(id, value) {
  const control = document.getElementById(id);
  control[control.type === "checkbox" ? "checked" : "value"] = value;
  control.dispatchEvent(new Event("change"));
}

// Sends a pointer event at shares of the way across and down a chart.
function point(kind, type, [across, down]) {
  const canvas = document.querySelector(`#${kind}-chart canvas`);
  const { left, top, width, height } = canvas.getBoundingClientRect();
  canvas.dispatchEvent(new PointerEvent(type, { clientX: left + across * width, clientY: top + down * height, bubbles: true }));
}

function colorAt(kind, [across, down]) {
  const canvas = document.querySelector(`#${kind}-chart canvas`);
  return [...canvas.getContext("2d").getImageData(across * canvas.width, down * canvas.height, 1, 1).data];
}

function look() {
  const text = (id) => document.getElementById(id).textContent;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const spots = Array.from({ length: 60 }, (_, at) => [0.15 + 0.0115 * at, 0.06 + 0.078 * ((7 * at) % 11)]);
  // The pointer's mark is moved out of the way before colours are read.
  point("value", "pointermove", [0.145, 0.04]);
  const colors = spots.map((spot) => ["value", "policy"].map((kind) => colorAt(kind, spot)));
  const readings = spots.map((spot, at) => {
    point(at % 2 === 0 ? "value" : "policy", "pointermove", spot);
    const [state, value, action] = ["state", "value", "action"].map((name) => text(`${name}-readout`));
    return { state, value, action, valueColor: colors[at][0], policyColor: colors[at][1] };
  });
  const keyColor = (item) => getComputedStyle(item.firstChild).backgroundColor.match(/\d+/g).map(Number);
  seen.views.push({
    readings,
    legend: all("#policy-chart li").map((item) => ({ name: item.lastChild.textContent, color: keyColor(item) })),
    policyNodes: all("#policy-diagram text").map((node) => node.textContent),
    windows: all("[id^=window-]").map((input) => input.valueAsNumber),
    headings: all("h1, .note, summary").map((heading) => heading.textContent),
    images: document.images.length,
  });
}

// Each step is `{ set: { id: value } }`, `{ drag: [from, to] }` or `{ click: id }`, and the page is read after it.
function visit(steps) {
  addEventListener("load", () => {
    try {
      for (const step of steps) {
        Object.entries(step.set ?? {}).forEach(([id, value]) => set(id, value));
        step.drag?.forEach((spot, at) => point("value", at === 0 ? "pointerdown" : "pointerup", spot));
        if (step.click) document.getElementById(step.click).click();
        look();
      }
    } catch (error) {
      seen.errors.push(error.stack);
    }
    const json = JSON.stringify(seen).replaceAll("<", "\\u003c");
    document.body.replaceChildren(Object.assign(document.createElement("script"), { id: "seen", type: "application/json", text: json }));
  });
}
