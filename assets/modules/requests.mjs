// Calls a callback by setting its store. Through Dash's hooks, it calls again if the server does not
// answer, and drops late answers. Dash gives up on a request that dies with its worker, and applies
// the answers of a callback with wildcard outputs in whatever order they come.
import { complain, setState } from "./notices.mjs";

// The ms before each new try. A request that carries a file is tried only twice more.
const WAITS = {
  again: [100, 300, 1000, 2000, 4000, 4000, 8000, 8000, 16000, 16000],
  wanted: [300, 2000],
  reread: [300, 2000],
};
const PATIENCE = 600; // ms before results that are out of date are dimmed
// An answer that breaks off half way reaches no hook, so a slice that takes this long has failed.
const LONGEST = 30_000; // ms
const main = document.getElementById("main");
const offline = document.getElementById("offline-box");
const failures = { again: 0, wanted: 0, reread: 0 };
const asked = {}; // by store: the data that it was given, and how to say that the call has ended
let dimming, watchdog;
const latest = new Map(); // the newest unanswered request of each callback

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

export const isChanging = () => dimming !== undefined;

// `show` is called once Dash has applied an answer about the view.
export const hooks = (show) => ({
  request_pre(payload) {
    latest.set(payload.output, payload);
    const [{ id }] = payload.inputs;
    const isChange = id === "url" && payload.changedPropIds.join() !== "again.data";
    if (isChange || id === "reread") setState("working");
    if (isChange) dimming ??= setTimeout(() => (main.dataset.stale = ""), PATIENCE);
    if (id !== "url") return;
    clearTimeout(watchdog);
    watchdog = setTimeout(onFailure, LONGEST, "again");
  },

  callback_resolved({ inputs, output, clientside_function }, result) {
    if (clientside_function) return;
    if (!result.error && latest.get(output) !== result.payload) return (result.data = {});
    if (!latest.has(output)) return; // a late failure
    if (!result.error) latest.delete(output);
    const store = inputs.find(({ id }) => id in WAITS)?.id;
    if (!store) return;
    if (store === "again") clearTimeout(watchdog);
    if (result.error) return onFailure(store, result.error.status);
    failures[store] = 0;
    asked[store]?.resolve(true);
    if (store !== "again") return;
    [offline.hidden, dimming] = [true, clearTimeout(dimming)];
    delete main.dataset.stale;
    queueMicrotask(show);
  },
});

// With no status, nothing answered. A 504 is not tried again: the server may still be at work.
function onFailure(store, status) {
  const wasCutOff = [undefined, 502, 503].includes(status);
  const wait = wasCutOff && WAITS[store][failures[store]++];
  if (store === "again" && (wasCutOff || status === 504)) offline.hidden = false;
  if (wait) return setTimeout(dash_clientside.set_props, wait, store, { data: asked[store]?.data });
  failures[store] = 0;
  asked[store]?.resolve(false);
  if (status === 413) complain("That is too large for this server. Try a smaller file.");
  else if (offline.hidden) complain("The server could not answer. Try again, or reload the page.");
}
