// One clock for every plate, trace and diagram on the page. It never talks to the server.
(() => {
  const CONTROLS = `
    <button class="button primary" data-action="play"></button>
    <input type="range" min="0" step="any" aria-label="Time">
    <span class="clock"></span>
    <select aria-label="Playback speed">
      ${[1, 5, 15, 30, 60, 180].map((speed) => `<option value="${speed}">${speed}×</option>`).join("")}
    </select>`;
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const CALM_FRAME = 1000; // ms: with reduced motion, playback is a slide show

  let [casts, colours, counts, painters] = [{}, [], {}, []];
  let [time, start, duration, speed, playing, selected] = [0, 0, 0, 30, false, 0];
  let named = null; // a file's tracks have names, and the choice among them stays out of the link
  let [stale, requested, lastFrame] = [false, false, 0];

  function request() {
    if (!requested) requestAnimationFrame(frame);
    requested = true;
  }

  function frame(now) {
    requested = false;
    if (stale) rebuild();
    const elapsed = Math.max(0, now - lastFrame);
    if (playing && (!calm.matches || elapsed >= CALM_FRAME)) {
      // A hidden tab gets no frames; do not leap ahead on its return.
      time = Math.min(duration, time + (speed * Math.min(elapsed, CALM_FRAME)) / 1000);
      lastFrame = now;
    }
    playing &&= time < duration && painters.length > 0;
    for (const paint of painters) paint(time);
    if (playing) request();
  }

  // A figure's box and axes, once Plotly has drawn something in it.
  function plotted(name) {
    const figure = document.querySelector(`[data-figure="${name}"]`);
    const layout = figure?.querySelector(".js-plotly-plot")?._fullLayout;
    return layout?.meta && layout.xaxis._length ? [figure, layout] : null;
  }

  function rebuild() {
    [stale, painters] = [false, []];
    for (const [name, cast] of Object.entries(casts)) {
      const own = cast.names ? named.worm : null;
      const worm = own ?? (cast.values.dag ? Math.min(selected, cast.worms - 1) : null);
      const [plate, traces] = [plotted(name), plotted("traces")];
      const diagram = document.querySelector(".circuit.live");
      if (plate) painters.push(wormdash.plateOverlay(...plate, cast, colours, worm));
      if (plate?.[1].meta.live) painters.push(wormdash.countsOverlay(plate[0], counts[name]));
      if (traces && cast.values.dag) painters.push(wormdash.traceOverlay(...traces, cast, worm));
      if (diagram && worm !== null) painters.push(wormdash.circuitOverlay(diagram, cast, worm));
      const note = document.querySelector(".below-zero");
      if (note && cast.values.glu)
        painters.push((now) => note.classList.toggle("due", cast.between("glu", worm, now) < 0));
    }
    const bar = document.querySelector(".playback");
    if (bar) painters.push(controls(bar));
    const picker = document.querySelector(".track-picker");
    if (picker && named) fillPicker(picker);
  }

  function fillPicker(picker) {
    const menu = picker.firstChild ?? picker.appendChild(document.createElement("select"));
    if (menu.names !== named.names)
      menu.replaceChildren(...named.names.map((name) => new Option(`Worm ${name}`)));
    Object.assign(menu, { names: named.names, ariaLabel: "Track", selectedIndex: named.worm });
    menu.onchange = () => wormdash.pick(menu.selectedIndex);
  }

  function controls(bar) {
    if (!bar.firstChild) bar.innerHTML = CONTROLS;
    const [button, slider, clock, menu] = bar.children;
    [slider.min, slider.max] = [start, duration];
    slider.oninput = () => {
      time = Number(slider.value);
      request();
    };
    menu.value = speed;
    menu.onchange = () => (speed = Number(menu.value));
    const seconds = (value) => value.toFixed(duration - start < 20 ? 1 : 0);
    const words = [button, clock].map((e) => e.firstChild ?? e.appendChild(new Text()));
    return () => {
      slider.value = time;
      slider.ariaValueText = `${seconds(time)} seconds`;
      words[0].data = playing ? "Pause" : "Play";
      words[1].data = `${seconds(time)} / ${seconds(duration)} s`;
    };
  }

  wormdash.redraw = () => {
    stale = true;
    request();
  };

  // New worms are shown finished, unless the clock is running.
  function recast(scene) {
    const packed = Object.entries(scene.casts);
    casts = Object.fromEntries(packed.map(([name, cast]) => [name, new wormdash.Cast(cast)]));
    const [first] = Object.values(casts);
    [start, duration] = [first?.start ?? 0, first?.duration ?? 0];
    time = playing ? start : duration;
    const followed = named?.names[named.worm];
    const names = first?.names;
    named = names && { names, worm: Math.max(0, names.indexOf(followed)) };
  }

  // `news` has the parts of the scene that changed.
  wormdash.load = (news) => {
    ({ colours = colours, counts = counts } = news);
    if (news.casts) recast(news);
    wormdash.redraw();
  };
  wormdash.playback = () => ({ casts, colours, counts, start, duration, speed, selected });

  wormdash.follow = (worm) => {
    if (worm !== selected) wormdash.redraw();
    selected = worm;
  };
  wormdash.pick = (worm) => {
    if (named) {
      named.worm = worm;
      return wormdash.redraw();
    }
    wormdash.follow(worm);
    dash_clientside.set_props({ field: "worm", kind: "choice" }, { value: String(worm + 1) });
  };

  wormdash.actions.play = () => {
    playing = !playing;
    if (playing && time >= duration) time = start;
    lastFrame = performance.now();
    request();
  };
})();
