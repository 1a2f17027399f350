# Line 13 makes constraints that clash: two tasks of 4 on one machine, due at 7.
from pyjobshop import Model

model = Model()
saw = model.add_machine(name="saw")
for name in ("gate", "shelf"):
    job = model.add_job(name=name)
    task = model.add_task(job=job, latest_end=7, name=name)
    model.add_mode(task, saw, duration=4)

model.set_objective(weight_makespan=1)

print(model.solve(display=False, num_workers=1).status)
