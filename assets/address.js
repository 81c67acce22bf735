// The address bar, the menu, history and Copy link. Links are relative to the dashboard's root.
(() => {
  const SAME_GESTURE = 1000; // ms: slider nudges this close together make one history entry
  const root = new URL(wormdash.root, location);
  let current = null;
  let editedAt = 0;
  const TRAIL = `wormdash-trail:${root.pathname}`;

  function arrive(trail) {
    const path = location.pathname.slice(root.pathname.length).replace(/\/+$/, "");
    history.replaceState(history.state, "", root + path + location.search); // so that ./ is the root
    wormdash.uploadsAt(path);
    if (current) dash_clientside.set_props("builder", { opened: false }); // it is the last view's
    wormdash.visit(`./${path}${location.search}`, trail);
  }

  wormdash.go = (link) => {
    const url = new URL(link, root);
    history.replaceState({ scroll: scrollY }, "");
    if (url.href !== location.href) history.pushState(null, "", url);
    arrive();
  };
  addEventListener("popstate", () => arrive());

  // An upload outlasts a reload, so the protocol of its page must too.
  dash_clientside.wormdash.start = () => {
    let trail = [];
    try {
      trail = JSON.parse(sessionStorage.getItem(TRAIL)).filter((link) =>
        sessionStorage.getItem(`wormdash-upload:${new URL(link, root).pathname}`),
      );
    } catch {} // there is none, or storage is blocked
    arrive(trail);
  };

  // The page grows as its text and figures arrive, so Back keeps to its place for a while.
  function returnTo(scroll) {
    const hold = new ResizeObserver(() => scrollTo(0, scroll));
    const release = () => hold.disconnect();
    hold.observe(document.body);
    setTimeout(release, scroll ? 4000 : 100);
    for (const type of ["wheel", "pointerdown", "keydown"])
      addEventListener(type, release, { once: true });
  }

  wormdash.showAddress = (view) => {
    const url = new URL(view.link, root);
    const nudge = view.cause.endsWith(".slider") && view.cause === current?.cause;
    if (view.cause === "address" || (nudge && performance.now() - editedAt < SAME_GESTURE)) {
      history.replaceState(history.state, "", url);
    } else if (view.cause !== "link" && url.href !== location.href) {
      history.pushState(null, "", url); // a bad link stays in the bar, to be corrected
    }
    if (current && current.page !== view.page) returnTo(history.state?.scroll ?? 0);
    try {
      sessionStorage.setItem(TRAIL, JSON.stringify(view.trail));
    } catch {}
    [current, editedAt] = [view, performance.now()];

    document.title = `${view.title} · wormdash`;
    for (const anchor of document.querySelectorAll("nav a")) {
      anchor.href = new URL(view.menu[anchor.dataset.page], root);
      anchor.ariaCurrent = anchor.dataset.page === view.page ? "page" : null;
    }
    if (view.note) wormdash.toast(view.note);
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
      // The menu's links carry the fields, so they wait for one that has just been typed in.
      if (!anchor.dataset.page || !wormdash.isEditing()) wormdash.go(anchor.href);
      else wormdash.caughtUp().then(() => wormdash.go(anchor.href));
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
    async "copy-link"() {
      if (!wormdash.isCaughtUp() && !(await wormdash.caughtUp())) return wormdash.refuse("link");
      const instead = wormdash.hasUpload() && document.querySelector(".drop").dataset.instead;
      const message = instead ? `Link copied. Your data are not in it. ${instead}` : "Link copied";
      copy(new URL(current?.link ?? location.href, root).href, message);
    },
    "copy-code": (button) => copy(button.previousElementSibling.textContent, "Code copied"),
    // On a phone the controls come after the results.
    "to-controls": () => document.querySelector(".controls").scrollIntoView(),
    "to-results": () => scrollTo(0, 0),
    skip: () => document.getElementById("main").focus(),
  });
})();
