"""Drive an installed Firefox over WebDriver BiDi, the W3C protocol that it speaks itself.

Playwright needs its own build of Firefox, or commands that the ESR does not have yet.
"""

import contextlib
import itertools
import json
import re
import shutil

from websockets.sync.client import connect

from tests.support.processes import Process, program, wait_for

ENTER = "\ue007"  # WebDriver's code for the key

# No updates, telemetry or background requests. With no DNS, any that is left goes nowhere.
PREFERENCES = {
    "app.normandy.enabled": False,
    "app.update.disabledForTesting": True,
    "browser.newtabpage.enabled": False,
    "browser.region.network.url": "",
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.enabled": False,
}
# Firefox shows these in its console, but does not report them as console entries.
_REPORT_BLOCKED = """() => addEventListener("securitypolicyviolation",
    event => console.error(`${event.violatedDirective} blocked ${event.blockedURI}`))"""
_SETTLED = """text => {
    const {state, link} = document.getElementById("main")?.dataset ?? {};
    return state === "done" && link.includes(text)
        && !document.querySelector("[data-dash-is-loading=true]")
        && [...document.querySelectorAll(".figure")].every(
            f => f.querySelector(".js-plotly-plot")?._fullData?.length);
}"""
# The middle of the first control of that kind whose name starts so, once nothing covers it.
_MIDDLE = """(selector, name) => {
    const names = e => [e.ariaLabel, e.innerText, ...[...e.labels ?? []].map(l => l.innerText)];
    const found = [...document.querySelectorAll(selector)].find(e => !e.disabled
        && e.checkVisibility() && names(e).some(text => text?.trim().startsWith(name)));
    if (!found) return null;
    found.scrollIntoView({block: "nearest", behavior: "instant"});
    const box = found.getBoundingClientRect();
    const x = Math.round(box.x + box.width / 2), y = Math.round(box.y + box.height / 2);
    return found.contains(document.elementFromPoint(x, y)) ? {x, y} : null;
}"""


@contextlib.contextmanager
def firefox(folder):
    """A tab of a headless Firefox, whose profile and log are in `folder`."""
    path = shutil.which("firefox") or program("firefox-esr")
    profile = folder / "profile"
    profile.mkdir()
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [path, "--headless", "--no-remote", "--profile", profile]
    command += ["--remote-debugging-port", 0, "about:blank"]
    quiet = {"MOZ_CRASHREPORTER_DISABLE": 1, "MOZ_REMOTE_SETTINGS_DEVTOOLS": 1}
    with Process(command, folder, HOME=folder, **quiet) as process:
        address = process.wait_for(lambda: re.search(r"listening on (ws://\S+)\s", process.log))[1]
        with connect(f"{address}/session", proxy=None, max_size=None, ping_interval=None) as socket:
            yield Tab(socket)


class Tab:
    """Real clicks and keys on controls found by their labels. It notes what goes wrong."""

    def __init__(self, socket):
        self._socket, self._ids = socket, itertools.count(1)
        self.faults, self.requests = [], []
        self._send("session.new", capabilities={})
        self._tab = {"context": self._send("browsingContext.create", type="tab")["context"]}
        events = ["log.entryAdded", "network.responseStarted", "network.beforeRequestSent"]
        self._send("session.subscribe", events=events, contexts=[self._tab["context"]])
        self._send("script.addPreloadScript", functionDeclaration=_REPORT_BLOCKED)
        size = {"width": 1440, "height": 900}
        self._send("browsingContext.setViewport", **self._tab, viewport=size)

    def _send(self, method, **parameters):
        number = next(self._ids)
        self._socket.send(json.dumps({"id": number, "method": method, "params": parameters}))
        while (message := json.loads(self._socket.recv(120))).get("id") != number:
            self._note(message["method"], message["params"])
        assert message["type"] == "success", message
        return message["result"]

    def _note(self, event, about):
        if event == "log.entryAdded" and about["level"] == "error":
            self.faults.append(about["text"])
        elif event == "network.beforeRequestSent":
            self.requests.append(about["request"]["url"])
        elif event == "network.responseStarted" and about["response"]["status"] >= 400:
            self.faults.append(f"{about['response']['status']} for {about['request']['url']}")

    def evaluate(self, function, *arguments):
        code = f"JSON.stringify(({function})(...{json.dumps(arguments)}) ?? null)"
        answer = self._send("script.evaluate", expression=code, target=self._tab, awaitPromise=True)
        assert answer["type"] == "success", answer["exceptionDetails"]["text"]
        return json.loads(answer["result"]["value"])

    def wait_for(self, function, *arguments):
        def check():
            assert self.faults == []
            return self.evaluate(function, *arguments)

        return wait_for(check)

    def text(self, selector):
        return self.wait_for("selector => document.querySelector(selector)?.innerText", selector)

    def open(self, url):
        self._send("browsingContext.navigate", **self._tab, url=url, wait="complete")
        self.settle()

    def reload(self):
        self._send("browsingContext.reload", **self._tab, wait="complete")
        self.settle()

    def settle(self, containing=""):
        """Wait until the view, whose link must contain that text, is computed and drawn."""
        self.wait_for(_SETTLED, containing)

    def click(self, name, selector="button"):
        move = {"type": "pointerMove", **self.wait_for(_MIDDLE, selector, name)}
        press = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._act("pointer", [move, *press])

    def type(self, label, text):
        self.click(label, "input")
        self.evaluate("() => document.activeElement.select()")
        strokes = itertools.product(text + ENTER, ("keyDown", "keyUp"))
        self._act("key", [{"type": kind, "value": key} for key, kind in strokes])

    def choose(self, label, option):
        self.click(label, "input")
        self.click(option, "[role=option]")

    def _act(self, device, actions):
        source = {"type": device, "id": device, "actions": actions}
        self._send("input.performActions", **self._tab, actions=[source])
