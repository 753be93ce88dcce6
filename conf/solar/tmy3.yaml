# The typical year of Greensboro, North Carolina (NREL TMY3), which comes with pvlib.
model: tmy3
