// The form that gives a primary event its model.

import { get, workspace } from "../api.js";
import { fill, toast } from "../dom.js";
import { clearErrors } from "../forms.js";

const dialog = document.getElementById("event-model");
const form = dialog?.querySelector("form");

function showFields() {
  for (const field of form.querySelectorAll("[data-models]")) {
    field.hidden = field.querySelector("input").disabled = !field.dataset.models.split(" ").includes(form.elements.model.value);
  }
}
form?.elements.model.addEventListener("change", showFields);

export async function editModel(name) {
  const model = await get(`${workspace}event-model/`, { event: name }).catch((error) => toast(error.message, "danger"));
  if (!model) return;
  clearErrors(form);
  for (const field of form.querySelectorAll("[name]")) field.value = model[field.name] ?? "";
  fill(form.querySelector("h2"), `Event model of ${model.event}`);
  const shared = `The members of a common cause group are alike, so this applies to ${model.together.join(", ")}.`;
  fill(form.querySelector("[data-together]"), model.together.length > 1 ? shared : "A model of its own outranks the databank.");
  showFields();
  dialog.showModal();
}
