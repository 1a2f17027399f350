# Lines 7 and 8 clash: at most two days of work in a row make five in a week, not six.
from ortools.sat.python import cp_model

model = cp_model.CpModel()
works = [model.new_bool_var("") for day in range(7)]
moves = [(0, 1, 1), (1, 1, 2), (0, 0, 0), (1, 0, 0), (2, 0, 0)]
model.add_automaton(works, 0, [0, 1, 2], moves)
model.add(sum(works) >= 6)
cp_model.CpSolver().solve(model)
