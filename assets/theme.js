// Light or dark. This runs before the first paint, and shares its setting with Mantine.
(() => {
  const KEY = "mantine-color-scheme-value";
  const page = document.documentElement.dataset;
  let saved = null;
  try {
    saved = localStorage.getItem(KEY);
  } catch {} // storage can be blocked
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  page.mantineColorScheme = saved === "dark" || saved === "light" ? saved : system;

  // Each script adds its part to `wormdash`. A button's data-action names one of `actions`.
  window.wormdash = { actions: {}, root: page.root };
  window.dash_clientside = { ...window.dash_clientside, wormdash: {} };
  wormdash.actions.theme = () => {
    page.mantineColorScheme = page.mantineColorScheme === "dark" ? "light" : "dark";
    try {
      localStorage.setItem(KEY, page.mantineColorScheme);
    } catch {}
    wormdash.redraw();
  };
})();
