# Lines 12 and 14 clash: 21 shifts, and four nurses who may work five each.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
x = {}
for n in range(4):
    for d in range(7):
        for s in range(3):
            x[n, d, s] = model.NewBoolVar(f"x_n{n}_d{d}_s{s}")
for d in range(7):
    for s in range(3):
        model.AddExactlyOne(x[n, d, s] for n in range(4))
for n in range(4):
    model.Add(sum(x[n, d, s] for d in range(7) for s in range(3)) <= 5)
print(cp_model.CpSolver().Solve(model))
