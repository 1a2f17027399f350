# Lines 8 and 10 clash: no two lifts can run at once, and there are just six hours.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
lifts = []
for name, hours in [("beam", 3), ("slab", 4), ("roof", 3)]:
    start = model.new_int_var(0, 24, f"{name}_start")
    model.add(start + hours <= 6)
    lifts.append(model.new_fixed_size_interval_var(start, hours, name))
model.add_cumulative(lifts, [2, 2, 2], 3)
cp_model.CpSolver().solve(model)
