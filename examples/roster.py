"""A week's roster in OR-Tools CP-SAT, with no solution. See why: muc-lint --run roster.py"""

from ortools.sat.python import cp_model

NURSES = ["Ann", "Bob", "Cy", "Di"]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SHIFTS = ["early", "late", "night"]
LEAVE = [("Ann", "Wed"), ("Bob", "Fri"), ("Cy", "Wed")]


def keep_free(model, shifts):
    for shift in shifts:
        model.add(shift == 0)


def main():
    model = cp_model.CpModel()
    works = {(n, d, s): model.new_bool_var("") for n in NURSES for d in DAYS for s in SHIFTS}
    for day in DAYS:
        for shift in SHIFTS:
            model.add_exactly_one(works[nurse, day, shift] for nurse in NURSES)
        for nurse in NURSES:
            model.add_at_most_one(works[nurse, day, shift] for shift in SHIFTS)
    for nurse, day in LEAVE:
        keep_free(model, [works[nurse, day, shift] for shift in SHIFTS])

    solver = cp_model.CpSolver()
    print(solver.status_name(solver.solve(model)))


if __name__ == "__main__":
    main()
