// A menu option with a line under it that says what it is. *Stars* mark italics.
window.dashMantineFunctions = {
  optionWithSummary({ option, checked }) {
    const h = React.createElement;
    const parts = (option.summary ?? "")
      .split("*")
      .map((text, n) => h(n % 2 ? "i" : "span", { key: n }, text));
    return h(
      "div",
      { className: "option" },
      h("b", null, option.label, checked ? " ✓" : ""),
      h("small", null, parts),
    );
  },
};
