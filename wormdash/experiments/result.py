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

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows())
