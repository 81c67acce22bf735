// Passes the requests that Dash sends for callbacks through assets/requests.js. Dash gives up on a
// request that dies with its worker, and applies answers in any order.
(() => {
  const plainFetch = window.fetch;
  let downloads = 0;

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    const outputs = options.body.slice(0, options.body.indexOf('"outputs"'));
    const kind = outputs.includes("download.data") ? ++downloads : outputs; // each one is wanted
    const response = await wormdash.send(kind, () => plainFetch(url, options));
    return response ?? new Response(null, { status: 204 });
  };
})();
