"""A browser without the browser: it sends the callback requests that the page would."""

import base64
import gzip
import json


class Visitor:
    """`session` is a Flask test client or a requests.Session; `root` ends with a slash."""

    def __init__(self, session, root="/"):
        self._session, self._root = session, root
        callbacks = json.loads(session.get(f"{root}_dash-dependencies").text)
        self.callbacks = [each for each in callbacks if not each.get("clientside_function")]
        self.held = {}  # each property's value, by (id as text, property)
        self.answer, self._sent, self._figures, self._refused = {}, {}, {}, {}

    def get(self, id_, name="data"):
        return self.held.get((_text(id_), name))

    def put(self, id_, name, value):
        self.held[_text(id_), name] = value

    def arrive(self, link):
        """Open a link in a new tab, and get the layout. Nothing is computed yet."""
        self.held, self._sent, self._figures, self._refused = {}, {}, {}, {}
        self._scene = {}
        self.follow(link)

    def follow(self, link):
        self._refused = {}
        self._ask(address=f"./{link}")

    def next_slice(self):
        """Ask for a slice of the work. True once it is all done."""
        self._ask()
        return self.get("progress")["done"] >= self.get("progress")["total"]

    def view(self, link):
        """Open a link and wait for its end. Gives the figures by name, and the scene."""
        self.arrive(link)
        while not self.next_slice():
            pass
        assert not self.problem, self.problem
        return self.drawn

    @property
    def drawn(self):
        return self._figures | {"scene": self._scene}

    @property
    def problem(self):
        return (self.get("problem") or {}).get("text") or (self.get("progress") or {}).get(
            "problem"
        )

    def type(self, field, value):
        changes = {name: text for name, text in self._refused.items() if name != field}
        changes[field] = value
        self._ask(changes=changes)
        self._refused = {name: changes[name] for name in self.get("problem")["fields"]}

    def export(self, name):
        self.put("wanted", "data", {"name": name})
        self.call("download.data", "wanted.data")
        return self.get("download")

    def upload(self, name, content, **choices):
        data = base64.b64encode(gzip.compress(content)).decode()
        self.put("upload", "data", {"name": name, "data": data, "choices": choices})
        self.call("digest.data", "reread.data")

    def _ask(self, **news):
        """What assets/view.js does."""
        response = self.post_view({"shown": self.get("view") or {}, "sent": self._sent, **news})
        assert response.status_code == 200, (response.status_code, response.text[:200])
        answer = self.answer = json.loads(response.text)
        self._sent = answer["sent"]
        self._figures = (self._figures if answer["progress"] else {}) | answer["figures"]
        self._scene = (self._scene if answer["progress"] else {}) | answer["scene"]
        for store, key in (("view", "shown"), ("problem", "problem"), ("progress", "progress")):
            if answer[key] is not None:
                self.put(store, "data", answer[key])
        for id_, props in answer["props"]:
            self._mount({"props": props | {"id": id_}})

    def call(self, output, changed):
        """Run the callback that has `output`, as if the property `changed` had just been set."""
        callback = next(each for each in self.callbacks if output in each["output"])
        response = self.post(self.body(callback, changed))
        assert response.status_code in (200, 204), (response.status_code, response.text[:200])
        for id_, properties in json.loads(response.text or "{}").get("response", {}).items():
            self._mount({"props": properties | {"id": id_}})

    def post_view(self, request):
        body = {"request": request, "digest": self.get("digest")}
        return self._session.post(f"{self._root}_view", json=body)

    def post(self, body):
        return self._session.post(f"{self._root}_dash-update-component", json=body)

    def body(self, callback, changed):
        names = callback["output"].removeprefix("..").removesuffix("..").split("...")
        outputs = [self._slot(*name.rsplit(".", 1), valued=False) for name in names]
        return {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [self._slot(each["id"], each["property"]) for each in callback["inputs"]],
            "state": [self._slot(each["id"], each["property"]) for each in callback["state"]],
            "changedPropIds": [changed],
        }

    @staticmethod
    def name_of(slot):
        return f"{_text(slot['id'])}.{slot['property']}"

    def _slot(self, pattern, name, valued=True):
        def one(id_):
            return {"id": id_, "property": name} | (
                {"value": self.get(id_, name)} if valued else {}
            )

        return [] if pattern.startswith("{") else one(pattern)

    def _mount(self, node):
        if isinstance(node, list):
            for child in node:
                self._mount(child)
        elif isinstance(node, dict) and "props" in node:
            props = node["props"]
            if "id" in props:
                self.held |= {(_text(props["id"]), name): value for name, value in props.items()}
            self._mount(props.get("children"))


def _text(id_):
    return id_ if isinstance(id_, str) else json.dumps(id_, sort_keys=True, separators=(",", ":"))
