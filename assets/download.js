// Saves what the Export menu asks for. Figures are rendered here, so the server needs no browser.
wormdash.readyToExport = async () => {
  const page = location.pathname;
  if (!(await wormdash.caughtUp())) return wormdash.refuse("export");
  if (!wormdash.isFinished()) {
    wormdash.toast("The export will follow when the results are in.");
    wormdash.resume();
    await wormdash.finished();
  }
  return location.pathname === page;
};

wormdash.actions.export = async ({ dataset: { name } }) => {
  if (await wormdash.readyToExport())
    dash_clientside.set_props("wanted", { data: { name, at: performance.now() } });
};

wormdash.save = (blob, name) => {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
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
  wormdash.save(new Blob([file.text], { type: "application/octet-stream" }), file.name);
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
