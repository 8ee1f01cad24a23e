// Curves and maps on a canvas, drawn as `basdp plot` draws them.

const [INK, MUTED, FAINT, GRID] = ["#1f2933", "#5f6b7a", "#b4bcc6", "#e8ebef"];
const HATCHING = new Map([
  [-Infinity, { name: "illegal (−∞)", line: "#a3acb8", ground: "#f1f3f5", slant: 1 }],
  [Infinity, { name: "+∞", line: "#d98d5f", ground: "#fdf1e7", slant: -1 }],
]);

function format(value, digits = 7) {
  return String(Number(value.toPrecision(digits))).replace("Infinity", "∞").replace(/^-/, "−");
}

// A round step, of which a range holds about `count`.
function roundStep([low, high], count) {
  const decade = 10 ** Math.floor(Math.log10((high - low) / count));
  return decade * ([1, 2, 5].find((base) => (high - low) / count <= 1.42 * base * decade) ?? 10);
}

function ticks(range) {
  const step = roundStep(range, 6);
  const first = Math.ceil(range[0] / step - 1e-9);
  const values = Array.from({ length: 20 }, (_, at) => (first + at) * step);
  const scientific = (value) => Number(value.toPrecision(13)).toExponential().replace("+", "").replace("-", "−");
  const label = (value) => (value !== 0 && step >= 2e5 ? scientific(value) : format(value, 14));
  return values.filter((value) => value <= range[1] + 1e-9 * step).map((value) => [value, label(value)]);
}

function widened([low, high], share = 0) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-13 * size ? share * (high - low) : size / 2 || 1;
  return [low - margin, high + margin];
}

