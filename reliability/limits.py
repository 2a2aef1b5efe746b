"""Limits on input. Anything past them is refused at once."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
EVENTS = 200_000
LINES = 1_000_000  # of a study on the server
NESTED_BRACKETS = 200
LOOP_GATES = 2_000_000
TABLE_CELLS = 5_000_000
TESTS_IN_MISSION = 1_000_000
COMMON_CAUSE_EVENTS = 20_000  # that one group expands to
EVENT_TREE_PATHS = 20_000
INCLUDES = 1_000
SAMPLES = 10_000_000
DOCUMENT_DEPTH = 30  # levels of a YAML document
ALIASED_VALUES = 100_000  # that its aliases repeat
MODEL_CHARACTERS = 5_000_000  # of a model on the server
FACTOR_GRAPH_VARIABLES = 2_000
READINGS = 50_000  # of condition, in one study
FUZZY_TWO_WAY_EVENTS = 16  # that both raise and lower a fuzzy probability
EXPRESSION_CHARACTERS = 2_000  # in a dynamic model
HISTORIES = 1_000_000_000
LOG_ENTRIES = 200_000  # of one flow model
