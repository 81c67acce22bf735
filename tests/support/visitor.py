"""A browser without the browser: it sends the callback requests that the page would."""

import base64
import copy
import gzip
import json
from urllib.parse import urlsplit


class Visitor:
    """`session` is a Flask test client or a requests.Session; `root` ends with a slash."""

    def __init__(self, session, root="/"):
        self._session, self._root = session, root
        callbacks = json.loads(session.get(f"{root}_dash-dependencies").text)
        self.callbacks = [each for each in callbacks if not each.get("clientside_function")]
        self._layout = json.loads(session.get(f"{root}_dash-layout").text)
        self._prefix = urlsplit(root).path
        self.answer = {}  # the properties that the last callback set, by id as text
        self._open_tab()

    def get(self, id_, name="data"):
        return self._props.get(_text(id_), {}).get(name)

    def put(self, id_, name, value):
        self._props[_text(id_)][name] = value
        if name == "children":
            self._props = dict(_with_ids(self._tree))

    def arrive(self, link):
        """Open a link in a new tab, and get the layout. Nothing is computed yet."""
        self._open_tab()
        self.follow(link)

    def follow(self, link):
        path, mark, query = link.partition("?")
        self.put("url", "pathname", self._prefix + path)
        self.put("url", "search", mark + query)
        self.call("view.data", "url.search")

    def next_slice(self):
        """Ask for a slice of the work. True once it is all done."""
        self.call("view.data", "again.data")
        return self.progress["done"] >= self.progress["total"]

    def view(self, link):
        """Open a link and wait for its end. Gives `drawn`."""
        self.arrive(link)
        while not self.next_slice():
            pass
        assert not self.problem, self.problem
        return self.drawn

    @property
    def drawn(self):
        """The figures by name, and under "browser" what the scripts are given."""
        graphs = (props for props in self._props.values() if "figure" in props)
        figures = {g["id"]["figure"]: g["figure"] for g in graphs if g["figure"]["data"]}
        return figures | {"browser": self.get("browser")}

    @property
    def progress(self):
        return self.get("view")["progress"]

    @property
    def problem(self):
        return self.get("view")["problem"] or (self.progress or {}).get("problem")

    def type(self, field, value):
        (id_,) = self._matching({"field": field, "kind": ["ALL"]})
        self.put(id_, "value", value)
        self.call("view.data", f"{_text(id_)}.value")

    def export(self, name):
        """The file's `name` and `text`, or a `figure` to render; and any `problem`."""
        self.put("wanted", "data", name)
        self.call("download.data", "wanted.data")
        if file := self.answer.get("download", {}).get("data"):
            return {"name": file["filename"], "text": file["content"], "problem": ""}
        return {"problem": ""} | self.get("exported")

    def upload(self, name, content, **choices):
        data = base64.b64encode(gzip.compress(content)).decode()
        self.put("upload", "data", {"name": name, "data": data, "choices": choices})
        self.call("digest.data", "reread.data")

    def upload_tracks(self, files, **choices):
        """`files` holds the bytes of each, by name."""
        body = tracks_body(files, self.get("view")["link"], choices)
        response = self._session.post(f"{self._root}_tracks", data=body)
        assert response.status_code == 200, response.text
        self.put("digest", "data", json.loads(response.text) | {"page": "behaviour"})

    def call(self, output, changed):
        """Run the callback that has `output`, as if the property `changed` had just been set."""
        callback = next(each for each in self.callbacks if output in each["output"])
        response = self.post(self.body(callback, changed))
        assert response.status_code in (200, 204), (response.status_code, response.text[:200])
        self.answer = json.loads(response.text or "{}").get("response", {})
        for id_, properties in self.answer.items():
            for name, value in properties.items():
                if id_ in self._props:  # it may have gone with its region
                    self.put(id_, name, _patched(self.get(id_, name), value))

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

        if pattern.startswith("{"):
            return [one(id_) for id_ in self._matching(json.loads(pattern))]
        return one(pattern)

    def _matching(self, pattern):
        ids = (props["id"] for props in self._props.values() if isinstance(props["id"], dict))
        return [
            id_
            for id_ in ids
            if id_.keys() == pattern.keys()
            and all(wanted in (["ALL"], id_[key]) for key, wanted in pattern.items())
        ]

    def _open_tab(self):
        self._tree = copy.deepcopy(self._layout)
        self._props = dict(_with_ids(self._tree))


def tracks_body(files, link, choices):
    packed = {name: gzip.compress(content, 1) for name, content in files.items()}
    sizes = [[name, len(content)] for name, content in packed.items()]
    head = {"name": sizes[0][0], "link": link, "sizes": sizes, "choices": choices}
    return b"".join([json.dumps(head).encode(), b"\n", *packed.values()])


def _with_ids(node):
    if isinstance(node, list):
        for child in node:
            yield from _with_ids(child)
    elif isinstance(node, dict) and "props" in node:
        if "id" in node["props"]:
            yield _text(node["props"]["id"]), node["props"]
        yield from _with_ids(node["props"].get("children"))


def _patched(old, new):
    """The app's patches only assign to top-level keys."""
    if not (isinstance(new, dict) and "__dash_patch_update" in new):
        return new
    return old | {step["location"][0]: step["params"]["value"] for step in new["operations"]}


def _text(id_):
    return id_ if isinstance(id_, str) else json.dumps(id_, sort_keys=True, separators=(",", ":"))
