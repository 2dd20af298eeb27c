"""The parts that every problem's page is made of."""
