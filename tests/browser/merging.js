// Three editors type at random against a model of the server, over a network that delays and
// loses answers. Gives what each ends up with, and any typed word that went missing.
async (seed) => {
  const { Lines } = await import("/static/js/equations/lines.js");
  const { byPosition } = await import("/static/js/positions.js");
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const below = (n) => Math.floor(random() * n);
  Math.random = random;
  crypto.getRandomValues = (bytes) => bytes.map(() => below(256));

  const stored = new Map();
  const log = [];
  function write({ id, version, fields, base }) {
    const record = stored.get(id) ?? null;
    const moved = record && record.version !== version && record.text !== base.text;
    const clash = record ? moved && (!fields || ("text" in fields && fields.text !== record.text)) : version && fields;
    if (clash) return { status: "conflict", record };
    const after = fields && { ...record, ...fields, id };
    if (after && record && after.text === record.text && after.position === record.position) return { status: "saved", record };
    if (after) stored.set(id, Object.assign(after, { version: (record?.version ?? (log.some((change) => change.id === id) ? log.length : 0)) + 1 }));
    else stored.delete(id);
    if (record || after) log.push({ id, before: record, after });
    return { status: "saved", record: after };
  }

  const alive = new Set();
  let words = 0;
  const word = () => [...alive.add(`w${words++}`)].at(-1);
  const editors = [0, 1, 2].map(() => ({ lines: new Lines([]), seen: 0, flight: null }));
  const texts = ({ lines }) => lines.rows.map(({ text }) => text);
  const acts = {
    type(editor) {
      const rows = texts(editor);
      const i = below(rows.length);
      const how = below(5);
      if (how < 2) rows[i] += ` ${word()}`;
      else if (how === 2) rows.splice(below(rows.length + 1), 0, word());
      else if (how === 3) rows.splice(below(rows.length), 0, ...rows.splice(i, 1));
      else rows.splice(i, 1)[0].split(" ").forEach((gone) => alive.delete(gone));
      editor.lines.typed(rows.length ? rows : [""]);
      editor.lines.arrange();
    },
    send(editor) {
      if (editor.flight) return;
      const edits = editor.lines.outgoing(100);
      editor.flight = { edits, results: edits.map(write) };
    },
    answer(editor) {
      editor.flight?.results.forEach((result, i) => editor.lines.answered(editor.flight.edits[i], result));
      editor.flight = null;
      editor.lines.arrange();
    },
    poll(editor) {
      for (const { id, before, after } of log.slice(editor.seen)) {
        if (after) editor.lines.received(after, "someone");
        else editor.lines.deleted(id, before.version, "someone");
      }
      editor.seen = log.length;
      editor.lines.arrange();
    },
    lose(editor) {
      editor.flight = null;
    },
    reload(editor) {
      const drafts = JSON.parse(JSON.stringify(editor.lines.unsaved()));
      Object.assign(editor, { lines: new Lines([...stored.values()], drafts), seen: log.length, flight: null });
    },
    choose({ lines }) {
      for (const line of lines.rows.filter(({ conflict }) => conflict)) {
        lines.choose(line, line.conflict.gone ? "mine" : line.conflict.revived ? "theirs" : "both");
      }
    },
  };
  const deck = ["type", "type", "type", "send", "send", "answer", "answer", "poll", "lose", "reload", "choose"];
  for (let turn = 0; turn < 150; turn++) acts[deck[below(deck.length)]](editors[below(3)]);
  for (let round = 0; round < 8; round++) {
    for (const editor of editors) ["answer", "poll", "choose", "send"].forEach((act) => acts[act](editor));
  }

  const whole = (rows) => rows.join("\n").trimEnd();
  const server = whole([...stored.values()].sort(byPosition).map(({ text }) => text));
  const kept = new Set(server.split(/\s/));
  return { server, editors: editors.map((editor) => whole(texts(editor))), lost: [...alive].filter((w) => !kept.has(w)) };
}
