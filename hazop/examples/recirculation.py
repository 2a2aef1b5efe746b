"""The recirculation system of Larsson et al. as a flow model, with two years of generated log."""

from datetime import UTC, datetime, timedelta
from importlib.resources import files

from hazop.accounts.models import User
from hazop.databanks import services
from hazop.monitoring import log
from hazop.records import workspaces
from hazop.records.writes import writing
from hazop.studies.models import Study
from hazop.systems.kinds import MODELS
from reliability.logic.events import Repairable
from reliability.mfm import read_flow_model
from reliability.mfm.log import Entry
from reliability.mfm.simulated_log import simulate_log

DESCRIPTION = (
    "A reactor's main recirculation as a multilevel flow model, after Larsson et al. Open Models. "
    "The figures are illustrative, and the alarm log is generated: it describes no real plant."
)
START, HOURS = datetime(2023, 1, 1, tzinfo=UTC), 17_520
# Most are far worse than the design values, so that two years show something.
RATES = {
    "V1": Repairable(1e-7, 6),
    "pump": Repairable(5e-4, 12),
    "grid": Repairable(6e-4, 3),
    "converter": Repairable(1e-6, 8),
    "pump_cooler": Repairable(2e-4, 10),
    "pump_a": Repairable(1e-3, 60),
    "pump_b": Repairable(1e-3, 60),
    "screen": Repairable(5e-4, 20),
}


def load(author: User, name: str) -> Study:
    study = workspaces.create(Study, author, name=name, description=DESCRIPTION)
    about = "Takes the values that the recirculation example estimates from its generated log."
    databank = services.make_databank(author, "Recirculation experience", [], description=about)
    services.link(author, study, databank)
    text = (files("hazop.examples") / "files" / "recirculation.yaml").read_text("utf-8")
    with writing(author, study, note="Drew the recirculation system") as edit:
        model = edit.create(MODELS, {"name": "Recirculation", "kind": "mfm", "text": text})
    entries = simulate_log(read_flow_model(text), RATES, START, HOURS, seed=1)
    # It ends with one train in maintenance, so that the live page has something to tell.
    entries.append(Entry(START + timedelta(hours=HOURS), "pump_b", "out_of_service", True))
    log.append(author, study, model["id"], entries)
    return study
