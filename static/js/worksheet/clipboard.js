// Blocks of cells, as Excel puts them on the clipboard.

import { storable } from "../api.js";
import { between, newId } from "../positions.js";
import { COLUMNS, KINDS, LEVELS, NAME, kindAbove, readDate, saysNoneCredible } from "./columns.js";

export function readBlock(text) {
  const rows = [[]];
  for (const [, quoted, bare, end] of text.replace(/\r\n?/g, "\n").matchAll(/(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))([\t\n]|$)/g)) {
    // Excel quotes a cell only if it holds a line break, a tab or a quote.
    const cell = quoted === undefined ? bare : /[\t\n"]/.test(quoted) ? quoted.replaceAll('""', '"') : `"${quoted}"`;
    rows.at(-1).push(storable(cell).trim());
    if (end === "\n") rows.push([]);
    if (!end) break;
  }
  return rows.filter((row) => row.some(Boolean));
}

export function writeBlock(rows) {
  const cell = (text) => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  // A space keeps a spreadsheet from reading the text as a formula.
  return rows.map((row) => row.map((text) => cell(/^[=+\-@]/.test(text) ? ` ${text}` : text)).join("\t")).join("\n");
}

/** The columns that a block fills, from the cursor's on. Ranks are passed over if it has none. */
export function columnsFor(block, shown, start) {
  const width = block.reduce((most, row) => Math.max(most, row.findLastIndex(Boolean) + 1), 0);
  const from = (columns) => (start === NAME ? [NAME, ...columns] : columns.slice(columns.indexOf(start)));
  const holdsRanks = (columns) => columns.every(({ axis }, i) => !axis || block.every((row) => (row[i] ?? "").length <= 3));
  const unranked = (columns) => from(columns.filter(({ axis }) => !axis));
  const ways = start.axis ? [from(shown)] : [from(shown), unranked(shown), unranked(COLUMNS), from(COLUMNS)];
  const fitting = ways.filter((columns) => columns.length >= width);
  if (!fitting.length) throw new RangeError(`The block has ${width} columns, more than there are from here on. Start further left, or import the file.`);
  return (fitting.find(holdsRanks) ?? fitting[0]).slice(0, width);
}

/** The changes that add a block as new rows after `row`. An empty or repeated cell carries on the row above. */
export function pasting(block, columns, row, changes) {
  const { store } = changes;
  const above = store.above(row);
  const made = above?.blank ? changes.fill(above, {}) : [];
  const open = { [kindAbove(row.kind)]: made.at(-1)?.create ?? above };
  const lists = new Map();
  const add = (kind, fields) => {
    const { up } = KINDS[kind];
    const parent = up && (open[kindAbove(kind)] ?? add(kindAbove(kind), {}));
    const create = { kind, id: newId(), ...(up ? { text: "", [up]: parent.id } : { name: "" }), ...fields };
    const key = `${kind} ${parent?.id}`;
    lists.get(key)?.push(create) ?? lists.set(key, [create]);
    made.push({ create });
    if (KINDS[kind].below.length) LEVELS.slice(LEVELS.indexOf(kind)).forEach((below) => delete open[below]);
    return (open[kind] = create);
  };
  const last = {};
  for (const cells of block) {
    for (const kind of LEVELS) {
      const own = columns.map((column, i) => [column, cells[i]]).filter(([column, text]) => column.kind === kind && text);
      const said = JSON.stringify(own.map(([, text]) => text));
      if (!own.length || (open[kind] && said === last[kind])) continue;
      last[kind] = said;
      if (kind === "causes" && saysNoneCredible(own[0][1]) && made.some(({ create }) => create === open.deviations)) open.deviations.no_credible_cause = true;
      else add(kind, fieldsFrom(own, changes));
    }
  }
  for (const list of lists.values()) {
    const [{ kind }] = list;
    const siblings = store.children(kind, list[0][KINDS[kind].up]);
    const low = (kind === row.kind && row.position) || siblings.at(-1)?.position;
    between(low, siblings.find(({ position }) => position > low)?.position, list.length).forEach((position, i) => (list[i].position = position));
  }
  return made;
}

function fieldsFrom(cells, changes) {
  const fields = {};
  for (const [column, text] of cells) {
    if (column.field === "due" && !readDate(text)) fields.text = `${fields.text ?? ""} (due: ${text})`.trim();
    else Object.assign(fields, changes.read(column, text));
  }
  return fields;
}
