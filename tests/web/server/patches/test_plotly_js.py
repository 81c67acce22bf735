from flask import Flask
from plotly.offline import get_plotlyjs

from wormdash.web.server.patches import plotly_js


def test_plotly_is_trimmed_if_it_can_be_and_whole_if_not():
    server = Flask(__name__)
    plotly_js.install(server, "/")
    whole = get_plotlyjs()
    served = server.test_client().get("/" + plotly_js.PATH).text
    assert 0 < len(whole) - len(served) < 1000
    changed = whole.replace('name:"heatmap"', 'name:"renamed"')
    assert plotly_js.trimmed(changed) == changed
