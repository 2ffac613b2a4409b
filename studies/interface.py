"""Draws the interface, its layers and the dividing surface, from a solution of leroy2010."""

import numpy as np

import tensiolyte as tl
from common import DOCS, arguments, figure

AIR_WIDTH, DEPTH = 3.5, 17.0


def main() -> None:
    chosen = arguments(__doc__, ship="replace the figure in docs")
    solved = tl.profile("NaCl", molarity=1.0, model="leroy2010")
    near = solved.at(solved.x[solved.x <= DEPTH])
    chloride, sodium = solved.steps["Cl-"].d, solved.steps["Na+"].d
    with figure((DOCS if chosen.ship else chosen.output) / "interface.png", size=(8.5, 4.2)) as axes:
        axes.axvspan(0, DEPTH, color="#eaf3fb", linewidth=0)
        for color, (ion, label) in enumerate({"Na+": "Na⁺", "Cl-": "Cl⁻"}.items()):
            relative = near.concentration[ion] / near.bulk_concentration[ion]
            axes.plot(near.x, relative, color=f"C{color}", label=label)
            axes.fill_between(near.x, relative, 1, color=f"C{color}", alpha=0.2, label=f"Excess of {label}")
        axes.axvline(0, color="black")
        axes.vlines([chloride, sodium], 0, 1.8, color="0.4", linestyle=":")
        layers = {"Air": (-AIR_WIDTH, 0), "No\nions": (0, chloride), "Cl⁻\nalone": (chloride, sodium)}
        for text, span in (layers | {"Diffuse layer": (sodium, 13), "Bulk": (13, DEPTH)}).items():
            axes.text(np.mean(span), 1.7, text, ha="center", va="center", fontsize="small")
        axes.text(-0.2, 0.75, "Dividing surface, x = 0", rotation=90, ha="right", va="center")
        axes.set(xlim=(-AIR_WIDTH, DEPTH), ylim=(-0.02, 1.85), title="NaCl at 1 mol/L under leroy2010")
        axes.set(xlabel="Depth x (Å)", ylabel="Concentration over that of the bulk")
        axes.legend(loc="lower right", ncols=2, fontsize="small")


if __name__ == "__main__":
    main()
