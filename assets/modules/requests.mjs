// Calls a callback by setting its store, and calls again if the server does not answer. Dash itself
// gives up on a request that dies with its worker. `onRequest` and `onAnswer` are Dash's own hooks.
import { complain, setState } from "./notices.mjs";

// The ms before each new try. A request that carries a file is tried only twice more.
const WAITS = {
  again: [100, 300, 1000, 2000, 4000, 4000, 8000, 8000, 16000, 16000],
  wanted: [300, 2000],
  reread: [300, 2000],
};
const PATIENCE = 600; // ms before results that are out of date are dimmed
const main = document.getElementById("main");
const offline = document.getElementById("offline-box");
const failures = { again: 0, wanted: 0, reread: 0 };
const asked = {}; // by store: the data that it was given, and how to say that the call has ended
let dimming;

export function request(store, data = null) {
  dash_clientside.set_props(store, { data });
  return new Promise((resolve) => (asked[store] = { data, resolve }));
}

// The next slice of the view. A hidden figure will be as wide as what is shown around it.
export function askAgain() {
  const width = (box) => box.clientWidth || (box.parentElement ? width(box.parentElement) : 0);
  const boxes = [...document.querySelectorAll("[data-figure]")];
  request("again", { widths: Object.fromEntries(boxes.map((b) => [b.dataset.figure, width(b)])) });
}

export const isOffline = () => !offline.hidden;

export function onRequest({ inputs, changedPropIds }) {
  if (inputs[0].id === "reread") setState("working");
  if (inputs[0].id !== "url" || changedPropIds.join() === "again.data") return;
  setState("working");
  dimming ??= setTimeout(() => (main.dataset.stale = ""), PATIENCE);
}

export function onAnswer({ inputs }, { error }) {
  const store = inputs.find(({ id }) => id in WAITS)?.id;
  if (!store) return;
  // With no status, nothing answered. A 504 is not tried again: the server may still be at work.
  const wasCutOff = error && [undefined, 502, 503].includes(error.status);
  const wait = wasCutOff && WAITS[store][failures[store]++];
  if (store === "again") offline.hidden = !(wasCutOff || error?.status === 504);
  if (wait) return setTimeout(dash_clientside.set_props, wait, store, { data: asked[store]?.data });

  failures[store] = 0;
  asked[store]?.resolve(!error);
  if (store === "again" && !error) {
    dimming = clearTimeout(dimming);
    delete main.dataset.stale;
  } else if (error?.status === 413) {
    complain("That is too large for this server. Try a smaller file.");
  } else if (error && !isOffline()) {
    complain("The server could not answer that. Try again, or reload the page.");
  }
}
