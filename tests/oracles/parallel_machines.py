from itertools import permutations, product


def load(problem, machine, jobs):
    total = sum(problem.processing[machine][job] for job in jobs)
    return total + sum(problem.setup[machine][a][b] for a, b in zip(jobs, jobs[1:]))


def loads(problem, machines):
    return [load(problem, machine, jobs) for machine, jobs in enumerate(machines)]


def cost(problem, solution):
    machines = solution["machines"]
    assert len(machines) == len(problem.processing), "a list for each machine"
    jobs = sorted(job for jobs in machines for job in jobs)
    assert jobs == list(range(len(problem.processing[0]))), "each job is done once"
    return max(loads(problem, machines))


def optimum(problem):
    machines, jobs = problem.processing.shape
    least = {}

    def best_load(machine, chosen):
        if (machine, chosen) not in least:
            least[machine, chosen] = min(load(problem, machine, p) for p in permutations(chosen))
        return least[machine, chosen]

    return min(
        max(
            best_load(machine, tuple(job for job in range(jobs) if where[job] == machine))
            for machine in range(machines)
        )
        for where in product(range(machines), repeat=jobs)
    )
