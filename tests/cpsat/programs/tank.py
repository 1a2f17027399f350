# Lines 8 and 9 clash: the tank is drained before it is filled.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
fill = model.new_int_var(0, 24, "fill")
drain = model.new_int_var(0, 24, "drain")
wash = model.new_int_var(0, 24, "wash")
model.add_reservoir_constraint([fill, drain, wash], [5, -3, -2], 0, 5)
model.add(drain + 2 <= fill)
model.add(wash >= 3)
cp_model.CpSolver().solve(model)
