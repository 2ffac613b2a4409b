import numpy as np
import pandas as pd
import pytest

import tensiolyte as tl


def test_a_table_becomes_a_data_frame_but_never_an_array_of_objects():
    table = tl.Table({"sigma_mN_m": [72.0, None], "status": ["ok", "failed"]}, {"model": "mpb2"})
    frame = table.to_pandas()
    assert (frame["sigma_mN_m"].dtype, frame.attrs) == (float, table.meta)
    assert pd.DataFrame(table).equals(frame)
    with pytest.raises(TypeError, match="take a column"):
        np.asarray(table)
