# Lines 15, 17 and 19 clash: three jobs on two machines do not fit before the horizon.
from ortools.sat.python import cp_model

HORIZON = 7
LENGTHS = {"gate": (4, 5), "shelf": (4, 4), "table": (5, 4)}
model = cp_model.CpModel()
machines = [[], []]
for job, lengths in LENGTHS.items():
    start = model.new_int_var(0, HORIZON, f"start_{job}")
    end = model.new_int_var(0, HORIZON, f"end_{job}")
    choices = []
    for machine, length in enumerate(lengths):
        name = f"{job}_on_{machine}"
        choices.append(model.new_bool_var(name))
        task = model.new_optional_interval_var(start, length, end, choices[-1], name)
        machines[machine].append(task)
    model.add_exactly_one(choices)
for tasks in machines:
    model.add_no_overlap(tasks)
solver = cp_model.CpSolver()
solver.solve(model)
