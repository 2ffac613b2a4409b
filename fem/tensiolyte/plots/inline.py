"""A figure that a notebook shows, without pyplot and its list of open windows."""

import io
import warnings

from matplotlib.figure import Figure


class InlineFigure(Figure):
    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")
            self.savefig(picture, format="png", dpi=100)
        return picture.getvalue()
