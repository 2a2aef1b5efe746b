// Where a diagram's shapes lie. A box is { x, y, width, height } around its middle.

const GROUP = { side: 64, top: 72, bottom: 72 };
const BEND = 46;
const CLEAR = 30;
// Looking for nodes that lie under a line takes a time that grows with the square.
const MOST_CHECKED = 400;

export const GRID = 20;
export const snap = (length) => GRID * Math.round(length / GRID);

/** The box of each node and group, by id. */
export function boxesOf(shapes, symbols) {
  const boxes = new Map();
  const members = new Map();
  for (const { id, at, symbol, group } of shapes) {
    if (!at) continue;
    const { width, height, type } = symbols[symbol];
    const box = { x: at[0], y: at[1], ...(type === "group" ? { width: 2 * GROUP.side + 40, height: GROUP.top + GROUP.bottom } : { width, height }) };
    boxes.set(id, box);
    if (group) members.set(group, [...(members.get(group) ?? []), box]);
  }
  for (const [id, inside] of members) boxes.set(id, around(inside.map(({ x, y }) => ({ x, y, width: 0, height: 0 })), GROUP));
  return boxes;
}

export function around(boxes, { side, top, bottom }) {
  const edge = (pick, of) => boxes.reduce((found, box) => pick(found, of(box)), of(boxes[0]));
  const [left, right] = [edge(Math.min, (b) => b.x - b.width / 2) - side, edge(Math.max, (b) => b.x + b.width / 2) + side];
  const [upper, lower] = [edge(Math.min, (b) => b.y - b.height / 2) - top, edge(Math.max, (b) => b.y + b.height / 2) + bottom];
  return { x: (left + right) / 2, y: (upper + lower) / 2, width: right - left, height: lower - upper };
}

/** The curve of each edge, by id. It bends away from its twins, and around any node in its way. */
export function curvesOf(shapes, boxes) {
  const edges = shapes.filter(({ ends }) => ends);
  const pair = ({ ends }) => JSON.stringify(ends.toSorted());
  const twins = new Map();
  for (const edge of edges) twins.set(pair(edge), [...(twins.get(pair(edge)) ?? []), edge]);
  const nodes = boxes.size > MOST_CHECKED ? [] : shapes.filter(({ at }) => at).map(({ id }) => boxes.get(id));
  return new Map(
    edges.map((edge) => {
      const [a, b] = edge.ends.map((id) => boxes.get(id));
      const all = twins.get(pair(edge));
      const blocked = nodes.some((node) => !holds(a, node) && !holds(b, node) && liesOn(node, a, b));
      const offset = all.indexOf(edge) + (blocked ? 1.4 : (1 - all.length) / 2);
      return [edge.id, curve(a, b, BEND * offset * (edge.ends[0] < edge.ends[1] ? -1 : 1))];
    }),
  );
}

/** A line stops at the rim of a group, so its members are not in the way. */
const holds = (box, { x, y }) => Math.abs(x - box.x) < box.width / 2 && Math.abs(y - box.y) < box.height / 2;

function liesOn(node, a, b) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const along = ((node.x - a.x) * dx + (node.y - a.y) * dy) / (dx * dx + dy * dy);
  return along > 0.05 && along < 0.95 && Math.hypot(a.x + along * dx - node.x, a.y + along * dy - node.y) < CLEAR;
}

function curve(a, b, bend) {
  const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
  const control = { x: (a.x + b.x) / 2 - (2 * bend * (b.y - a.y)) / length, y: (a.y + b.y) / 2 + (2 * bend * (b.x - a.x)) / length };
  const [start, end] = [rim(a, bend ? control : b), rim(b, bend ? control : a)];
  if (!bend) Object.assign(control, { x: (start.x + end.x) / 2, y: (start.y + end.y) / 2 });
  const at = (t) => Object.fromEntries(["x", "y"].map((k) => [k, (1 - t) ** 2 * start[k] + 2 * t * (1 - t) * control[k] + t * t * end[k]]));
  // Above and below a node stand its words, which would hide a tip that came that way.
  const t = Math.abs(end.y - control.y) > Math.abs(end.x - control.x) / 2 ? 0.76 : 1;
  const [tip, before] = [at(t), at(t - 0.01)];
  return {
    ...at(0.5),
    width: 0,
    height: 0,
    across: Math.abs(end.x - start.x),
    path: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`,
    tip: `translate(${tip.x} ${tip.y}) rotate(${(180 / Math.PI) * Math.atan2(tip.y - before.y, tip.x - before.x)})`,
  };
}

/** Where the line from a box's middle toward a point leaves it. A square one counts as round. */
function rim(box, toward) {
  const [dx, dy] = [toward.x - box.x, toward.y - box.y];
  const [across, down] = [Math.abs(dx) / (box.width / 2), Math.abs(dy) / (box.height / 2)];
  const share = 1 / Math.max(1, box.width === box.height ? Math.hypot(across, down) : Math.max(across, down));
  return { x: box.x + share * dx, y: box.y + share * dy };
}

/** Of some [id, point] pairs, the id of the nearest that lies in a direction from a point. */
export function nextToward(from, [dx, dy], points) {
  let [best, least] = [null, Infinity];
  for (const [id, { x, y }] of points) {
    const [along, aside] = [(x - from.x) * dx + (y - from.y) * dy, Math.abs((x - from.x) * dy + (y - from.y) * dx)];
    if (along > 0 && along + 2 * aside < least) [best, least] = [id, along + 2 * aside];
  }
  return best;
}
