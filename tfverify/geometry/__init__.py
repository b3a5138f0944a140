"""Active sets, grids, tessellations, antiprojections and the bounds on them."""
