"""What every result offers: flat rows, a DataFrame, a figure, and a short form to show."""

from abc import ABC, abstractmethod
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

Row = dict[str, Any]


class Result(ABC):
    @abstractmethod
    def rows(self) -> list[Row]:
        """The table that `--format csv` prints, as plain Python values."""

    def caveats(self) -> list[str]:
        """A line for each condition whose index is 0/0, which the rows give as 0."""
        return [line for each in getattr(self, "results", ()) for line in each.caveats()]

    def to_frame(self) -> "pd.DataFrame":
        """The same table as a DataFrame. A column's name ends in its unit.

        >>> wd.run(wd.Assay(plates=2)).to_frame()[["plate", "cultivation_mM"]]
           plate  cultivation_mM
        0      1           100.0
        1      2           100.0
        """
        import pandas as pd

        return pd.DataFrame(self.rows())

    def plot(self, figure: str | None = None) -> "go.Figure":
        """The page's own figure, as a Plotly `go.Figure`.

        figure: which one. The first of these is the default.
            An assay: "tracks", "traces" or "bars".
            A comparison, a sweep or a sensitivity: "ci" or "final_salt".
            A step: "responses" or "curve".
            Behaviour: "all", "curving", "turning", "index" or "speed".
            Counts: "bars".
            Their explanation: the name of a strain or of its control, or "bars".

        >>> wd.run(wd.Assay(plates=2)).plot("bars").data[0].type
        'bar'
        """
        return _notebook().plot(self, figure)

    def __repr__(self) -> str:
        return str(_notebook().as_line(self))

    def _repr_html_(self) -> str:
        return str(_notebook().as_html(self))


def _notebook() -> ModuleType:
    """The one import that runs upwards. It is made only when a result is shown."""
    from wormdash.figures import notebook

    return notebook
