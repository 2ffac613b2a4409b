"""The four convergence studies of NaCl at 1 mol/kg, under both PDE models."""

import tensiolyte as tl
from common import arguments, print_table


def main() -> None:
    output, rates = arguments(__doc__).output, []
    for model in ("leroy2010", "mpb"):
        for study in ("mesh", "degree", "length", "nodes"):
            table = tl.converge("NaCl", 1.0, model=model, study=study, plot=output / f"converge_{model}_{study}.png")
            table.write(output / f"converge_{model}_{study}.csv")
            print(f"{model}, {study}, against {table.meta['reference']}\n{table}\n")
            for degree in (1, 2, 3) if study == "mesh" else ():
                rows = [row for row in table if row["degree"] == degree]
                keys = ("rate_l2", "rate_h1", "rate_excess", "rate_tension")
                rates.append([model, degree, *([row[key] for row in rows if row[key]][-1] for key in keys)])
    print_table(["Model", "Degree", "L2", "H1", "Excess", "Tension"], rates)


if __name__ == "__main__":
    main()
