# Line 16 clashes with the horizon, which is too short by one.
from itertools import pairwise

from ortools.sat.python import cp_model


class Plan:
    def __init__(self, steps, horizon):
        self.model, self.steps = cp_model.CpModel(), steps
        self.start = {step: self.model.new_int_var(0, horizon, step) for step in steps}

    def solve(self):
        model, start = self.model, self.start
        model.minimize(start["ship"])
        for before, after in pairwise(self.steps):
            model.add(start[before] + self.steps[before] <= start[after])
        solver = cp_model.CpSolver()
        if solver.solve(model) != cp_model.OPTIMAL:
            raise RuntimeError("no plan")


Plan({"cut": 3, "weld": 5, "paint": 4, "ship": 0}, 11).solve()
