// The rows of the worksheet, set out in lines as a spreadsheet would have them.
//
// A line holds the row of each kind that covers it. A block is what is drawn in one piece: a
// node's banner, or a cause with all its lines. Where a row has none under it, a blank one stands.

import { byPosition } from "../positions.js";
import { KINDS } from "./columns.js";

export class Layout {
  lines = [];
  blocks = [];
  #first = new Map();

  /** `draft` is the one blank row that stands among real ones, while the cursor is in it. */
  constructor(store, draft) {
    const under = (kind, above) => {
      const rows = above?.blank ? [] : store.children(kind, above?.id);
      if (draft?.kind === kind && draft.above?.id === above?.id) return [...rows, Object.assign(draft, { above })].sort(byPosition);
      return rows.length ? rows : [{ kind, id: `${above?.id}/${kind}`, blank: true, above }];
    };
    under("nodes").forEach((node, n) => {
      this.#block(node, `${n + 1}`, [{ nodes: node }]);
      under("deviations", node).forEach((deviation, d) => {
        under("causes", deviation).forEach((cause, c, causes) => {
          const lines = [];
          for (const consequence of under("consequences", cause)) {
            const [safeguards, recommendations] = KINDS.consequences.below.map((kind) => under(kind, consequence));
            for (let i = 0; i < Math.max(safeguards.length, recommendations.length); i++) {
              lines.push({
                nodes: node,
                deviations: deviation,
                causes: cause,
                consequences: consequence,
                safeguards: safeguards[i] ?? safeguards.at(-1),
                recommendations: recommendations[i] ?? recommendations.at(-1),
              });
            }
          }
          Object.assign(this.#block(cause, `${n + 1}.${d + 1}`, lines), { opens: c === 0, closes: c === causes.length - 1 });
        });
      });
    });
  }

  #block(row, number, lines) {
    const block = { id: row.id, index: this.blocks.length, start: this.lines.length, number, lines };
    for (const line of lines) this.lines.push(Object.assign(line, { block }));
    this.blocks.push(block);
    return block;
  }

  /** The first line of a row, or -1. */
  lineOf({ kind, id }) {
    if (!this.#first.has(id)) this.#first.set(id, this.lines.findIndex((line) => line[kind]?.id === id));
    return this.#first.get(id);
  }

  /** The real rows of a kind, in order. */
  rows(kind) {
    return [...new Set(this.lines.map((line) => line[kind]))].filter((row) => row && !row.blank);
  }
}
