"""CP-SAT models, one module for each problem. Each says which formulation and parameters it uses, and why."""
