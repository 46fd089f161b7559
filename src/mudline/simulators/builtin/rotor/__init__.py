"""The blades, their aerodynamics and the nacelle that carries them."""
