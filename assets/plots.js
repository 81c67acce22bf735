// Draws figures, and opens the assay behind a clicked bar or point. Plotly is called directly:
// dcc.Graph fetches it late and draws each figure several times, which slows every visit.
(() => {
  const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };
  const WIDE = { flex: "", height: "" }; // the stylesheet decides
  const latest = new Map(); // the page's figures by name, drawn once Plotly and a box are there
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
    const link = Object.assign(document.createElement("a"), {
      textContent: "Open on the Assay page",
    });
    const menus = points.menus.map(({ label, options }) => {
      const select = document.createElement("select");
      select.append(...options.map((text) => new Option(text)));
      const box = Object.assign(document.createElement("label"), { hidden: options.length < 2 });
      box.append(label, select);
      return { box, select };
    });
    picker.replaceChildren(...menus.map(({ box }) => box), link);
    picker.onchange = () => {
      link.href =
        points.links[menus.reduce((n, { select }) => n * select.length + select.selectedIndex, 0)];
    };
    picker.onchange();
  }

  const resizes = new ResizeObserver((entries) => {
    for (const { target: box } of entries) {
      const plot = box.firstChild;
      if (!box.isConnected) {
        resizes.unobserve(box);
        Plotly.purge(plot);
      } else if (
        box.clientWidth &&
        (box.clientWidth !== plot.layout.width || box.clientHeight !== plot.layout.height)
      ) {
        requestAnimationFrame(() => box.isConnected && draw(box, box.figure));
      }
    }
  });

  // A figure may bring a `narrow` one, of its own height, for boxes that it would not fit.
  function draw(box, figure) {
    const isNew = !box.firstChild;
    const plot = box.firstChild ?? box.appendChild(document.createElement("div"));
    const narrow = box.clientWidth && box.clientWidth < figure.narrow?.below && figure.narrow;
    let { data, layout } = narrow || figure;
    box.figure = figure;
    Object.assign(box.style, narrow ? { flex: "none", height: `${narrow.height}px` } : WIDE);
    // Plotly compares arrays by identity. Given the old ones, it does not repaint a plate's salt.
    const text = JSON.stringify(data);
    data = text === box.dataText ? plot.data : JSON.parse(text);
    box.dataText = text;
    const size = box.clientWidth && { width: box.clientWidth, height: box.clientHeight };
    const config = { ...CONFIG, staticPlot: layout.hovermode === false }; // which draws sooner
    Plotly.react(plot, data, { ...structuredClone(layout), ...size }, config).then(wormdash.redraw);
    if (isNew) {
      plot.on("plotly_click", open);
      resizes.observe(box);
    }
  }

  function scan() {
    for (const box of window.Plotly ? document.querySelectorAll("[data-figure]") : []) {
      const figure = latest.get(box.dataset.figure);
      if (figure && figure !== box.figure) draw(box, figure);
    }
    const picker = document.querySelector(".point-picker");
    if (picker && points && picker.points !== points) fillPicker(picker);
    // Dash has rebuilt something that the player writes into.
    if (document.querySelector(".playback:empty, .circuit.live .reading:empty")) wormdash.redraw();
  }
  new MutationObserver(scan).observe(document.body, { childList: true, subtree: true });

  // Plotly is preloaded, and started while the server computes the first view.
  wormdash.startPlotly = () => {
    wormdash.startPlotly = () => {};
    const src = document.getElementById("plotly-script").href;
    document.head.append(Object.assign(document.createElement("script"), { src, onload: scan }));
  };

  wormdash.forgetResults = () => {
    latest.clear();
    points = null;
    wormdash.load({ casts: {}, counts: {} });
  };
  wormdash.showResults = (figures, scene) => {
    for (const [name, figure] of Object.entries(figures)) latest.set(name, figure);
    ({ points = points } = scene);
    scan();
    wormdash.load(scene);
  };
})();
