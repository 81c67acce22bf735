"""Callbacks that run in the browser. Each calls a function that a module in assets/ exports."""

from dash import ALL, Dash, Input


def exported(prefix: str, module: str, name: str) -> str:
    """JavaScript that waits for the module to load, and adds the callback's context to the call."""
    return f"""async (...values) => {{
        const context = dash_clientside.callback_context;
        return (await import("{prefix}assets/modules/{module}.mjs")).{name}(...values, context);
    }}"""


def register(app: Dash) -> None:
    def call(module: str, name: str, *inputs: Input) -> None:
        function = exported(app.config.requests_pathname_prefix, module, name)
        app.clientside_callback(function, *inputs, prevent_initial_call=True)

    call("view", "show", Input("view", "data"), Input("browser", "data"), Input("waiting", "data"))
    call("plots", "openPoint", Input({"figure": ALL}, "clickData"))
    call("export", "finish", Input("exported", "data"))
    call("upload", "takeDigest", Input("digest", "data"))
    call("upload", "takeEdits", Input({"upload": ALL, "many": ALL}, "value"))
