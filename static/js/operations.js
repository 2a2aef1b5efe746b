// Keeps the administrator's page of queues and workers up to date.

import { refresh } from "./regions.js";

const PAUSE_MS = 3000;

async function look() {
  // The button that opened a question must still be there when it is answered.
  if (!document.hidden && !document.querySelector("dialog[open]")) {
    document.getElementById("silent").hidden = (await refresh()) !== false;
  }
  setTimeout(look, PAUSE_MS);
}

setTimeout(look, PAUSE_MS);
