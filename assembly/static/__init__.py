"""The static analysis: δ_ik·X = -δ_i0 with its series, its point forces and its checks."""
