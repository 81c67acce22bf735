// Dash loads this module, and it imports the rest. It handles clicks on links and on buttons that
// have a data-action, and then starts Dash's renderer.
import { go, root } from "./modules/address.mjs";
import { exportFile, finishExport, showCode } from "./modules/export.mjs";
import * as menus from "./modules/menus.mjs";
import { cancelMovie, saveMovie } from "./modules/movie.mjs";
import { copy, dismiss } from "./modules/notices.mjs";
import { playOrPause, redraw } from "./modules/playback.mjs";
import { openPoint } from "./modules/plots.mjs";
import { askAgain, hooks } from "./modules/requests.mjs";
import * as upload from "./modules/upload.mjs";
import { allGood, cancelOrResume, caughtUp, show } from "./modules/view.mjs";

const ACTIONS = {
  export: exportFile,
  code: showCode,
  movie: saveMovie,
  "cancel-movie": cancelMovie,
  play: playOrPause,
  cancel: cancelOrResume,
  retry: askAgain,
  dismiss,
  "read-pasted": upload.readPasted,
  "clear-upload": upload.clearUpload,
  pick: upload.pickResult,
  answer: upload.answer,
  measure: upload.read,
  "place-again": () => upload.forgetSpots(null),
  "copy-code": (button) => copy(button.previousElementSibling.textContent, "Code copied"),
  "copy-text": (button) => copy(button.previousElementSibling.textContent, "Text copied"),
  "to-controls": () => document.querySelector(".controls").scrollIntoView(),
  "to-results": () => scrollTo(0, 0),
  skip: () => document.getElementById("main").focus(),
  build: () => caughtUp().then(() => dash_clientside.set_props("build", { data: Date.now() })),

  async "copy-link"() {
    const view = await allGood("link");
    const instead = upload.hasUpload() && document.querySelector(".drop").dataset.instead;
    const message = instead ? `Link copied. Your data are not in it. ${instead}` : "Link copied";
    if (view) copy(new URL(view.link, root).href, message);
  },

  theme() {
    const page = document.documentElement.dataset;
    page.mantineColorScheme = page.mantineColorScheme === "dark" ? "light" : "dark";
    redraw();
    try {
      localStorage.setItem("mantine-color-scheme-value", page.mantineColorScheme);
    } catch {} // storage can be blocked
  },
};

addEventListener("click", async (event) => {
  const button = event.target.closest("[data-action]");
  if (button) return ACTIONS[button.dataset.action](button);
  const anchor = event.target.closest("a[href]:not([download])");
  const plain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
  if (!anchor || !plain || !anchor.href.startsWith(root.href)) return;
  event.preventDefault();
  if ("page" in anchor.dataset) await caughtUp(); // the menu's links carry the fields
  go(anchor.href);
});

// Dash and Mantine look up by name the functions that Python refers to.
const { takeDigest, takeEdits } = upload;
dash_clientside.wormdash = { openPoint, finishExport, takeDigest, takeEdits };
window.dashMantineFunctions = { ...menus };
new DashRenderer(hooks(show));
