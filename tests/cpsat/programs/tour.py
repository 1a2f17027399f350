# Lines 7 and 9 clash: two towns that lead to each other are a tour of their own.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
towns = range(6)
goes = {(a, b): model.new_bool_var(f"goes[{a}, {b}]") for a in towns for b in towns if a != b}
model.add_circuit([(a, b, arc) for (a, b), arc in goes.items()])
for a, b in [(0, 1), (2, 3), (3, 2)]:
    model.add(goes[a, b] == 1)
cp_model.CpSolver().solve(model)
