// Shows the offending path of a finding on the model's diagram.

import { page } from "../systems/model_page.js";
import { markPaths } from "./paths.js";

const results = document.getElementById("results");

results.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-paths]");
  if (!button) return;
  const isShown = button.ariaPressed !== "true";
  for (const each of results.querySelectorAll("[data-paths]")) each.ariaPressed = String(isShown && each === button);
  const marks = JSON.parse(document.getElementById("marks").textContent);
  page.diagram.mark(markPaths(page.diagram, marks, isShown ? JSON.parse(button.dataset.paths) : []));
});
