# Lines 8, 9, 10 and 11 clash: the assumed options need more weight than is allowed.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
weight = model.new_int_var_from_domain(cp_model.Domain.from_values([10, 20, 40]), "weight")
roof, winch, radio = (model.new_bool_var(name) for name in ("roof", "winch", "radio"))
model.add(weight >= 5).only_enforce_if(radio)
model.add(weight >= 25).only_enforce_if([roof, winch])
model.add(weight <= 30)
model.add_implication(roof, winch)
model.add_assumptions([radio, roof])
cp_model.CpSolver().solve(model)
