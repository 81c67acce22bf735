// What dcc.Location leaves to do: replacing a history entry, and returning to a place on a page.
export const root = new URL(document.documentElement.dataset.root, location);

const tellDash = () => dispatchEvent(new PopStateEvent("popstate"));

// `link` is relative to the dashboard's root.
export function go(link) {
  const url = new URL(link, root);
  history.replaceState({ scroll: scrollY }, "");
  if (url.href !== location.href) history.pushState(null, "", url);
  tellDash();
}

// The page grows as its text and figures arrive, so Back keeps to its place for a while.
function returnTo(scroll) {
  const hold = new ResizeObserver(() => scrollTo(0, scroll));
  const release = () => hold.disconnect();
  hold.observe(document.body);
  setTimeout(release, scroll ? 4000 : 100);
  for (const type of ["wheel", "pointerdown", "keydown"])
    addEventListener(type, release, { once: true });
}

export function showAddress(view, before) {
  if (view.history === "replace") history.replaceState(history.state, "", new URL(view.link, root));
  if (view.history === "replace" && view.changed) tellDash();
  if (before && before.page !== view.page) returnTo(history.state?.scroll ?? 0);
  document.title = `${view.title} · wormdash`;
  for (const anchor of document.querySelectorAll("nav a")) {
    anchor.href = new URL(view.menu[anchor.dataset.page], root);
    anchor.ariaCurrent = anchor.dataset.page === view.page ? "page" : null;
  }
}
