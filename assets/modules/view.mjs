// Follows the `view` store, which wormdash/web/callbacks/update.py fills. Long work goes on only
// while this asks for the next slice.
import { root, showAddress } from "./address.mjs";
import { complain, setState, toast } from "./notices.mjs";
import { load } from "./playback.mjs";
import { setPoints } from "./plots.mjs";
import { askAgain, isChanging } from "./requests.mjs";
import { readIfDue } from "./upload.mjs";

const progressBox = document.getElementById("progress-box");
const [bar, words, cancelButton] = progressBox.children;
let view = null;
let cancelled = false;
let spell = null; // when this spell of work began, and how much was done by then
const [awaitingView, awaitingResults] = [[], []];

export function show() {
  const stored = (id) => dash_component_api.getLayout(id).props.data;
  const before = view;
  view = stored("view");
  if (view.at !== before?.at) arrive(before);
  load(stored("browser"), Number(new URL(view.link, root).searchParams.get("worm") ?? 1) - 1);
  setPoints(stored("browser").points);
  if (view.progress) showProgress(view.progress);
  else setTimeout(askAgain); // once the new page's figures can be measured
  for (const resolve of awaitingView.splice(0)) resolve(view);
  if (isFinished()) for (const resolve of awaitingResults.splice(0)) resolve();
}

function arrive(before) {
  setCancelled(false);
  showAddress(view, before);
  complain(view.problem);
  for (const input of document.querySelectorAll(':is(input, textarea)[id*=\'"field"\']'))
    input.ariaInvalid = JSON.parse(input.id).field in view.refused ? "true" : null;
  if (view.note) toast(view.note);
  if (before && !view.changed) dash_clientside.set_props("builder", { opened: false });
  readIfDue(view);
}

function showProgress({ done, total, problem }) {
  if (problem) complain(problem);
  progressBox.hidden = done >= total;
  if (done >= total) {
    document.getElementById("main").dataset.link = view.link;
    return setState("done");
  }
  bar.value = done / total;
  words.textContent = `${Math.floor(100 * bar.value)}%${cancelled ? "" : timeLeft(done, total)}`;
  setState(cancelled ? "cancelled" : "working");
  if (!cancelled) askAgain();
}

// It is unknown for the first second.
function timeLeft(done, total) {
  const now = performance.now();
  spell ??= { now, done };
  if (now - spell.now < 1000 || done <= spell.done) return "";
  const seconds = ((now - spell.now) / 1000 / (done - spell.done)) * (total - done);
  const [size, unit] = seconds < 90 ? [seconds, "s"] : [seconds / 60, "min"];
  return `, about ${Math.ceil(size)} ${unit} left`;
}

function setCancelled(value) {
  [cancelled, spell] = [value, null];
  cancelButton.textContent = value ? "Resume" : "Cancel";
}

export function cancelOrResume() {
  setCancelled(!cancelled);
  setState(cancelled ? "cancelled" : "working");
  if (!cancelled) askAgain();
}
export const resume = () => cancelled && cancelOrResume();

export const isFinished = () => view.progress && view.progress.done >= view.progress.total;
export const finished = () => new Promise((resolve) => awaitingResults.push(resolve));

// A field may have been edited without Dash having heard of it yet.
let isTouched = false;
for (const type of ["input", "pointerdown", "keydown"])
  addEventListener(type, ({ target }) => (isTouched ||= !target.closest(".top, .menu")), true);

// Gives the view once it is what the fields show. Every call sends all of them.
export async function caughtUp() {
  if (view && !isTouched && !awaitingView.length && !isChanging()) return view;
  isTouched = false;
  askAgain();
  return new Promise((resolve) => awaitingView.push(resolve));
}

// The same, unless a field holds bad text.
export async function allGood(what) {
  if (!Object.keys((await caughtUp()).refused).length) return view;
  complain(`Correct the marked field first, or the ${what} would not be what the fields show.`);
}

// Some figures are drawn another way in a narrow window.
let [width, resizing] = [innerWidth, null];
addEventListener("resize", () => {
  if (innerWidth === width) return;
  width = innerWidth;
  clearTimeout(resizing);
  resizing = setTimeout(askAgain, 200);
});
