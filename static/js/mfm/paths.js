// Paths through a flow model, on its diagram.

/** The marks, with every object and relation along some paths picked out. */
export function markPaths(diagram, marks, paths) {
  const steps = new Set(paths.flatMap((path) => path.slice(1).map((id, i) => JSON.stringify([id, path[i]].sort()))));
  const edges = [...diagram.shapes.values()].filter(({ ends }) => ends && steps.has(JSON.stringify(ends.toSorted())));
  const ids = [...paths.flat(), ...edges.map(({ id }) => id)];
  return { ...marks, ...Object.fromEntries(ids.map((id) => [id, { ...marks[id], tone: "danger" }])) };
}
