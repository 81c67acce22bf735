// A page's upload. It lives in this tab's memory, and so outlasts a visit to another page.
(() => {
  let upload = null; // the file, and the user's choices about reading it
  let digest = null; // what the server made of it
  let shown = {}; // the value that each control was last given

  function send(next) {
    upload = next;
    wormdash.complain("");
    wormdash.started();
    document.querySelector(".data")?.classList.add("reading-file");
    dash_clientside.set_props("upload", { data: upload && { ...upload, at: performance.now() } });
  }

  function load(blob, name) {
    const { most, refusal } = document.querySelector(".drop").dataset;
    if (blob.size > Number(most)) return wormdash.complain(refusal);
    const reader = new FileReader();
    reader.onload = () => send({ name, choices: {}, data: reader.result.split(";base64,")[1] ?? "" });
    reader.onerror = () => wormdash.complain("The browser could not open that. Choose a file.");
    reader.readAsDataURL(blob);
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
    example: () => send({ name: "The simulated example", example: true, choices: {} }),
    "read-pasted": () =>
      load(new Blob([document.getElementById("pasted").value]), "The pasted table"),
    "clear-upload": () => send(null),
    "choose-strain": ({ dataset }) => {
      upload.choices.chosen = dataset.strain;
      wormdash.started();
      dash_clientside.set_props("digest", { data: { ...digest, chosen: dataset.strain } });
    },
  });

  function choose(name, value) {
    const choices = { ...upload.choices, [name]: value };
    for (const other of digest?.controls[name]?.resets ?? []) delete choices[other];
    send({ ...upload, choices });
  }

  dash_clientside.wormdash.uploadControls = (values, read) => {
    const {
      inputs_list: [inputs],
      triggered,
    } = dash_clientside.callback_context;
    const unchanged = values.map(() => dash_clientside.no_update);
    const fresh = values.every((value) => !value?.length); // the page has just been built
    if (!fresh && !triggered.some(({ prop_id }) => prop_id === "digest.data")) {
      inputs.forEach(({ id: { upload: name } }, n) => {
        if (JSON.stringify(values[n] ?? null) === JSON.stringify(shown[name])) return;
        shown[name] = values[n] ?? null;
        if (upload) choose(name, values[n]);
      });
      return [unchanged, unchanged];
    }
    digest = read;
    document.querySelector(".data")?.classList.remove("reading-file");
    const controls = inputs.map(({ id }) => digest?.controls[id.upload] ?? {});
    const given = inputs.map(({ id }, n) => controls[n].value ?? (id.many ? [] : null));
    shown = Object.fromEntries(inputs.map(({ id }, n) => [id.upload, given[n]]));
    return [given, controls.map(({ options }) => options ?? dash_clientside.no_update)];
  };
})();
