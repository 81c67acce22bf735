"""What every result offers: flat rows, and the same as a DataFrame."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]


class Result(ABC):
    @abstractmethod
    def rows(self) -> list[Row]:
        """The table that `--format csv` prints, as plain Python values."""

    def caveats(self) -> list[str]:
        """A line for each condition whose index is 0/0, which the rows give as 0."""
        return [line for each in getattr(self, "results", ()) for line in each.caveats()]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows())
