"""False variants of the paper. Each must change the verdict of the claim it is listed under.

An entry is (module, name, change). The change maps the true object to a false one. Without
one, every number in the object is changed in turn.
"""

from . import definitions, neighbours, orders, statements

MUTATIONS = definitions.MUTATIONS | neighbours.MUTATIONS | orders.MUTATIONS | statements.MUTATIONS
