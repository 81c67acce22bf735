// The loop between the page and the server's one callback; see wormdash/web/callbacks/update.py.
(() => {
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
  const waiters = new Set();

  function request() {
    finished = false;
    if (address !== null || edited) main.dataset.stale = "";
    const changed = edited && address === null ? Object.fromEntries(changes) : null;
    return { number: ++asked, shown, sent, address, changes: changed };
  }
  wormdash.ask = () => set("request", { data: request() });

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
      return any ? request() : dash_clientside.no_update;
    },

    onChange({ name, value }) {
      change(name, value);
      wormdash.ask();
    },

    onDigest(next) {
      dash_clientside.wormdash.digest(next);
      const differs = !same(next, digest);
      digest = next;
      if (differs && shown.link && address === null) wormdash.ask();
    },

    onAnswer(answer) {
      if (answer.number !== asked) return; // it is a patch to a page that has moved on
      sent = answer.sent;
      if (answer.shown) {
        for (const name of [...changes.keys()])
          if (!answer.problem.fields.includes(name)) changes.delete(name);
        [shown, address, edited] = [answer.shown, null, false];
        set("view", { data: shown });
      }
      if (!answer.progress) {
        held = {};
        wormdash.forgetFigures();
      }
      wormdash.showResults(answer.figures, answer.scene);
      apply(answer);
      if (answer.shown) {
        wormdash.showAddress(shown);
        wormdash.complain(answer.problem.text, answer.problem.fields);
      }
      delete main.dataset.stale;
      if (answer.progress) finished = wormdash.showProgress(answer.progress, shown.link);
      else {
        wormdash.ask();
        if (digest) set("digest", { data: { ...digest } }); // the new controls are filled from it
        setTimeout(wormdash.startPlotly); // once that request is on its way
      }
      for (const look of waiters) look();
    },
  });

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
  wormdash.finished = () => until(() => finished);
  wormdash.isFinished = () => finished;
  wormdash.badFields = () => [...changes.keys()];
  wormdash.actions.build = async () => {
    await wormdash.caughtUp();
    set("build", { data: performance.now() });
  };
})();
