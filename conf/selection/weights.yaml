# The least weighted sum, as in selection.weights.land_cost=2. The other weights are 1.
name: weights
