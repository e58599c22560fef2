"""Wall friction in a scheme. The laws themselves are in `physics.friction` and `physics.weighting`.

steady_loss       A pipe's steady loss by any law, and the fixed factor of steady friction
quasi_steady      That law, evaluated at every point and step
quick_power       Hazen and Williams's power of the flow, for that
unsteady_models   The choices of unsteady friction, and their coefficients
unsteady          The compiled step of the convolution models and of Brunone's
damping           Pressure-wave damping, after Chandran (2021)
"""
