// Sends files of tracks to their own route, wormdash/web/callbacks/track_upload.py. While the
// server is busy it waits its turn without sending them, and it gives up after a few tries.
import { root } from "./address.mjs";
import { toast } from "./notices.mjs";

const ROUTE = new URL("_tracks", root);
const [MOST_SENDS, MOST_WAITS] = [4, 200]; // a wait is about 3 s
const BUSY = "The server is busy with other files of tracks.";
const RETRY = "To try again, press Measure.";
const REFUSALS = {
  413: "That is too large for this server. Try a smaller file.",
  503: BUSY,
  504: "The server took too long to read that. Try a smaller file, or the command line.",
};

// Gives the digest, with a `problem` if the server gave none, or nothing if a later call took over.
export async function postTracks(own, link) {
  own.sending?.abort();
  const { signal } = (own.sending = new AbortController());
  const { name, data, sizes, choices } = own.upload;
  own.packed ??= new Blob([Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0))]);
  const body = new Blob([JSON.stringify({ name, link, sizes, choices }), "\n", own.packed]);
  let problem = BUSY;
  for (let sends = 0, waits = 0; sends < MOST_SENDS && waits < MOST_WAITS; waits++) {
    try {
      if ((await (await fetch(ROUTE, { signal, cache: "no-store" })).text()) === "busy") {
        toast(`${BUSY} Yours will be sent when its turn comes.`);
      } else {
        const answer = await fetch(ROUTE, { method: "POST", body, signal });
        if (answer.ok) return await answer.json();
        problem = REFUSALS[answer.status] ?? "The server could not read that.";
        if (![502, 503].includes(answer.status)) break;
        sends++;
      }
    } catch {
      if (signal.aborted) return;
      [problem, sends] = ["The server does not answer.", sends + 1];
    }
    await new Promise((resolve) => setTimeout(resolve, 1000 + 4000 * Math.random()));
  }
  const unmeasured = { waiting: false, group: null, under: {}, needs: [], measured: choices };
  if (!signal.aborted) return { ...own.digest, ...unmeasured, name, problem: `${problem} ${RETRY}` };
}
