"""False variants of the claims about orders of growth, and of the steps behind them."""

import math
from fractions import Fraction

import tfverify as tv
from paper_checks import appendix_c_energy as energy
from paper_checks import appendix_d_mesh as mesh
from paper_checks import section_2_operators as operators
from paper_checks import section_5_sparsity as sparsity
from paper_checks import section_6_grids as grids

from .changes import becomes, plus, times


def without_logarithm(active):
    return tv.sparsity_order(active) / math.log(active.n)


MUTATIONS = {
    "definition-6.1/size": [(grids, "printed_size_exponent", times(0.9))],
    "lemma-6.3": [(grids, "printed_exponent", times(1.15))],
    "section-6/hyperbolic-cross": [(grids, "CROSS_OVER_MESH", becomes(0.5))],
    "lemma-5.9": [(sparsity, "lemma_bound", times(Fraction(1, 2)))],
    "lemma-5.13": [(sparsity, "printed_order", becomes(without_logarithm))],
    "section-5.6.2/regular-grid": [(sparsity, "printed_grid_exponent", plus(-0.25))],
    "lemma-5.13/logarithm": [(sparsity, "ORDERS_WITH_A_LOGARITHM", becomes({1, 2, 3}))],
    "lemma-c.1": [
        (energy, "printed_order_of_root", becomes(energy.printed_order_of_power)),
        (energy, "printed_order_of_power", lambda true: lambda k, d: true(k, d) / d),
    ],
    "appendix-c.5/normalization": [(energy, "printed_scaling", becomes(energy.true_scaling))],
    "appendix-c.6/normalization": [
        (energy, "PRINTED_ENERGY_POWER", becomes(energy.TRUE_ENERGY_POWER))
    ],
    "appendix-c.6/normalization-corrected": [
        (energy, "TRUE_ENERGY_POWER"),
        (energy, "true_scaling", plus(1)),
    ],
    "appendix-c.6/boundary": [(energy, "PRINTED_BOUNDARY_POWER", becomes(-3))],
    "appendix-c.6/factorization": [(energy, "FACTOR", becomes(2))],
    "section-2.1/products": [(operators, "outer", plus(1))],
    "section-2.1/projections": [(operators, "projection", times(Fraction(99, 100)))],
    "definition-2.1": [(operators, "printed_power_of_n", plus(1))],
    "definition-2.2": [(operators, "printed_power_of_n", plus(1))],
    "section-6.3/regular-factor": [(grids, "printed_regular_exponent", times(1.15))],
    "section-6.3/grid-fits": [(grids, "side_exponent", becomes(lambda d: 1))],
    "section-6.3/capped-grid": [(grids, "CAPPED_OVER_FULL", becomes(0.1))],
    "appendix-d.1/decomposition": [(mesh, "in_sigma", becomes(lambda levels: 0 not in levels))],
    "appendix-d.1/last-piece": [(mesh, "printed_piece_order", becomes(mesh.true_piece_order))],
    "appendix-d.1/worst-order": [(mesh, "WORST_ORDER")],
    "appendix-d.1/pieces": [(mesh, "true_piece_order", times(Fraction(3, 2)))],
}
