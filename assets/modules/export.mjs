// The Export menu. dcc.Download saves files; figures are rendered here, so that the server needs
// no browser.
import { complain, toast } from "./notices.mjs";
import { request } from "./requests.mjs";
import { allGood, finished, isFinished, resume } from "./view.mjs";

let lastExport = Promise.resolve();

export async function readyToExport() {
  const page = location.pathname;
  if (!(await allGood("export"))) return false;
  if (!isFinished()) {
    toast("The export will follow when the results are in.");
    resume();
    await finished();
  }
  return location.pathname === page;
}

// One at a time, since Dash would drop the answer to the earlier of two calls.
export async function exportFile({ dataset: { name } }) {
  if (await readyToExport()) lastExport = lastExport.then(() => request("wanted", name));
}

export function finishExport({ problem, figure, filename, format }) {
  if (problem) return complain(problem);
  const { width, height } = figure.layout;
  Plotly.downloadImage(figure, { filename, format, width, height, scale: format === "png" ? 2 : 1 });
}

export function showCode() {
  const card = document.getElementById("code");
  card.open = true;
  card.querySelector("button").focus();
  card.scrollIntoView({ block: "end" });
}

// The menu closes on a choice, on a click elsewhere, and on Escape.
for (const type of ["click", "keydown"]) {
  addEventListener(type, (event) => {
    const menu = document.querySelector(".menu[open]");
    if (
      !menu ||
      (type === "click" ? menu.firstChild.contains(event.target) : event.key !== "Escape")
    )
      return;
    if (menu.contains(document.activeElement)) menu.firstChild.focus();
    menu.open = false;
  });
}
