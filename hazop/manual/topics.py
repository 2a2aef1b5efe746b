"""The section of the manual that explains each page, by the name of the page's route."""

TOPICS = {
    # Outside a study
    "sign-in": "teams#accounts",
    "join": "teams#accounts",
    "account": "teams#accounts",
    "people": "teams#accounts",
    "operations": "backup#queues-and-workers",
    "studies": "finding#your-studies",
    "dashboard": "reports#the-dashboard",
    "my-actions": "risk#actions",
    "search": "finding#search",
    "find-event": "finding#search",
    "help": "finding#help",
    "help-page": "finding#help",
    # Recording
    "summary": "reports#the-dashboard",
    "worksheet": "worksheet#recording",
    "worksheet-import": "files#importing-a-worksheet",
    "equations": "equations#lines",
    "codes": "equations#codes",
    "failure-data": "databanks#give-a-study-its-values",
    # Results
    "tree": "analyses#the-fault-tree",
    "event-trees": "event-models#event-trees",
    "common-cause": "event-models#common-cause-groups",
    "risk": "risk#the-risk-matrix",
    "risk-matrix": "risk#the-risk-matrix",
    "lopas": "risk#lopa",
    "lopa": "risk#lopa",
    "actions": "risk#actions",
    "sensitivity": "sensitivity#the-sensitivity-page",
    "what-if": "sensitivity#what-if",
    "cases": "sensitivity#design-cases",
    "case": "sensitivity#design-cases",
    "diagnosis": "factor-graphs#diagnosis",
    "factor-graph": "factor-graphs#the-factor-graph",
    # The team
    "meetings": "risk#meetings",
    "comments": "teams#editing-together",
    "revisions": "teams#revisions",
    "revision": "teams#revisions",
    "comparison": "teams#revisions",
    "studies-history": "teams#history",
    "studies-step": "teams#history",
    "studies-settings": "teams#roles",
    # Stored models
    "models": "finding#models",
    "model": "finding#models",
    "model-tree": "analyses#the-fault-tree",
    "model-equations": "networks#in-the-studys-equations",
    "compare-networks": "networks#ring-or-star",
    "network-diagnosis": "factor-graphs#diagnosis",
    "network-factor-graph": "factor-graphs#the-factor-graph",
    "model-simulation": "simulation#results",
    "fuzzy-curves": "fuzzy#pages",
    "fuzzy-tree": "fuzzy#pages",
    "fuzzy-condition": "fuzzy#condition-monitoring",
    "flow-failure-modes": "flow-models#failure-modes",
    "flow-on-line": "flow-models#on-line",
    "flow-estimates": "flow-models#estimates",
    "draft": "drafting#reviewing",
    "draft-sets": "drafting#the-draft",
    "draft-audit": "drafting#checking-a-study",
    # Databanks
    "databanks": "databanks#keep-a-databank",
    "sets": "databanks#keep-a-databank",
    "proposals": "databanks#proposals",
    "databank-studies": "databanks#follow-pin-or-override",
    "impact": "databanks#see-the-effect-first",
    "databanks-history": "teams#history",
    "databanks-step": "teams#history",
    "databanks-settings": "databanks#keep-a-databank",
}

# Where a route serves several kinds of model, the kind's own section comes first.
BY_KIND = {
    ("model", "network"): "networks#drawing-and-editing",
    ("model", "mfm"): "flow-models#writing-a-model",
    ("model", "fuzzy"): "fuzzy#write-a-model",
    ("model", "dynamic"): "simulation#writing-a-model",
    ("model", "plant"): "drafting#the-plant-model",
    ("model", "rules"): "drafting#rules",
    ("model-equations", "mfm"): "flow-models#the-two-figures",
}

# Under a fault tree, Help follows the analysis that is open.
BY_ANALYSIS = {
    "cut-sets": "analyses#minimal-cut-sets",
    "importance": "analyses#importance",
    "curve": "analyses#curves-and-pfdavg",
    "frequency": "analyses#frequency",
    "uncertainty": "event-models#uncertainty",
    "classic": "analyses#classic-methods",
}


def topic_of(route: str, kind: str = "") -> str | None:
    return BY_KIND.get((route, kind)) or TOPICS.get(route)
