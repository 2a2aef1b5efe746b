// The fault tree of one of a model's events, with the study's analyses below it if the page has them.

import { Drawer } from "../analyses/drawer.js";
import { get } from "../api.js";
import { $ } from "../dom.js";
import { showComputing } from "../results.js";
import { TreeViewer, treeQuery } from "../tree/viewer.js";

const drawer = $("analyses") && new Drawer($("analyses"), { find: (name) => viewer.select(name), showTogether: (names) => viewer.showTogether(names), redraw: () => viewer.refresh() });
let top = new URLSearchParams(location.search).get("top");
const sought = new URLSearchParams(location.search).get("event");
let viewer;

const load = (view) => get(`${$("model").dataset.model}${$("tree").dataset.route}`, treeQuery({ name: top }, view));

function show(wanted) {
  const list = $("tops").querySelector("select");
  $("drawn").hidden = !list;
  if (drawer) $("analyses").hidden = !list;
  if (!list) return;
  list.value = wanted;
  if (list.selectedIndex < 0) list.selectedIndex = 0;
  const same = list.value === top;
  top = list.value;
  history.replaceState(null, "", `?${new URLSearchParams({ top })}`);
  if (!viewer) viewer = new TreeViewer($("tree"), { load });
  else if (same) viewer.refresh();
  else viewer.reset();
  drawer?.about(top);
}

$("tops").addEventListener("change", ({ target }) => show(target.value));
$("tops").addEventListener("refreshed", () => show(top));
showComputing($("computing"));
show(top);
if (sought) viewer?.select(sought);
