// Importing a worksheet. Each change of the file or of its mapping is previewed by the server.

import { call, workspace } from "../api.js";
import { count, el, fill } from "../dom.js";
import { problemList } from "../forms.js";

const form = document.getElementById("import");
const [outcome, sheets, account, confirm, standing] = ["outcome", "sheets", "account", "confirm", "standing"].map((id) =>
  document.getElementById(id),
);
const OUTCOMES = { imported: ["Imported", "ok"], heading: ["Heading", ""], skipped: ["Skipped", "warn"] };
let layouts = null;
let turn = 0;

function send(preview) {
  const data = new FormData(form);
  data.set("preview", preview);
  if (layouts) data.set("layouts", JSON.stringify(layouts));
  return call("POST", `${workspace}worksheet/import/`, data);
}

const refusal = (message, problems) => el("div", { class: "notice danger", role: "alert" }, message, problemList(problems));

async function preview() {
  const mine = ++turn;
  confirm.disabled = true;
  fill(standing, "Reading…");
  try {
    const answer = await send(true);
    if (mine === turn) show(answer);
  } catch (error) {
    if (error.status === undefined) throw error;
    if (mine !== turn) return;
    fill(outcome, refusal(error.message, error.data.problems));
    fill(account);
    fill(standing, "It cannot be imported like this.");
  }
}

function show(answer) {
  layouts = answer.layouts;
  const focused = document.activeElement.id;
  const refused = answer.errors.length > 0;
  const lines = (texts) => texts.map((text) => el("p", {}, text));
  fill(outcome, refused ? el("div", { class: "notice danger", role: "alert" }, lines(answer.errors)) : el("div", { class: "notice" }, lines(answer.summary)));
  fill(sheets, layouts.map((layout, i) => sheet(layout, i, answer.fields)));
  fill(account, !refused && [ranks(answer.ranks), notes(answer.notes), rows(answer.rows)]);
  fill(standing, refused ? answer.errors[0] : answer.summary[0]);
  confirm.disabled = refused;
  document.getElementById(focused)?.focus({ preventScroll: true });
}

function sheet(layout, index, fields) {
  const change = (apply) => (event) => {
    apply(event.target);
    preview();
  };
  const use = el("input", { id: `use-${index}`, type: "checkbox", checked: layout.use, onchange: change((box) => (layout.use = box.checked)) });
  const header = el("input", {
    id: `header-${index}`,
    size: 6,
    value: layout.header_rows.join(", "),
    onkeydown: (event) => event.key === "Enter" && (event.preventDefault(), event.target.blur()),
    // Without fields, the server maps the columns of the new header afresh.
    onchange: change(({ value }) => Object.assign(layout, { header_rows: (value.match(/\d+/g) ?? []).map(Number), fields: undefined })),
  });
  const choice = (column) => {
    const options = Object.entries({ "": "Keep under its own heading", ...fields });
    return el("select", {
      id: `field-${index}-${column}`,
      class: !layout.fields[column] && "kept",
      "aria-label": `Read the column ${layout.headings[column]} as`,
      onchange: change(({ value }) => layout.fields && (layout.fields[column] = value)),
    }, options.map(([value, label]) => el("option", { value, selected: value === layout.fields[column] }, label)));
  };
  const columns = () => table(["Column", "Read as", "First cell"], layout.headings.map((heading, c) => [heading, choice(c), layout.samples[c]]), "mapping");
  return el("section", { class: "card stack tight" },
    el("div", { class: "row" },
      el("label", { class: "check strong" }, use, layout.sheet ? `Sheet “${layout.sheet}”` : "The table"),
      el("span", { class: "muted grow" }, !layout.use && `Not imported. ${layout.reason}`),
      layout.use && el("label", { class: "check" }, "Header rows", header)),
    layout.use && columns());
}

function table(headings, body, kind) {
  const head = headings.map((heading, i) => el("th", { class: i === headings.length - 1 && "wide" }, heading));
  const lines = body.map((cells) => el("tr", {}, cells.map((cell) => el("td", {}, cell))));
  return el("table", { class: kind }, el("thead", {}, el("tr", {}, head)), el("tbody", {}, lines));
}

const part = (title, content) => [el("h2", {}, title), el("div", { class: "card flush scrolls", tabindex: 0 }, content)];

function ranks(found) {
  const meaning = (level) => level ?? el("span", { class: "risk-class misfit" }, "not in matrix: kept as written");
  const body = found.map((rank) => [rank.axis, rank.rank, rank.count, meaning(rank.level)]);
  return found.length > 0 && part("How its ranks read in this study's matrix", table(["Axis", "In the file", "Times", "Here"], body));
}

function notes(found) {
  const body = found.map((note) => [el("span", { class: `badge ${note.severity === "note" ? "" : "warn"}` }, note.severity), `${note.message} ${note.hint}`]);
  return found.length > 0 && part("Notes", table(["Kind", "Note"], body, "listed"));
}

/** Neighbouring rows with the same fate share a line, but a skipped row of a used sheet shows its text. */
function rows(all) {
  const unused = new Set(layouts.filter((layout) => !layout.use).map((layout) => layout.sheet));
  const runs = [];
  for (const row of all) {
    const text = row.outcome === "imported" || unused.has(row.sheet) ? "" : row.text;
    const run = runs.at(-1);
    const same = run && !text && !run.text && ["sheet", "outcome", "reason"].every((name) => run[name] === row[name]);
    if (same) run.last = row.row;
    else runs.push({ ...row, text });
  }
  const body = runs.map((run) => [
    el("span", { class: "nowrap" }, run.sheet),
    el("span", { class: "nowrap" }, run.last ? `${run.row} to ${run.last}` : String(run.row)),
    el("span", { class: `badge ${OUTCOMES[run.outcome][1]}` }, OUTCOMES[run.outcome][0]),
    [run.reason, run.text && el("div", { class: "hint" }, run.text)],
  ]);
  return all.length > 0 && part(`What becomes of its ${count(all.length, "row")}`, table(["Sheet", "Rows", "Outcome", "Why"], body, "listed"));
}

form.elements.file.addEventListener("change", () => {
  layouts = null;
  turn++;
  confirm.disabled = true;
  [outcome, sheets, account, standing].forEach((region) => fill(region));
  if (form.elements.file.files.length) preview();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  confirm.disabled = true;
  fill(standing, "Importing…");
  try {
    await send(false);
    sessionStorage.setItem(`imported ${workspace}`, "yes");
    location.assign(form.dataset.after);
  } catch (error) {
    if (error.status === undefined) throw error;
    fill(outcome, refusal(error.message, error.data.problems)).scrollIntoView({ block: "center" });
    fill(standing, "Nothing was imported.");
    confirm.disabled = false;
  }
});
