// Light or dark, from the setting that Mantine keeps. A module would run after the first paint.
{
  let saved = null;
  try {
    saved = localStorage.getItem("mantine-color-scheme-value");
  } catch {} // storage can be blocked
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const isChosen = saved === "dark" || saved === "light";
  document.documentElement.dataset.mantineColorScheme = isChosen ? saved : system;
}
