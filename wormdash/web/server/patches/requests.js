// Wraps the requests that Dash sends for callbacks, to retry them and to drop stale answers.
// Dash gives up on a request that dies with its worker, and applies answers in any order.
(() => {
  const WAITS = [100, 300, 1000, 2000, 4000, 8000]; // ms
  const plainFetch = window.fetch;
  const latest = new Map(); // the newest request of each callback

  // Callbacks change nothing on the server, so one that dies with its worker is simply sent again.
  async function persist(url, options) {
    for (const wait of WAITS) {
      try {
        const response = await plainFetch(url, options);
        await response.clone().arrayBuffer(); // an answer that breaks off fails here
        if (response.status < 502) return response;
      } catch {}
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
    wormdash.complain("The server does not answer. Check that it runs, then reload the page.");
    return plainFetch(url, options);
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const outputs = options.body.slice(0, options.body.indexOf('"outputs"'));
    if (outputs.includes("figures.data")) wormdash.startPlotly();
    latest.set(outputs, options);
    const response = await persist(url, options);
    // An answer is a patch to the page as it was when asked. Only the newest one fits.
    if (latest.get(outputs) !== options && !outputs.includes("download.data")) {
      return new Response(null, { status: 204 });
    }
    if (response.status === 413) {
      wormdash.complain("That is too large for this server. Try a smaller file.");
    } else if (!response.ok) {
      wormdash.complain("The server could not answer that. Reload the page to try again.");
    }
    return response;
  };
})();
