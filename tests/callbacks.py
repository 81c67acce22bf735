"""Call the dashboard's callbacks as its page does, without a browser."""

import json


class Visitor:
    """`client` is a Flask test client."""

    def __init__(self, client):
        self.client = client
        self.callbacks = client.get("/_dash-dependencies").json

    def call(self, output, values, changed, matches=()):
        """Run the callback that writes `output`. `matches` lists the ids that wildcards find."""
        (callback,) = (c for c in self.callbacks if f".{output}." in f".{c['output']}.")

        def resolve(id_, prop):
            if not id_.startswith("{"):
                return {"id": id_, "property": prop, "value": values.get(id_)}
            pattern = json.loads(id_)
            return [
                {"id": found, "property": prop, "value": value}
                for found, value in matches
                if found.keys() == pattern.keys()
                and all(pattern[key] in (["ALL"], found[key]) for key in found)
            ]

        outputs = [
            resolve(*each.rsplit(".", 1)) for each in callback["output"].strip(".").split("...")
        ]
        body = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "changedPropIds": [changed],
        }
        for part in ("inputs", "state"):
            body[part] = [resolve(each["id"], each["property"]) for each in callback[part]]
        response = self.client.post("/_dash-update-component", json=body)
        assert response.status_code == 200, response.text
        return {id_: next(iter(props.values())) for id_, props in response.json["response"].items()}

    def arrive(self, link, view=None):
        return self.call("view.data", {"address": {"link": link}, "view": view}, "address.data")

    def edit(self, view, name, value):
        field = {"field": name, "kind": "plain"}
        changed = json.dumps(field, separators=(",", ":")) + ".value"
        return self.call("view.data", {"view": view}, changed, [(field, value)])

    def show(self, view, figures=(), progress=None):
        matches = [({"slot": "headline"}, None), *(({"figure": name}, None) for name in figures)]
        return self.call(
            "progress.data", {"view": view, "progress": progress}, "view.data", matches
        )
