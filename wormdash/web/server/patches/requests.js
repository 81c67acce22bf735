// Wraps the requests that Dash sends for callbacks, to retry them and to drop stale answers.
// Dash gives up on a request that dies with its worker, and applies answers in any order.
(() => {
  const WAITS = [100, 300, 1000, 2000, 4000]; // ms
  const plainFetch = window.fetch;
  const latest = new Map(); // the newest request of each callback

  // Callbacks change nothing on the server, so one that dies with its worker is simply sent again.
  async function persist(url, options, isWanted) {
    for (let n = 0; isWanted(); n++) {
      try {
        const response = await plainFetch(url, options);
        await response.clone().arrayBuffer(); // an answer that breaks off fails here
        if (response.status < 502) {
          wormdash.offline(false);
          return response;
        }
      } catch {}
      wormdash.offline(true);
      await new Promise((resolve) => setTimeout(resolve, WAITS[n] ?? WAITS.at(-1)));
    }
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const outputs = options.body.slice(0, options.body.indexOf('"outputs"'));
    latest.set(outputs, options);
    // An answer is a patch to the page as it was when asked. Only the newest one fits.
    const isWanted = () => latest.get(outputs) === options || outputs.includes("download.data");
    const response = await persist(url, options, isWanted);
    if (!isWanted()) return new Response(null, { status: 204 });
    if (response.status === 413) {
      wormdash.complain("That is too large for this server. Try a smaller file.");
    } else if (!response.ok) {
      wormdash.complain("The server could not answer that. Reload the page to try again.");
    }
    return response;
  };
})();
