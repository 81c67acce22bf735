// A page's upload. It lives in this tab alone, and outlasts a visit to another page and a reload.
import { root } from "./address.mjs";
import { complain, setState, toast } from "./notices.mjs";
import { askAgain, request } from "./requests.mjs";
import { postTracks } from "./track_upload.mjs";

const MOST_KEPT = 4e6; // bytes; no browser's store takes more, and trying would stall the tab
const held = {}; // by page: the `upload`, and the `digest` that the server made of it
let page = null;
let [link, readAt] = [null, null]; // the view's link now, and when a reading was last asked for
let shown = {}; // the value that each control was last given

const key = (name) => `wormdash-upload:${root.pathname}${name}`;
const put = (store, data) => dash_clientside.set_props(store, { data });
const setReading = (is) => document.querySelector(".takes-file")?.classList.toggle("reading-file", is);
const forCallbacks = (upload) => (upload?.sizes ? null : upload); // tracks go by their own route
const waiting = ({ name }) => ({ page, name, waiting: true });

function remember() {
  const { upload } = held[page];
  try {
    sessionStorage.removeItem(key(page));
    if (upload && (!upload.data || upload.data.length > 1.4 * MOST_KEPT)) return false;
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

// True once the choices are enough to measure a file of tracks that was waiting for them.
const isPlaced = ({ needs = [], choices }) =>
  needs.some((names) => names.every((name) => choices[name]?.trim()));

export async function read() {
  const own = held[page];
  readAt = link;
  setReading(true);
  if (!own.upload?.sizes) return (await request("reread")) || setReading(false);
  setState("working");
  const digest = await postTracks(own, link);
  if (digest) put("digest", { ...digest, page: "behaviour", choices: own.upload.choices });
}

function send(upload) {
  if (held[page].upload?.sizes !== upload?.sizes) held[page].sending?.abort();
  held[page].upload = upload;
  complain("");
  put("upload", forCallbacks(upload));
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
    put("upload", forCallbacks(upload));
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
  // The view may have gone back to what it was while the file was being read for another.
  if (digest && hasUpload() && (isPlaced(digest) || (link !== readAt && isStale(digest)))) read();
  else askAgain();
}

const gzipped = (blob) =>
  new Response(blob.stream().pipeThrough(new CompressionStream("gzip"))).blob();
const asBase64 = (blob) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(";base64,")[1] ?? "");
    reader.readAsDataURL(blob);
  });

async function load(files, is_pasted = false) {
  const { most, mostPacked, refusal } = document.querySelector(".drop").dataset;
  if (!mostPacked) files = files.slice(0, 1);
  if (new Blob(files).size > Number(most)) return complain(refusal);
  const refuse = (why) => {
    setReading(false);
    complain(why);
  };
  setReading(true);
  const from = page;
  const parts = await Promise.all(files.map(gzipped)).catch(() => null);
  if (!parts) return refuse("The browser could not open that. Choose a file.");
  const packed = new Blob(parts);
  if (packed.size > Number(mostPacked ?? Infinity)) return refuse(refusal);
  const name = files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name;
  const data = mostPacked && packed.size > MOST_KEPT ? "" : await asBase64(packed);
  const sizes = mostPacked && files.map((file, n) => [file.name, parts[n].size]);
  if (page !== from) return;
  held[page].packed = packed;
  if (sizes) put("digest", waiting({ name }));
  if (!send({ name, data, sizes, is_pasted, choices: {} }))
    toast("This file is too large for the tab to keep through a reload.");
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
  if (files[0]) load([...files]);
  if (event.type === "change") event.target.value = ""; // so that the same file counts again
}
for (const type of ["change", "dragenter", "dragover", "drop"]) addEventListener(type, take, true);

export const readPasted = () =>
  load([new File([document.getElementById("pasted").value], "The pasted table")], true);
export const clearUpload = () => send(null);

// A choice that needs no new reading of the file. With no file, it is about the example.
export function pickResult({ dataset: { name, value } }) {
  const { upload, digest } = held[page];
  if (upload) upload.choices[name] = value;
  remember();
  setState("working");
  put("digest", { ...(digest ?? { page, example: true }), [name]: value });
}

// A choice that the digest can preview is only noted in it, and the file is not sent again.
function choose(name, value) {
  const { upload, digest } = held[page];
  const choices = { ...upload.choices, [name]: value };
  for (const other of digest?.controls?.[name]?.resets ?? []) delete choices[other];
  if (!digest?.previewed?.includes(name)) return send({ ...upload, choices });
  upload.choices = choices;
  remember();
  setState("working");
  put("digest", { ...digest, choices });
}

// A button or a menu whose value is some choices, as JSON.
export function answer({ value }) {
  const { upload } = held[page];
  send({ ...upload, choices: { ...upload.choices, ...JSON.parse(value) } });
}
addEventListener("change", ({ target }) => target.matches("select.role") && answer(target));

// Clicks on the picture of a file's tracks give the high spot and then the low one.
function chooseSpot({ clientX, clientY, target }) {
  const plot = target.closest('[data-figure="sketch"] .js-plotly-plot');
  if (!plot || !hasUpload()) return;
  const [{ xaxis, yaxis }, box] = [plot._fullLayout, plot.getBoundingClientRect()];
  const at = (axis, pixel) => Number(axis.p2d(pixel - axis._offset).toPrecision(5));
  const spot = `${at(xaxis, clientX - box.left)}, ${at(yaxis, clientY - box.top)}`;
  const { high, low } = held[page].upload.choices;
  if (high && !low) return choose("low", spot);
  forgetSpots(spot);
}
addEventListener("click", chooseSpot);

export function forgetSpots(high) {
  held[page].upload.choices = { ...held[page].upload.choices, low: null };
  choose("high", high);
}

// The id and the present value of each control of the upload.
const controls = () =>
  [...document.querySelectorAll('input[id*=\'"upload"\']')].flatMap((input) => {
    const id = input.id.endsWith("}") && JSON.parse(input.id);
    return id ? [[id, dash_component_api.getLayout(id).props.value ?? null]] : [];
  });
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

// True if a new digest is now on its way.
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
    shown[id.upload] = digest?.choices?.[id.upload] ?? value ?? null;
    if (options || !same(now, shown[id.upload]))
      dash_clientside.set_props(id, { value: shown[id.upload], ...(options && { data: options }) });
  }
}
