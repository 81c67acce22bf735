// Messages that float over the page.
const box = (id) => document.getElementById(id);
let toastTimer;

export function toast(text) {
  box("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (box("toast").textContent = ""), 2000 + 70 * text.length);
}

export function complain(text) {
  box("problem-box").hidden = !text;
  box("problem-box").querySelector("p").textContent = text;
}
export const dismiss = () => complain("");

// The page's state is on <main>, for the stylesheet and for tests.
export const setState = (state) => (box("main").dataset.state = state);

// Browsers withhold the clipboard API on plain HTTP, but still copy a selection.
export async function copy(text, message) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    const focused = document.activeElement;
    const field = Object.assign(document.createElement("textarea"), { value: text });
    field.style.cssText = "position: fixed; top: 0; opacity: 0";
    document.body.append(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    focused.focus();
    if (!copied) return prompt("Copy this:", text);
  }
  toast(message);
}
