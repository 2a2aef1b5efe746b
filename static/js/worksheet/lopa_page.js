// The LOPA's dialogs: a value has one source, and only that source's field is shown and kept.

import { get, workspace } from "../api.js";
import { el, fill } from "../dom.js";

const fieldsOf = (select) => [...select.options].map(({ value }) => select.form.elements[value]);

function show(select) {
  for (const field of fieldsOf(select)) field.closest(".field").hidden = field.name !== select.value;
}

for (const select of document.querySelectorAll("[data-source]")) {
  select.addEventListener("change", () => show(select));
  select.closest("dialog").addEventListener("opened", () => {
    select.selectedIndex = Math.max(0, fieldsOf(select).findIndex((field) => field.value));
    show(select);
  });
  select.form.addEventListener("submit", () => {
    for (const field of fieldsOf(select)) if (field.name !== select.value) field.value = "";
  });
}

const event = document.querySelector("#layer [name=event]");

async function suggest() {
  const text = event.value;
  const found = await get(`${workspace}events/`, { text }).catch(() => null);
  if (found && text === event.value) fill(event.list, found.events.map(({ name, words }) => el("option", { value: name }, words)));
}
event.addEventListener("focus", suggest);
event.addEventListener("input", suggest);
