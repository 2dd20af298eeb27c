"""Linear and mixed-integer programs whose verdicts are proved: fast in floats, and in fractions in doubt."""
