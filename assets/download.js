// Saves what the Export menu asks for. Figures are rendered here, so the server needs no browser.
wormdash.actions.export = async ({ dataset: { name } }) => {
  if (!(await wormdash.caughtUp())) return wormdash.refuse("export");
  if (!wormdash.isFinished()) {
    const page = location.pathname;
    wormdash.toast("The export will follow when the results are in.");
    wormdash.resume();
    await wormdash.finished();
    if (location.pathname !== page) return;
  }
  dash_clientside.set_props("wanted", { data: { name, at: performance.now() } });
};

dash_clientside.wormdash.onDownload = (file) => {
  if (file.problem) return wormdash.complain(file.problem);
  if (file.figure) {
    const { width, height } = file.figure.layout;
    const scale = file.format === "png" ? 2 : 1;
    Plotly.downloadImage(file.figure, {
      filename: file.name,
      format: file.format,
      width,
      height,
      scale,
    });
    return;
  }
  const href = URL.createObjectURL(new Blob([file.text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
};

wormdash.actions.code = () => {
  const card = document.getElementById("code");
  card.open = true;
  card.querySelector("button").focus();
  card.scrollIntoView({ block: "end" });
};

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
