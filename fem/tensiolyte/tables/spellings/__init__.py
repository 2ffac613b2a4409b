"""The words that the reader knows, as lists. README.md gives their sources."""

from functools import partial
from pathlib import Path

from tensiolyte.chemistry.tables import shipped_csv, shipped_toml

spelling_csv = partial(shipped_csv, folder=Path(__file__).parent)
spelling_toml = partial(shipped_toml, folder=Path(__file__).parent)
