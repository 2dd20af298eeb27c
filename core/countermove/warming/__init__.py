"""Has the solvers compiled and loaded before anybody waits for them."""
