"""Design sweeps: one function that builds a model, run over many sets of parameters."""
