// The loop between the page and the server; see wormdash/web/callbacks/update.py.
(() => {
  const PATIENCE = 600; // ms before results that are out of date are dimmed
  const main = document.getElementById("main");
  const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
  const set = (id, props) => dash_clientside.set_props(id, props);

  let shown = {}; // the last good view
  let sent = {}; // checksums of the parts that this page has
  let given = {}; // each field's value in that view
  let held = {}; // what each field holds
  const changes = new Map(); // where the two differ, the latest last
  let [address, edited] = [null, false]; // what the server has yet to answer
  let [asked, digest, finished] = [0, null, false];
  let dimming;
  const waiters = new Set();

  wormdash.ask = async () => {
    finished = false;
    // A timer, since a delayed CSS transition would have the results repainted for every change.
    if (address !== null || edited) dimming ??= setTimeout(() => (main.dataset.stale = ""), PATIENCE);
    const changed = edited && address === null ? Object.fromEntries(changes) : null;
    const [number, known] = [++asked, digest];
    const body = JSON.stringify({ request: { shown, sent, address, changes: changed }, digest });
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    const response = await wormdash.send("view", () => fetch(`${wormdash.root}_view`, options));
    const answer = response?.ok && (await response.json());
    // An answer is a patch to the page as it was when asked. Only the newest one fits.
    if (!answer || number !== asked) return;
    if (known === digest) show(answer);
    else wormdash.ask();
  };

  wormdash.visit = (link, trail) => {
    if (trail) shown = { trail };
    address = link;
    changes.clear();
    wormdash.started();
    wormdash.ask();
  };

  function change(name, value) {
    changes.delete(name);
    if (!same(value, given[name])) changes.set(name, value);
    edited = true;
    wormdash.started();
  }

  Object.assign(dash_clientside.wormdash, {
    fields() {
      let any = false;
      for (const { id, value } of dash_clientside.callback_context.inputs_list[0]) {
        if (same(value, held[id.field])) continue;
        [held[id.field], any] = [value, true];
        change(id.field, value);
      }
      if (any) wormdash.ask();
    },

    onChange({ name, value }) {
      change(name, value);
      wormdash.ask();
    },

    onDigest(next) {
      dash_clientside.wormdash.digest(next);
      if (same(next, digest)) return;
      digest = next;
      if (shown.link && address === null) wormdash.ask();
    },
  });

  function show(answer) {
    sent = answer.sent;
    if (answer.shown) {
      for (const name of [...changes.keys()])
        if (!answer.problem.fields.includes(name)) changes.delete(name);
      [shown, address, edited] = [answer.shown, null, false];
      set("view", { data: shown });
    }
    if (!answer.progress) {
      held = {};
      wormdash.forgetResults();
    }
    wormdash.showResults(answer.figures, answer.scene);
    apply(answer);
    if (answer.shown) {
      wormdash.showAddress(shown);
      wormdash.complain(answer.problem.text, answer.problem.fields);
    }
    dimming = clearTimeout(dimming);
    delete main.dataset.stale;
    if (answer.progress) finished = wormdash.showProgress(answer.progress, shown.link);
    else {
      wormdash.ask();
      if (digest) set("digest", { data: { ...digest } }); // the new controls are filled from it
      setTimeout(wormdash.startPlotly); // once that request is on its way
    }
    for (const look of waiters) look();
  }

  function apply({ props, values, rebuilt }) {
    const updates = new Map(props.map(([id, own]) => [JSON.stringify(id), [id, own]]));
    given = {};
    for (const [id, value] of values) {
      const [name, key] = [id.field, JSON.stringify(id)];
      given[name] = value;
      if (rebuilt.includes(name)) changes.delete(name);
      else if (changes.has(name) || same(value, held[name])) continue;
      else updates.set(key, [id, { ...updates.get(key)?.[1], value }]);
      held[name] = value;
    }
    for (const [id, own] of updates.values()) set(id, own);
  }

  function until(holds) {
    return new Promise((resolve) => {
      const look = () => holds() && (waiters.delete(look), resolve());
      waiters.add(look);
      look();
    });
  }

  // Text reaches Dash a moment after its field is left, which may be by this very click.
  const untold = () =>
    [...document.querySelectorAll(':is(input, textarea)[id*=\'"kind":"plain"\']')].some((box) => {
      const value = held[JSON.parse(box.id).field];
      return typeof value === "string" && box.value !== value;
    });

  // Resolves once the view is what the fields show. It is false if one holds bad text.
  wormdash.caughtUp = async () => {
    for (let n = 0; n < 20 && untold(); n++) await new Promise((go) => setTimeout(go, 25));
    await until(() => address === null && !edited);
    return changes.size === 0;
  };
  wormdash.isCaughtUp = () => address === null && !edited && !changes.size && !untold();
  wormdash.isEditing = () => edited || untold();
  wormdash.finished = () => until(() => finished);
  wormdash.isFinished = () => finished;
  wormdash.badFields = () => [...changes.keys()];
  wormdash.actions.build = async () => {
    await wormdash.caughtUp();
    set("build", { data: performance.now() });
  };
})();
