// Makes the circuit diagram follow one worm, and says in words what it is doing.
(() => {
  const UNITS = { salt: "mM", gap: "µM", ca: "µM", dag: "µM", glu: "mM", v_aib: "mV" };
  const STEADY = 1e-5; // µM of calcium, too little to make a worm turn

  const write = (element, text) => {
    if (element.firstChild) element.firstChild.data = text;
    else element.textContent = text;
  };

  function reading(name, value) {
    const digits = { salt: 1, glu: 2, v_aib: 2 }[name];
    const text = digits ? value.toFixed(digits) : value.toFixed(Math.abs(value) < 1 ? 3 : 1);
    return `${text.replace(/^-(?=[0.]+$)/, "").replace("-", "−")} ${UNITS[name]}`;
  }

  // Where a level's bar starts and ends, from 0 to 1.
  function bar(name, value, { origin, min, max }) {
    if (name === "salt" || name === "glu") return [0, Math.max(0, value) / Math.max(max, 1.5)];
    // About the baseline or threshold in the middle. The root makes small swings visible.
    const part = (value - origin) / (Math.max(max - origin, origin - min) || 1);
    return [0.5, 0.5 + 0.5 * Math.sign(part) * Math.abs(part) ** 0.4].sort();
  }

  function story({ high, synapse, calcium, turning, trapped }) {
    if (trapped) return "The worm has reached the azide, and moves no more.";
    const memory = high
      ? "High DAG says “it was saltier before”"
      : "Low DAG says “it was less salty before”";
    const effect = synapse === "silent" ? "has no effect on" : synapse;
    const swing = calcium > 0 ? "up, as when salt falls" : "down, as when salt rises";
    const level = Math.abs(calcium) < STEADY ? "at rest" : swing;
    const outcome = turning
      ? "AIB is active, so the worm turns."
      : "AIB is quiet, so the worm runs on.";
    return `${memory}, and glutamate ${effect} AIB. Calcium is ${level}. ${outcome}`;
  }

  wormdash.circuitOverlay = (diagram, cast, worm) => (time) => {
    const n = cast.index(time); // a real sample: blending two could show a state that never was
    const value = (name) => cast.sample(name, worm, n);
    const show = (name, text, [from, to]) => {
      const node = diagram.querySelector(`.at-${name}`);
      write(node.querySelector(".reading"), text);
      const style = node.querySelector(".level div").style;
      Object.assign(style, { left: `${100 * from}%`, width: `${100 * (to - from)}%` });
    };
    for (const name in UNITS)
      show(name, reading(name, value(name)), bar(name, value(name), cast.signals[name]));

    const high = value("dag") >= cast.signals.dag.origin;
    const synapse = cast.synapse[high ? "high" : "low"];
    const turning = value("v_aib") > cast.signals.v_aib.origin;
    const trapped = Math.hypot(Math.abs(value("x")) - cast.spot, value("y")) < cast.trap + 0.002;
    const state = {
      high,
      synapse,
      calcium: value("ca"),
      turning,
      trapped: trapped && cast.trap > 0,
    };
    const move = state.trapped ? "trapped" : turning ? "turning" : "running";
    show("move", move, [0, Number(turning)]);
    Object.assign(diagram.dataset, { synapse, move });
    write(diagram.querySelector(".from-glu span"), synapse);
    write(document.querySelector(".story"), story(state));
  };
})();
