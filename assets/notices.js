// Messages, progress and cancel. Long work goes on only while this asks for the next slice.
(() => {
  const box = (id) => document.getElementById(id);
  let cancelled = false;
  let spell = null;
  let toastTimer;

  wormdash.toast = (text) => {
    box("toast").textContent = text;
    clearTimeout(toastTimer);
    toastTimer = setTimeout(() => (box("toast").textContent = ""), 2000 + 70 * text.length);
  };

  wormdash.complain = (text, fields = []) => {
    box("problem-box").hidden = !text;
    box("problem-box").querySelector("p").textContent = text ?? "";
    for (const input of document.querySelectorAll('input[id*="field"]')) {
      const bad = fields.some((name) => input.id.includes(JSON.stringify(name)));
      input.ariaInvalid = bad ? "true" : null;
    }
  };
  dash_clientside.wormdash.problem = (problem) => wormdash.complain(problem.text, problem.fields);
  wormdash.actions.dismiss = () => wormdash.complain("");

  // The page's state is on <main>, for the stylesheet and for tests.
  const setState = (state) => (box("main").dataset.state = state);
  const nextSlice = () => dash_clientside.set_props("tick", { data: performance.now() });

  function setCancelled(value) {
    [cancelled, spell] = [value, null];
    box("progress-box").querySelector("button").textContent = value ? "Resume" : "Cancel";
    setState(value ? "cancelled" : "working");
  }
  wormdash.started = () => setCancelled(false);
  wormdash.actions.cancel = () => {
    setCancelled(!cancelled);
    if (!cancelled) nextSlice();
  };

  // From the pace since this spell of work began. It is unknown for the first second.
  function timeLeft(done, total) {
    const now = performance.now();
    spell ??= { now, done };
    if (now - spell.now < 1000 || done <= spell.done) return "";
    const seconds = ((now - spell.now) / 1000 / (done - spell.done)) * (total - done);
    const [size, unit] = seconds < 90 ? [seconds, "s"] : [seconds / 60, "min"];
    return `, about ${Math.ceil(size)} ${unit} left`;
  }

  dash_clientside.wormdash.progress = ({ done, total, link, problem }) => {
    if (problem) wormdash.complain(problem);
    box("progress-box").hidden = done >= total;
    if (done >= total) {
      box("main").dataset.link = link;
      setState("done");
      return;
    }
    box("progress-box").querySelector("progress").value = done / total;
    box("progress-box").querySelector("span").textContent =
      `${Math.floor((100 * done) / total)}%` + (cancelled ? "" : timeLeft(done, total));
    if (!cancelled) {
      setState("working");
      setTimeout(nextSlice);
    }
  };
})();
