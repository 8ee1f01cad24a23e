// Diagrams as the page holds them (see data.rs): their values, and their pieces in one or two variables.

// A sum this small beside its terms is zero, so that a point on a threshold stays on it.
const CANCELLATION = 1e-12;

function sumAt(row, reals) {
  let sum = Number(row[0]);
  let size = Math.abs(sum);
  for (let at = 1; at < row.length; at += 2) {
    const term = row[at + 1] * reals[row[at]];
    sum += term;
    size += Math.abs(term);
  }
  return Number.isFinite(sum) && Math.abs(sum) <= CANCELLATION * size ? 0 : sum;
}

// Follows a state down from the root, to a leaf or to the node `goal`.
function descend({ rows, nodes }, reals, booleans, goal) {
  let at = nodes.length - 1;
  while (at !== goal && nodes[at].length > 1) {
    const [subject, yes, no, strict] = nodes[at];
    const sum = strict === undefined ? (booleans[subject] ? 1 : -1) : sumAt(rows[subject], reals);
    at -= sum > 0 || (sum === 0 && !strict) ? yes : no;
  }
  return at;
}

function valueAt(diagram, reals, booleans) {
  return sumAt(diagram.rows[diagram.nodes[descend(diagram, reals, booleans)][0]], reals);
}

function centre(corners) {
  return [0, 1].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length);
}

// The part of a convex polygon, segment or point where a sum, given at each corner, is at least 0.
function clip(corners, sums) {
  const kept = [];
  corners.forEach((corner, at) => {
    const next = (at + 1) % corners.length;
    if (sums[at] >= 0) kept.push(corner);
    if (sums[at] * sums[next] < 0 && (corners.length > 2 || at === 0)) {
      const share = sums[at] / (sums[at] - sums[next]);
      kept.push(corner.map((value, axis) => value + share * (corners[next][axis] - value)));
    }
  });
  return kept;
}

// A diagram seen along one or two axes, with the other variables held. With one axis, y is 0. It has no pieces
// where the diagram `mask` is 0.
class Slice {
  constructor(diagram, view, mask) {
    this.diagram = diagram;
    this.view = view;
    this.reals = [...view.reals];
    const [[left, right], [bottom, top] = [0, 0]] = view.axes.map((variable) => view.windows[variable]);
    const box = [[left, bottom], [right, bottom], [right, top], [left, top]].slice(0, 2 * view.axes.length);
    const parts = mask ? new Slice(mask, view).pieces : [{ corners: box, row: [1] }];
    this.hasGaps = parts.some(({ row }) => row[0] === 0);
    this.pieces = this.cut(parts.filter(({ row }) => row[0] !== 0));
  }

  stateAt(point) {
    this.view.axes.forEach((variable, axis) => (this.reals[variable] = point[axis]));
    return this.reals;
  }

  valueAt(point) {
    return valueAt(this.diagram, this.stateAt(point), this.view.booleans);
  }

  heightAt(piece, point) {
    return sumAt(piece.row, this.stateAt(point));
  }

  cut(parts) {
    const { rows, nodes } = this.diagram;
    const pieces = [];
    const open = parts.map(({ corners }) => [nodes.length - 1, corners]);
    while (open.length > 0) {
      const [at, corners] = open.pop();
      const [subject, yes, no, strict] = nodes[at];
      if (yes === undefined) {
        pieces.push({ row: rows[subject], corners });
      } else if (strict === undefined) {
        open.push([at - (this.view.booleans[subject] ? yes : no), corners]);
      } else {
        const sums = corners.map((corner) => sumAt(rows[subject], this.stateAt(corner)));
        const sides = [[at - yes, sums, !strict], [at - no, sums.map((sum) => -sum), strict]];
        for (const [child, signed, hasThreshold] of sides) {
          const part = clip(corners, signed);
          // A side that holds only a face has it if no test so far left that face out.
          const hasFace = () => descend(this.diagram, this.stateAt(centre(part)), this.view.booleans, child) === child;
          if (signed.some((sum) => sum > 0) || (hasThreshold && part.length > 0 && hasFace())) open.push([child, part]);
        }
      }
    }
    return pieces;
  }

  // With one axis: each piece from left to right, with its two ends and the values there.
  runs() {
    const runs = this.pieces.map((piece) => {
      const xs = [Math.min, Math.max].map((pick) => pick(...piece.corners.map(([x]) => x)));
      return { piece, xs, values: xs.map((x) => this.heightAt(piece, [x])) };
    });
    return runs.sort((a, b) => a.xs[0] + a.xs[1] - (b.xs[0] + b.xs[1]));
  }

  // The least and largest finite values, or nothing.
  range() {
    let [low, high] = [Infinity, -Infinity];
    for (const piece of this.pieces) {
      for (const value of piece.corners.map((corner) => this.heightAt(piece, corner)).filter(Number.isFinite)) {
        [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
    return low <= high ? [low, high] : undefined;
  }
}

function area(corners) {
  const [x0, y0] = corners[0];
  const fan = corners.map(([x, y], at) => {
    const [nextX, nextY] = corners[(at + 1) % corners.length];
    return (x - x0) * (nextY - y0) - (y - y0) * (nextX - x0);
  });
  return Math.abs(fan.reduce((sum, part) => sum + part)) / 2;
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

