// The top event's curve beside the editor.

import { $ } from "../dom.js";
import { withAndWithout } from "./curves.js";

function draw() {
  $("top-curve")?.replaceChildren(withAndWithout(JSON.parse($("fuzzy-top").textContent), undefined, { table: null }));
}

$("results").addEventListener("refreshed", draw);
draw();
