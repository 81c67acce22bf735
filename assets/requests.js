// Requests to the server. One that dies with its worker is sent again, and stale answers are dropped.
(() => {
  const WAITS = [100, 300, 1000, 2000, 4000]; // ms
  const latest = new Map(); // the newest request of each kind

  // No request changes anything on the server, so it is safe to repeat.
  async function persist(attempt, isWanted) {
    for (let n = 0; isWanted(); n++) {
      try {
        const response = await attempt();
        const body = await response.arrayBuffer(); // an answer that breaks off fails here
        if (response.status < 502) {
          wormdash.offline(false);
          return new Response(response.status === 204 ? null : body, response);
        }
      } catch {}
      wormdash.offline(true);
      await new Promise((resolve) => setTimeout(resolve, WAITS[n] ?? WAITS.at(-1)));
    }
  }

  // `attempt` calls fetch. The result is null if a later request of the same kind has been made.
  wormdash.send = async (kind, attempt) => {
    latest.set(kind, attempt);
    const isWanted = () => latest.get(kind) === attempt;
    const response = await persist(attempt, isWanted);
    if (!isWanted()) return null;
    if (response.status === 413) {
      wormdash.complain("That is too large for this server. Try a smaller file.");
    } else if (!response.ok) {
      wormdash.complain("The server could not answer that. Reload the page to try again.");
    }
    return response;
  };
})();
