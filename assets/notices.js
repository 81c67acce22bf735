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
    for (const input of document.querySelectorAll(':is(input, textarea)[id*="field"]')) {
      const bad = fields.some((name) => input.id.includes(JSON.stringify(name)));
      input.ariaInvalid = bad ? "true" : null;
    }
  };
  wormdash.refuse = (what) =>
    wormdash.complain(
      `Correct the marked field first, or the ${what} would not be what the fields show.`,
      wormdash.badFields(),
    );
  wormdash.actions.dismiss = () => wormdash.complain("", wormdash.badFields());
  wormdash.offline = (is) => (box("offline-box").hidden = !is);

  // The page's state is on <main>, for the stylesheet and for tests.
  const setState = (state) => (box("main").dataset.state = state);

  function setCancelled(value) {
    [cancelled, spell] = [value, null];
    box("progress-box").querySelector("button").textContent = value ? "Resume" : "Cancel";
    setState(value ? "cancelled" : "working");
  }
  wormdash.started = () => setCancelled(false);
  wormdash.resume = () => cancelled && wormdash.actions.cancel();
  wormdash.actions.cancel = () => {
    setCancelled(!cancelled);
    if (!cancelled) wormdash.ask();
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

  // True once all is done. Until then it asks for the next slice.
  wormdash.showProgress = ({ done, total, problem }, link) => {
    if (problem) wormdash.complain(problem);
    box("progress-box").hidden = done >= total;
    if (done >= total) {
      box("main").dataset.link = link;
      setState("done");
      return true;
    }
    box("progress-box").querySelector("progress").value = done / total;
    box("progress-box").querySelector("span").textContent =
      `${Math.floor((100 * done) / total)}%` + (cancelled ? "" : timeLeft(done, total));
    if (!cancelled) {
      setState("working");
      wormdash.ask();
    }
    return false;
  };
})();
