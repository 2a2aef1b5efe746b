// The top event's curve beside the editor.

import { withAndWithout } from "./curves.js";

const $ = (id) => document.getElementById(id);

function draw() {
  $("top-curve")?.replaceChildren(withAndWithout(JSON.parse($("fuzzy-top").textContent), undefined, { table: null }));
}

$("results").addEventListener("refreshed", draw);
draw();
