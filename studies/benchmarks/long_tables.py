"""Time and memory to read a long table, one result a row, of 100,000 and of 1,000,000 rows."""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tensiolyte.tables.samples import read_samples

ROW_COUNTS = (100_000, 1_000_000)
HEADER = (
    "ActivityIdentifier,ActivityStartDate,MonitoringLocationIdentifier,CharacteristicName,ResultSampleFractionText,"
    "ResultMeasureValue,ResultMeasure/MeasureUnitCode"
)
# An invented water, in the Water Quality Portal's form. Each sample is a multiple of it.
RESULTS = [
    ("Sodium", 3100, "mg/l"),
    ("Potassium", 45, "mg/l"),
    ("Calcium", 420, "mg/l"),
    ("Magnesium", 130, "mg/l"),
    ("Chloride", 5600, "mg/l"),
    ("Sulfate", 380, "mg/l"),
    ("Alkalinity", 150, "mg/l CaCO3"),
    ("Arsenic", 4, "ug/l"),
    ("Specific conductance", 16000, "uS/cm"),
    ('"Temperature, water"', 12, "deg C"),
]


def write_table(path: Path, row_count: int) -> None:
    factors = np.random.default_rng(0).uniform(0.2, 5, row_count // len(RESULTS))
    with path.open("w", encoding="utf-8") as file:
        print(HEADER, file=file)
        for sample, factor in enumerate(factors):
            visit = f"A{sample},{2000 + sample % 25}-06-01,W{sample // 25}"
            file.writelines(f"{visit},{name},Dissolved,{value * factor:.2f},{unit}\n" for name, value, unit in RESULTS)


def peak_megabytes() -> float:
    bytes_per_count = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_count / 1e6


def measure(path: Path) -> tuple[int, float, float]:
    """The samples that were read, the processor's seconds, and the megabytes that reading added to the peak."""
    memory_before, start = peak_megabytes(), time.process_time()
    samples = read_samples(path)
    return len(samples) - len(samples.errors), time.process_time() - start, peak_megabytes() - memory_before


def main() -> None:
    print("| Rows | File (MB) | Samples | Time (s) | Memory (MB) |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for row_count in ROW_COUNTS:
            write_table(path := Path(folder) / "long.csv", row_count)
            with multiprocessing.get_context("spawn").Pool(1) as pool:  # a peak of memory is for a process's life
                samples, seconds, megabytes = pool.apply(measure, [path])
            file_size = path.stat().st_size / 1e6
            print(f"| {row_count:,} | {file_size:.0f} | {samples:,} | {seconds:.1f} | {megabytes:.0f} |")


if __name__ == "__main__":
    main()
