"""The sweep of a comparison of networks, as a job runs it. No Django here."""

from hazop.equations.compute import Data, job, read
from hazop.jobs.child import Bench
from hazop.systems.compute import given_of, row_of
from reliability.errors import InputError, ReliabilityError
from reliability.networks import read_network, to_study
from reliability.networks.comparison import compare_networks


@job
def sweep(inputs: Data, options: Data, bench: Bench) -> Data:
    hours = read(inputs, options.get("mission_time")).mission_hours
    designs = {}
    for key in options["networks"].split(","):
        given = given_of(inputs, row_of(inputs, key.strip()))
        try:
            network = read_network(given.text)
            study = to_study(network, given.sets, hours)
            study.check()
        except InputError as error:
            raise ReliabilityError(f"{given.name}: {error.problems[0].message}") from error
        designs[given.name] = network, study
    return compare_networks(designs, options["factor"], bench.budget, bench.cache)
