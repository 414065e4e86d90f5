"""Three jobs that wait for repair, and a crew to serve them."""

from itertools import permutations

from tests.reference.chains import reach_quickly

JOBS = {"x": (0.1, 2), "y": (0.2, 1), "z": (0.3, 0.5)}


def queue(serve):
    """The chance that all three jobs are due at once. A state lists the due ones in order of arrival."""
    rates = {}
    for state in (order for size in range(3) for order in permutations(JOBS, size)):
        rates |= {(state, (*state, job)): JOBS[job][0] for job in JOBS if job not in state}
        rates |= {(state, tuple(job for job in state if job != done)): JOBS[done][1] for done in serve(state)}
    return reach_quickly({(): 1}, rates, set(permutations(JOBS)), 10)


def crew_for(model, *clients, **tags):
    crew = model.component("Crew", "QUMRepairUnit", **({"strategy": "FCFS"} | tags))
    for client in clients:
        model.association(crew, client, "QUMRepairAssociation")
    return crew
