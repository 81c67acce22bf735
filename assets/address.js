// The address bar, the menu, history and Copy link. Links are relative to the page's <base>.
(() => {
  const SAME_GESTURE = 1000; // ms: slider nudges this close together make one history entry
  const root = new URL(document.baseURI);
  let current = null;
  let editedAt = 0;

  function here() {
    const path = location.pathname.slice(root.pathname.length);
    wormdash.uploadsAt(path.replace(/\/+$/, ""));
    // `at` makes the same link twice a change.
    return { link: `./${path}${location.search}`, at: performance.now() };
  }
  function arrive() {
    dash_clientside.set_props("builder", { opened: false }); // it belongs to the view just left
    dash_clientside.set_props("address", { data: here() });
  }

  wormdash.go = (link) => {
    const url = new URL(link, root);
    if (url.href !== location.href) history.pushState(null, "", url);
    arrive();
  };
  addEventListener("popstate", arrive);

  dash_clientside.wormdash.start = here;
  dash_clientside.wormdash.view = (view) => {
    const url = new URL(view.link, root);
    const nudge = view.cause.endsWith(".slider") && view.cause === current?.cause;
    if (view.cause === "address" || (nudge && performance.now() - editedAt < SAME_GESTURE)) {
      history.replaceState(null, "", url);
    } else if (view.cause !== "link" && url.href !== location.href) {
      history.pushState(null, "", url); // a bad link stays in the bar, to be corrected
    }
    if (current && current.page !== view.page) scrollTo(0, 0);
    [current, editedAt] = [view, performance.now()];

    document.title = `${view.title} · wormdash`;
    for (const anchor of document.querySelectorAll("nav a")) {
      anchor.href = view.menu[anchor.dataset.page];
      anchor.ariaCurrent = anchor.dataset.page === view.page ? "page" : null;
    }
    if (view.note) wormdash.toast(view.note);
    wormdash.started();
    wormdash.readIfDue(view);
    wormdash.follow(Number(url.searchParams.get("worm") ?? 1) - 1);
  };

  addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (button) return wormdash.actions[button.dataset.action](button);
    const anchor = event.target.closest("a[href]:not([download])");
    const plain = !(event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
    if (anchor && plain && current && anchor.href.startsWith(root.href)) {
      event.preventDefault();
      wormdash.go(anchor.href);
    }
  });

  // Browsers withhold the clipboard API on plain HTTP, but still copy a selection.
  async function copy(text, message) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      const focused = document.activeElement;
      const box = Object.assign(document.createElement("textarea"), { value: text });
      box.style.cssText = "position: fixed; top: 0; opacity: 0";
      document.body.append(box);
      box.select();
      const copied = document.execCommand("copy");
      box.remove();
      focused.focus();
      if (!copied) return prompt("Copy this:", text);
    }
    wormdash.toast(message);
  }

  Object.assign(wormdash.actions, {
    "copy-link": () =>
      copy(
        new URL(current?.link ?? location.href, root).href,
        wormdash.hasUpload()
          ? `Link copied. Your data are not in it. ${document.querySelector(".drop").dataset.instead}`
          : "Link copied",
      ),
    "copy-code": (button) => copy(button.previousElementSibling.textContent, "Code copied"),
    // On a phone the controls come after the results.
    jump() {
      const controls = document.querySelector(".controls");
      if (controls.getBoundingClientRect().top > innerHeight - 200) controls.scrollIntoView();
      else scrollTo(0, 0);
    },
    skip: () => document.getElementById("main").focus(),
  });
})();
