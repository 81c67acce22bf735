// A page's upload. It lives in this tab alone, and outlasts a visit to another page and a reload.
import { root } from "./address.mjs";
import { complain, setState, toast } from "./notices.mjs";
import { askAgain, request } from "./requests.mjs";

const MOST_KEPT = 6e6; // characters; no browser's store takes more, and trying would stall the tab
const held = {}; // by page: the `upload`, and the `digest` that the server made of it
let page = null;
let [link, readAt] = [null, null]; // the view's link now, and when a reading was last asked for
let shown = {}; // the value that each control was last given

const key = (name) => `wormdash-upload:${root.pathname}${name}`;
const put = (store, data) => dash_clientside.set_props(store, { data });
const setReading = (is) => document.querySelector(".takes-file")?.classList.toggle("reading-file", is);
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
  setReading(true);
  request("reread").then((answered) => answered || setReading(false));
}

function send(upload) {
  held[page].upload = upload;
  complain("");
  put("upload", upload);
  read();
  return remember();
}

// A new page gets its own file before any results are asked for, so that the example is never
// drawn in a file's place.
export function readIfDue(view) {
  const { upload, digest } = (held[view.page] ??= { upload: recall(view.page), digest: null });
  const isNewPage = view.page !== page;
  [page, link] = [view.page, view.link];
  if (isNewPage) shown = {};
  if (isNewPage && Object.values(held).some((own) => own.upload || own.digest)) {
    put("upload", upload);
    put("digest", digest ?? (upload && waiting(upload)));
  }
  if (upload && (!digest || digest.waiting || isStale(digest))) read();
}
export const hasUpload = () => Boolean(held[page]?.upload);

export function takeDigest(digest) {
  const own = held[digest?.page ?? page];
  if (own) own.digest = digest;
  if (digest && digest.page !== page) return put("digest", held[page].digest); // a late answer
  if (takeEdits()) return; // this digest is out of date, and would undo them
  fillControls(digest);
  if (!digest?.waiting) setReading(false);
  // The view went back to what it was while the file was being read for another.
  if (digest && hasUpload() && link !== readAt && isStale(digest)) read();
  else askAgain();
}

async function load(blob, name, is_pasted = false) {
  const { most, mostPacked, refusal } = document.querySelector(".drop").dataset;
  if (blob.size > Number(most)) return complain(refusal);
  setReading(true);
  const [from, reader] = [page, new FileReader()];
  reader.onload = () => {
    const data = reader.result.split(";base64,")[1] ?? "";
    if (page === from && !send({ name, data, is_pasted, choices: {} }))
      toast("This file is too large for the tab to keep through a reload.");
  };
  const refuse = (why) => {
    setReading(false);
    complain(why);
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

// dcc.Upload would hold a whole file as text, and would pass over one that is too large without a
// word. So a file is taken on its way there, and compressed as a stream. It may be dropped anywhere
// on the page, since a near miss would otherwise replace the dashboard with the file.
function take(event) {
  const files = event.type === "change" ? event.target.files : event.dataTransfer.files;
  const isFile = event.type === "change" ? files : event.dataTransfer.types.includes("Files");
  if (!isFile || !document.querySelector(".drop")) return;
  event.preventDefault();
  event.stopPropagation();
  if (files[0]) load(files[0], files[0].name);
  if (event.type === "change") event.target.value = ""; // so that the same file counts again
}
for (const type of ["change", "dragenter", "dragover", "drop"]) addEventListener(type, take, true);

export const readPasted = () =>
  load(new Blob([document.getElementById("pasted").value]), "The pasted table", true);
export const clearUpload = () => send(null);

// A choice that needs no new reading of the file. With no file, it is about the example.
export function pickResult({ dataset: { name, value } }) {
  const { upload, digest } = held[page];
  if (upload) upload.choices[name] = value;
  remember();
  setState("working");
  put("digest", { ...(digest ?? { page, example: true }), [name]: value });
}

function choose(name, value) {
  const { upload, digest } = held[page];
  const choices = { ...upload.choices, [name]: value };
  for (const other of digest?.controls?.[name]?.resets ?? []) delete choices[other];
  send({ ...upload, choices });
}

// The id and the present value of each control of the upload.
const controls = () =>
  [...document.querySelectorAll('input[id*=\'"upload"\']')].flatMap((input) => {
    const id = input.id.endsWith("}") && JSON.parse(input.id);
    return id ? [[id, dash_component_api.getLayout(id).props.value ?? null]] : [];
  });
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

// True if the file is now being read again.
export function takeEdits() {
  const edits = controls().filter(([id, value]) => id.upload in shown && !same(value, shown[id.upload]));
  for (const [id, value] of edits) {
    shown[id.upload] = value;
    if (held[page].upload) choose(id.upload, value);
  }
  return edits.length > 0 && hasUpload();
}

function fillControls(digest) {
  for (const [id, now] of controls()) {
    const { value, options } = digest?.controls?.[id.upload] ?? {};
    shown[id.upload] = value ?? (id.many ? [] : null);
    if (options || !same(now, shown[id.upload]))
      dash_clientside.set_props(id, { value: shown[id.upload], ...(options && { data: options }) });
  }
}
