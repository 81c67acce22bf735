// A page's upload. It lives in this tab alone, and outlasts a visit to another page and a reload.
(() => {
  const MOST_KEPT = 6e6; // characters; no browser's store takes more, and trying would stall the tab
  const held = {}; // by page: the `upload`, and the `digest` that the server made of it
  let page = null;
  let [link, readAt] = [null, null]; // the view's link now, and when a reading was last asked for
  let shown = {}; // the value that each control was last given

  const key = (name) => `wormdash-upload:${wormdash.root}${name}`;
  const put = (store, data) => dash_clientside.set_props(store, { data });
  const waiting = ({ name }) => ({ page, name, waiting: true });

  function remember() {
    const { upload } = held[page];
    try {
      sessionStorage.removeItem(key(page));
      if (upload?.data.length > MOST_KEPT) return false;
      if (upload) sessionStorage.setItem(key(page), JSON.stringify(upload));
      return true;
    } catch {
      return false; // too large for the browser's store, or that is blocked
    }
  }

  function recall(name) {
    try {
      return JSON.parse(sessionStorage.getItem(key(name)));
    } catch {
      return null;
    }
  }

  // A digest may list the keys of the link that it depends on, with the values that they had.
  function isStale(digest) {
    const query = new URLSearchParams((link.split("?")[1] ?? "").replaceAll("+", "%2B"));
    const under = Object.entries(digest.under ?? {});
    return under.some(([name, value]) => (query.get(name) ?? "") !== value);
  }

  function read() {
    readAt = link;
    wormdash.started();
    document.querySelector(".takes-file")?.classList.add("reading-file");
    put("reread", performance.now());
  }

  function send(upload) {
    held[page].upload = upload;
    wormdash.complain("");
    put("upload", upload);
    read();
    return remember();
  }

  // Before the server is asked for a page, so that it never draws the example in a file's place.
  wormdash.uploadsAt = (name) => {
    if (name === page) return;
    page = name;
    const { upload, digest } = (held[page] ??= { upload: recall(page), digest: null });
    put("upload", upload);
    put("digest", digest ?? (upload && waiting(upload)));
  };
  wormdash.readIfDue = (view) => {
    wormdash.uploadsAt(view.page);
    link = view.link;
    const { upload, digest } = held[page];
    if (upload && (!digest || digest.waiting || isStale(digest))) read();
  };
  wormdash.hasUpload = () => Boolean(held[page]?.upload);

  dash_clientside.wormdash.digest = (digest) => {
    const own = held[digest?.page ?? page];
    if (own) own.digest = digest;
    if (digest && digest.page !== page) put("digest", held[page].digest); // a late answer
    if (!digest?.waiting) document.querySelector(".takes-file")?.classList.remove("reading-file");
    // The view went back to what it was while the file was being read for another.
    if (digest?.page === page && held[page].upload && link !== readAt && isStale(digest)) read();
  };

  async function load(blob, name, is_pasted = false) {
    const { most, mostPacked, refusal } = document.querySelector(".drop").dataset;
    if (blob.size > Number(most)) return wormdash.complain(refusal);
    document.querySelector(".takes-file").classList.add("reading-file");
    const [from, reader] = [page, new FileReader()];
    reader.onload = () => {
      const data = reader.result.split(";base64,")[1] ?? "";
      if (page === from && !send({ name, data, is_pasted, choices: {} }))
        wormdash.toast("This file is too large for the tab to keep through a reload.");
    };
    const refuse = (why) => {
      document.querySelector(".takes-file")?.classList.remove("reading-file");
      wormdash.complain(why);
    };
    try {
      const stream = blob.stream().pipeThrough(new CompressionStream("gzip"));
      const packed = await new Response(stream).blob();
      if (packed.size > Number(mostPacked ?? Infinity)) return refuse(refusal);
      reader.readAsDataURL(packed);
    } catch {
      refuse("The browser could not open that. Choose a file.");
    }
  }

  // Dash has no file input that can refuse a large file before reading it.
  new MutationObserver(() => {
    const zone = document.querySelector(".drop:not(:has(input))");
    if (!zone) return;
    const input = Object.assign(document.createElement("input"), { type: "file" });
    input.onchange = () => {
      const [file] = input.files;
      if (file) load(file, file.name);
      input.value = ""; // so that the same file, once corrected, counts as a change
    };
    zone.append(input);
  }).observe(document.body, { childList: true, subtree: true });

  // Anywhere on the page: a near miss would otherwise replace the dashboard with the file.
  for (const type of ["dragover", "drop"]) {
    addEventListener(type, (event) => {
      if (!document.querySelector(".drop") || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      const [file] = event.dataTransfer.files;
      if (type === "drop" && file) load(file, file.name);
    });
  }

  Object.assign(wormdash.actions, {
    "read-pasted": () =>
      load(new Blob([document.getElementById("pasted").value]), "The pasted table", true),
    "clear-upload": () => send(null),
    // A choice that needs no new reading of the file. With no file, it is about the example.
    pick: ({ dataset: { name, value } }) => {
      const { upload, digest } = held[page];
      if (upload) upload.choices[name] = value;
      remember();
      wormdash.started();
      put("digest", { ...(digest ?? { page, example: true }), [name]: value });
    },
  });

  function choose(name, value) {
    const { upload, digest } = held[page];
    const choices = { ...upload.choices, [name]: value };
    for (const other of digest?.controls?.[name]?.resets ?? []) delete choices[other];
    send({ ...upload, choices });
  }

  dash_clientside.wormdash.uploadControls = (values, digest) => {
    const {
      inputs_list: [inputs],
      triggered,
    } = dash_clientside.callback_context;
    const names = inputs.map(({ id }) => id.upload);
    const unchanged = values.map(() => dash_clientside.no_update);
    const fresh = values.every((value) => !value?.length); // the page has just been built
    const same = (n) => JSON.stringify(values[n] ?? null) === JSON.stringify(shown[names[n]]);
    const edited = fresh ? [] : [...names.keys()].filter((n) => !same(n));
    for (const n of edited) {
      shown[names[n]] = values[n] ?? null;
      if (held[page].upload) choose(names[n], values[n]);
    }
    // Dash may report an edit and a digest at once. That digest is out of date, and would undo it.
    const isNews = fresh || triggered.some(({ prop_id }) => prop_id === "digest.data");
    if (!isNews || (edited.length && held[page].upload)) return [unchanged, unchanged];
    const controls = names.map((name) => digest?.controls?.[name] ?? {});
    const given = inputs.map(({ id }, n) => controls[n].value ?? (id.many ? [] : null));
    shown = Object.fromEntries(names.map((name, n) => [name, given[n]]));
    return [given, controls.map(({ options }) => options ?? dash_clientside.no_update)];
  };
})();
