"""A browser without the browser: it sends the callback requests that the page would."""

import json


class Visitor:
    """`session` is a Flask test client or a requests.Session; `root` ends with a slash."""

    def __init__(self, session, root="/"):
        self._session, self._root = session, root
        callbacks = json.loads(session.get(f"{root}_dash-dependencies").text)
        self.callbacks = [each for each in callbacks if not each.get("clientside_function")]
        self.held = {}  # each property's value, by (id as text, property)
        self._ids = []  # the dictionary ids on the page
        self._figures = {}  # as last sent, by name

    def get(self, id_, name="data"):
        return self.held.get((_text(id_), name))

    def put(self, id_, name, value):
        self.held[_text(id_), name] = value

    def arrive(self, link):
        """Open a link in a new tab, and get the layout. Nothing is computed yet."""
        self.held, self._ids, self._figures = {}, [], {}
        self.follow(link)

    def follow(self, link):
        self.put("address", "data", {"link": f"./{link}"})
        self.call("page.children", "address.data")

    def next_slice(self):
        """Ask for a slice of the work. True once it is all done."""
        self.call("progress.data", "tick.data")
        self._figures |= self.new_figures
        progress = self.get("progress")
        return progress["done"] >= progress["total"]

    def view(self, link):
        """Open a link and wait for its end. Gives the figures by name, and the scene."""
        self.arrive(link)
        while not self.next_slice():
            pass
        assert not self.problem, self.problem
        return self.drawn

    @property
    def new_figures(self):
        sent = self.get("figures")
        if "operations" in sent:  # a patch
            sent = {step["location"][0]: step["params"]["value"] for step in sent["operations"]}
        return {name: entry["figure"] for name, entry in sent.items()}

    @property
    def drawn(self):
        return self._figures | {"scene": self.get("scene")}

    @property
    def problem(self):
        from_show = (self.get("progress") or {}).get("problem")
        return (self.get("problem") or {}).get("text") or from_show

    def type(self, field, value):
        id_ = next(id_ for id_ in self._ids if id_.get("field") == field)
        self.put(id_, "value", value)
        self.call("page.children", f"{_text(id_)}.value")

    def export(self, name):
        self.put({"export": name}, "n_clicks", 1)
        self.call("download.data", f"{_text({'export': name})}.n_clicks")
        return self.get("download")

    def call(self, output, changed):
        """Run the callback that has `output`, as if the property `changed` had just been set."""
        callback = next(each for each in self.callbacks if output in each["output"])
        response = self.post(self.body(callback, changed))
        assert response.status_code in (200, 204), (response.status_code, response.text[:200])
        answer = json.loads(response.text or "{}").get("response", {})
        for id_, properties in answer.items():
            for name, value in properties.items():
                self.held[id_, name] = value
                if name == "children":
                    self._mount(value)
        return set(answer)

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

        if not pattern.startswith("{"):
            return one(pattern)
        wanted = json.loads(pattern)
        return [
            one(id_)
            for id_ in self._ids
            if id_.keys() == wanted.keys() and all(wanted[k] in (["ALL"], id_[k]) for k in id_)
        ]

    def _mount(self, node):
        if isinstance(node, list):
            for child in node:
                self._mount(child)
        elif isinstance(node, dict) and "props" in node:
            props = node["props"]
            if isinstance(props.get("id"), dict) and props["id"] not in self._ids:
                self._ids.append(props["id"])
            if "id" in props:
                self.held |= {(_text(props["id"]), name): value for name, value in props.items()}
            self._mount(props.get("children"))


def _text(id_):
    return id_ if isinstance(id_, str) else json.dumps(id_, sort_keys=True, separators=(",", ":"))