function outline(corners, path = new Path2D()) {
  corners.forEach(([x, y], at) => (at === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
  if (corners.length > 2) path.closePath();
  return path;
}

class Chart {
  constructor(figure, ramp) {
    this.canvas = figure.querySelector("canvas");
    this.pen = this.canvas.getContext("2d");
    this.ramp = ramp;
  }

  // Clears the canvas, and lays two ranges over it.
  begin(ranges, [xTicks, yTicks] = []) {
    [xTicks, yTicks] = [xTicks ?? ticks(ranges[0]), yTicks ?? ticks(ranges[1])];
    const width = this.canvas.clientWidth;
    const height = Math.round(Math.min(0.82 * width, 520));
    [this.canvas.width, this.canvas.height] = [width, height].map((length) => length * devicePixelRatio);
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.pen, { font: "12px system-ui, sans-serif", textBaseline: "middle", lineCap: "round", lineJoin: "round" });
    const left = Math.max(64, ...yTicks.map(([, label]) => 34 + this.pen.measureText(label).width));
    Object.assign(this, { ranges, xTicks, yTicks, left, right: width - 76, top: 10, bottom: height - 48 });
  }

  place([x, y]) {
    const [[x0, x1], [y0, y1]] = this.ranges;
    return [
      this.left + ((x - x0) / (x1 - x0)) * (this.right - this.left),
      this.bottom - ((y - y0) / (y1 - y0)) * (this.bottom - this.top),
    ];
  }

  pointAt([x, y]) {
    const [[x0, x1], [y0, y1]] = this.ranges;
    return [
      x0 + ((x - this.left) / (this.right - this.left)) * (x1 - x0),
      y0 + ((this.bottom - y) / (this.bottom - this.top)) * (y1 - y0),
    ];
  }

  stroke(path, strokeStyle, lineWidth, dashes = []) {
    Object.assign(this.pen, { strokeStyle, lineWidth }).setLineDash(dashes);
    this.pen.stroke(path);
  }

  fill(path, fillStyle) {
    Object.assign(this.pen, { fillStyle }).fill(path);
  }

  dot([x, y], inside, rim) {
    const path = new Path2D();
    path.arc(x, y, 3.6, 0, 2 * Math.PI);
    this.fill(path, inside);
    this.stroke(path, rim, 1.4);
  }

  text(text, [x, y], textAlign, fillStyle = MUTED) {
    Object.assign(this.pen, { textAlign, fillStyle }).fillText(text, x, y);
  }

  hatching(infinity) {
    const { line, ground, slant } = HATCHING.get(infinity);
    const tile = Object.assign(document.createElement("canvas"), { width: 10, height: 10 }).getContext("2d");
    Object.assign(tile, { fillStyle: ground, strokeStyle: line }).fillRect(0, 0, 10, 10);
    for (const shift of [-10, 0, 10]) tile.stroke(outline([[-5 + shift, 5 + 10 * slant], [15 + shift, 5 - 10 * slant]]));
    return this.pen.createPattern(tile.canvas, "repeat");
  }

  color(share) {
    const position = Math.min(Math.max(share, 0), 1) * (this.ramp.length - 1);
    const [below, above] = [Math.floor, Math.ceil].map((round) => this.ramp[round(position)]);
    return `rgb(${below.map((channel, at) => Math.round(channel + (position % 1) * (above[at] - channel)))})`;
  }

  gradient(from, to, first, last) {
    const steps = Math.ceil(Math.abs(last - first) * this.ramp.length);
    if (!(Math.hypot(to[0] - from[0], to[1] - from[1]) > 0.5 && steps > 0)) return this.color((first + last) / 2);
    const gradient = this.pen.createLinearGradient(...from, ...to);
    for (let step = 0; step <= steps; step++) gradient.addColorStop(step / steps, this.color(first + (step / steps) * (last - first)));
    return gradient;
  }

  grid() {
    for (const [x] of this.xTicks) this.stroke(outline(this.ranges[1].map((y) => this.place([x, y]))), GRID, 1);
    for (const [y] of this.yTicks) this.stroke(outline(this.ranges[0].map((x) => this.place([x, y]))), GRID, 1);
  }

  // Draws the axes over what is there, and keeps the picture, to put the pointer's mark on.
  finish(xName, yName) {
    const { left, right, top, bottom } = this;
    this.stroke(outline([[left, top], [right, top], [right, bottom], [left, bottom]]), FAINT, 1);
    let freeFrom = -Infinity;
    for (const [value, label] of this.xTicks) {
      const [[x], half] = [this.place([value, 0]), this.pen.measureText(label).width / 2];
      this.stroke(outline([[x, bottom], [x, bottom + 4]]), FAINT, 1);
      if (x - half < freeFrom) continue;
      this.text(label, [x, bottom + 14], "center");
      freeFrom = x + half + 8;
    }
    for (const [value, label] of this.yTicks) {
      const [, y] = this.place([0, value]);
      this.stroke(outline([[left - 4, y], [left, y]]), FAINT, 1);
      this.text(label, [left - 8, y], "right");
    }
    this.text(xName, [(left + right) / 2, bottom + 34], "center", INK);
    this.pen.rotate(-Math.PI / 2);
    this.text(yName, [-(top + bottom) / 2, 12], "center", INK);
    this.pen.rotate(Math.PI / 2);
    this.picture = this.pen.getImageData(0, 0, this.canvas.width, this.canvas.height);
  }

  // Cross-hairs at a point, and a veil over the box that is being dragged out from another.
  mark([x, y], dragFrom) {
    this.pen.putImageData(this.picture, 0, 0);
    const [across, down] = this.place([x, y]);
    if (dragFrom) {
      const [fromAcross, fromDown] = this.place(dragFrom);
      const [top, bottom] = y === undefined ? [this.top, this.bottom] : [fromDown, down];
      const box = outline([[fromAcross, top], [across, top], [across, bottom], [fromAcross, bottom]]);
      this.fill(box, "#b4bcc655");
      this.stroke(box, INK, 1);
    }
    const lines = outline([[across, this.top], [across, this.bottom]]);
    if (y !== undefined) outline([[this.left, down], [this.right, down]], lines);
    this.stroke(lines, "#ffffffb0", 1, [0, 4, 4, 0]);
    this.stroke(lines, "#1f293390", 1, [4, 4]);
  }

  colorBar([low, high]) {
    const [left, share] = [this.right + 12, (value) => (high > low ? (value - low) / (high - low) : 0.5)];
    const bar = outline([[left, this.top], [left + 12, this.top], [left + 12, this.bottom], [left, this.bottom]]);
    this.fill(bar, this.gradient([left, this.bottom], [left, this.top], share(low), share(high)));
    for (const [value, label] of high > low ? ticks([low, high]) : [[low, format(low)]]) {
      this.text(label, [left + 17, this.bottom - share(value) * (this.bottom - this.top)], "left");
    }
  }

  // The shading of pieces that share an affine value.
  plane(slice, pieces, [low, high]) {
    const share = (pixel) => (high > low ? (slice.heightAt(pieces[0], this.pointAt(pixel)) - low) / (high - low) : 0.5);
    const corners = pieces.flatMap((piece) => piece.corners.map((corner) => this.place(corner)));
    const least = corners.reduce((best, corner) => (share(corner) < share(best) ? corner : best));
    const [first, last] = [share(least), corners.reduce((most, corner) => Math.max(most, share(corner)), 0)];
    const slope = [share([least[0] + 1, least[1]]) - first, share([least[0], least[1] + 1]) - first];
    const run = (last - first) / (slope[0] ** 2 + slope[1] ** 2);
    const far = Number.isFinite(run) ? least.map((start, axis) => start + run * slope[axis]) : least;
    return this.gradient(least, far, first, last);
  }

  // Fills each leaf's region over its own outlines, so that only the region's border stays.
  map(slice, paintOf, differ) {
    const thin = [];
    for (const [row, pieces] of groupBy(slice.pieces, (piece) => piece.row)) {
      const paint = HATCHING.has(Number(row[0])) ? this.hatching(Number(row[0])) : paintOf(pieces);
      const region = new Path2D();
      for (const piece of pieces) {
        const corners = piece.corners.map((corner) => this.place(corner));
        const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
        const furthest = (from) => corners.reduce((best, to) => (distance(from, to) > distance(from, best) ? to : best));
        const spine = [furthest(corners[0]), furthest(furthest(corners[0]))];
        piece.girth = area(corners) / distance(...spine) || 0;
        if (corners.length > 2) outline(corners, region);
        if (piece.girth < 0.5) thin.push({ piece, spine, paint, isDot: distance(...spine) < 2 });
      }
      this.stroke(region, "#ffffff99", 1.3);
      this.fill(region, paint);
      this.stroke(region, paint, 0.4);
    }
    for (const { spine, paint, isDot } of thin.filter((patch) => this.standsOut(slice, patch, differ))) {
      if (isDot) {
        this.dot(spine[0], paint, INK);
      } else {
        this.stroke(outline(spine), INK, 4.6);
        this.stroke(outline(spine), paint, 3);
      }
    }
  }

  // Whether a thin piece differs from everything beside it. Most only fill a seam between wider ones.
  standsOut(slice, { piece, spine: [from, to], isDot }, differ) {
    const [x, y] = this.place(centre(piece.corners));
    const own = slice.heightAt(piece, centre(piece.corners));
    const across = Math.atan2(to[1] - from[1], to[0] - from[0]) + Math.PI / 2;
    return (isDot ? [0, 1, 2, 3, 4, 5, 6, 7] : [0, 4]).every((eighth) => {
      const angle = across + (eighth * Math.PI) / 4;
      const beside = this.pointAt([x + Math.cos(angle), y + Math.sin(angle)]);
      const isOutside = beside.some((value, axis) => value < this.ranges[axis][0] || value > this.ranges[axis][1]);
      return isOutside || differ(slice.valueAt(beside), own);
    });
  }

  // Shades the area between two slices with one axis. An infinite end reaches to the frame.
  band(ends, color) {
    const [low, high] = this.ranges[1];
    const edge = (slice) => slice.runs().flatMap(({ xs, values }) => xs.map((x, side) => this.place([x, Math.min(Math.max(values[side], low), high)])));
    this.fill(outline([...edge(ends[0]), ...edge(ends[1]).reverse()]), color);
  }

  // Draws `heightOf` each value. At a jump, a dot marks the value taken, and a ring one only approached.
  // Along a whole variable, a line joins the values at whole numbers.
  curve(slice, heightOf, colorOf, width, isWhole) {
    const [rings, dots] = [[], []];
    const pixel = (x, value) => (Number.isFinite(value) ? this.place([x, heightOf(value)]) : [x, value]);
    const isApart = (a, b) => a[1] !== b[1] && Math.abs(a[1] - b[1]) >= 0.75;
    const runs = slice.runs().map(({ piece, xs, values }) => {
      const shown = isWhole && Number.isFinite(values[0]) ? [Math.ceil(xs[0]), Math.floor(xs[1])] : xs;
      return { xs: shown, value: values[0], ends: shown.map((x) => pixel(x, slice.heightAt(piece, [x]))) };
    });
    runs.forEach(({ xs, value, ends }, at) => {
      if (!Number.isFinite(value)) {
        const [[left], [right]] = xs.map((x) => this.place([x, 0]));
        const band = [[left - 1, this.top], [right + 1, this.top], [right + 1, this.bottom], [left - 1, this.bottom]];
        return this.fill(outline(band), this.hatching(value));
      }
      this.stroke(outline(ends), colorOf(value), width);
      if (isWhole) {
        const next = runs[at + 1];
        if (next?.xs[0] === xs[1] + 1 && Number.isFinite(next.value)) this.stroke(outline([ends[1], next.ends[0]]), colorOf(value), 1);
        return;
      }
      if (runs.length === 1 && xs[0] === xs[1]) dots.push([ends[0], colorOf(value)]);
      [runs[at - 1]?.ends[1], runs[at + 1]?.ends[0]].forEach((neighbour, side) => {
        if (!neighbour || !isApart(neighbour, ends[side])) return;
        if (side === 1 && Number.isFinite(neighbour[1])) this.stroke(outline([ends[1], neighbour]), FAINT, 1, [0.5, 3]);
        const taken = pixel(xs[side], slice.valueAt([xs[side]]));
        (isApart(taken, ends[side]) ? rings : dots).push([ends[side], colorOf(value)]);
      });
    });
    rings.forEach(([at, color]) => this.dot(at, "#fff", color));
    dots.forEach(([at, color]) => this.dot(at, color, color));
  }
}

