// What menus show of an option, and how they are searched. *Stars* mark italics.
const h = (...parts) => React.createElement(...parts);
const line = (text) =>
  h("small", null, ...text.split("*").map((part, n) => (n % 2 ? h("i", null, part) : part)));

export const optionWithSummary = ({ option, checked }) =>
  h(
    "div",
    { className: "option" },
    h("b", null, option.label, checked ? " ✓" : ""),
    line(option.summary ?? ""),
    option.genes ? line(option.genes) : null,
  );

// A gene with two forms, such as egl-30, finds both, and so asks which is meant.
export function byNameOrGene({ options, search }) {
  const wanted = search.toLowerCase().replaceAll(" ", "");
  const finds = ({ label, genes = "" }) =>
    [label, ...genes.replace(/ \([^)]* match\)/g, "").split(/[*,; ]+/)]
      .map((name) => name.toLowerCase())
      .some((name) => name.includes(wanted) || (name && wanted.startsWith(name + "(l")));
  return options
    .map((group) => ({ ...group, items: group.items.filter(finds) }))
    .filter((group) => group.items.length);
}
