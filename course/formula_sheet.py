"""The formulas that are printed with an exam. They come from the book by their labels."""

from course.slides.chapter import chapters

# No formula that a question asks students to derive belongs here.
FORMULAS = {
    2: {"eq-foundations-3-20": r"Poisson probabilities, for a count with the mean $\lambda t$"},
    3: {
        "eq-3-laplace": r"Laplace test, for $r$ failures at the ages $t_i$, observed until $\tau$",
        "eq-foundations-3-19": "MIL-HDBK-189 test, with $2r$ degrees of freedom",
        "eq-3-power-law-estimates": r"Estimates for the power-law process $M(t) = (t/\eta)^\beta$",
    },
    4: {
        "eq-4-chi-square-interval": "Interval for an exponential mean, if the test stops at "
        "failure $r$. If it stops at a fixed time, the lower limit has $2r + 2$ degrees of freedom",
        "eq-4-greenwood": "Greenwood's formula, for $r_j$ failures among $n_j$ units at risk",
    },
    8: {"eq-yadavalli-3-1": "Gamma density, with the shape $a_0$ and the rate $b_0$"},
    15: {"eq-15-arrhenius": r"Arrhenius law, with the temperature $\Theta$ in kelvin"},
    16: {"eq-16-block": "Cost rate of block replacement, with the renewal function $M$"},
    18: {
        "eq-18-backorders": "Mean backorders, with the full stock $S$ and $X$ parts on order",
        "eq-18-paired": "Variance of a difference",
    },
}


def formula_sheet(examined: set[int]) -> str:
    """Return a page of Markdown with the formulas of these chapters."""
    blocks = [r"\newpage", "## Formulas"]
    for number in sorted(examined & FORMULAS.keys()):
        equations = chapters()[number].equations
        blocks += [f"{name}: $${equations[label]}$$" for label, name in FORMULAS[number].items()]
    return "\n\n".join(blocks)
