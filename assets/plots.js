// Finds plots as Dash draws them, and opens the assay behind a clicked bar or point.
(() => {
  const known = new WeakSet();
  let points = null; // a sweep's menus, and the link of each of its points

  function open({ points: [point] }) {
    const grid = point.data.meta; // a heat map's place in the list of points
    const [row, column] = grid ? point.pointNumber : [];
    const link = grid ? points?.links[grid.first + column * grid.column + row] : point.customdata;
    if (typeof link === "string" && link.startsWith("./")) wormdash.go(link);
  }

  // The keyboard's way to a point: a menu for each axis, and a link.
  function fillPicker(picker) {
    picker.points = points;
    const link = Object.assign(document.createElement("a"), { textContent: "Open on the Assay page" });
    const menus = points.menus.map(({ label, options }) => {
      const select = document.createElement("select");
      select.append(...options.map((text) => new Option(text)));
      const box = Object.assign(document.createElement("label"), { hidden: options.length < 2 });
      box.append(label, select);
      return { box, select };
    });
    picker.replaceChildren(...menus.map(({ box }) => box), link);
    picker.onchange = () => {
      link.href = points.links[menus.reduce((n, { select }) => n * select.length + select.selectedIndex, 0)];
    };
    picker.onchange();
  }

  function scan() {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) {
      if (known.has(plot) || !plot.on) continue;
      known.add(plot);
      plot.on("plotly_click", open);
      plot.on("plotly_afterplot", () => wormdash.redraw());
      wormdash.redraw();
    }
    const picker = document.querySelector(".point-picker");
    if (picker && points && picker.points !== points) fillPicker(picker);
    // Dash has rebuilt something that the player writes into.
    if (document.querySelector(".playback:empty, .circuit.live .reading:empty")) wormdash.redraw();
  }
  new MutationObserver(scan).observe(document.body, { childList: true, subtree: true });

  dash_clientside.wormdash.scene = (scene) => {
    points = scene.points;
    scan();
    wormdash.load(scene);
  };
})();
