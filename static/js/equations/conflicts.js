// Two versions of one line, side by side, to choose from.

import { messages } from "../api.js";
import { el, fill } from "../dom.js";

export function showConflicts(element, sheet, choose) {
  const { rows } = sheet.lines;
  const troubled = rows.filter((line) => line.conflict || line.refused);
  const state = JSON.stringify(troubled.map((line) => [rows.indexOf(line), line.text, line.base, line.conflict]));
  if (state === element.dataset.state) return;
  element.dataset.state = state;
  fill(element, troubled.map((line) => (line.conflict ? conflict : refusal)(line, rows.indexOf(line) + 1, choose)));
}

function conflict(line, number, choose) {
  const { author = "Someone else", gone, revived } = line.conflict;
  const button = (choice, words) => el("button", { class: "button small", onclick: () => choose(line, choice) }, words);
  const version = (whose, text, action) => [
    el("span", { class: "muted" }, whose),
    text === null ? el("em", {}, "deleted") : el("code", {}, text),
    action,
  ];
  const title = `${author} ${gone ? "deleted" : "changed"} line ${number} while you ${revived ? "deleted" : "were editing"} it.`;
  return el(
    "div",
    { class: "conflict" },
    el("div", { class: "row" }, el("strong", { class: "grow" }, title), !gone && !revived && button("both", "Keep both")),
    version("Yours", revived ? null : line.text, button("mine", "Keep mine")),
    version("Theirs", gone ? null : line.base, button("theirs", "Take theirs")),
  );
}

function refusal(line, number) {
  return el("p", { class: "notice danger" }, `Line ${number} is not saved. ${messages(line.refused).join(" ")}`);
}
