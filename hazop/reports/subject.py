"""What a report is about: a revision or the study now, with one job's inputs and figures."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.template.defaultfilters import date
from django.utils import timezone

from hazop.equations import compute
from hazop.jobs import services as jobs
from hazop.jobs.models import Job
from hazop.jobs.registry import gather
from hazop.records.serializers import Data
from hazop.reports import risks
from hazop.reports.overview import UNCHOSEN
from hazop.studies.models import Revision, Study
from hazop.studies.revisions import Version
from hazop.systems.dynamic.analyses import latest_runs
from hazop.worksheets.outline import Outline, outline_of
from hazop.worksheets.scenarios import scenarios_in
from reliability.logic.study import Study as Logic


@dataclass
class Subject:
    study: Study
    revision: Revision | None
    records: dict[str, list[Data]]
    job: Job | None
    inputs: Data
    result: Data

    @classmethod
    def of(cls, study: Study, revision: Revision | None) -> "Subject":
        version = Version.of(study, revision)
        inputs = (version.job and version.job.inputs) or gather(study)
        return cls(study, revision, version.records, version.job, inputs, version.result)

    @cached_property
    def logic(self) -> Logic:
        return compute.read(self.inputs)

    @cached_property
    def words(self) -> Callable[[str], str]:
        return compute.words_for(self.inputs, self.logic)

    @cached_property
    def risks(self) -> list[Data]:
        return risks.risks(self.result, self.records.get("targets", []))

    @cached_property
    def leading(self) -> list[Data]:
        return risks.leading(self.risks, UNCHOSEN)[0]

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.records)

    @cached_property
    def scenarios(self) -> dict[str, Data]:
        return scenarios_in(self.outline, self.records.get("consequences", []))

    @cached_property
    def problems(self) -> list[Data]:
        return self.result.get("problems", [problem.as_json() for problem in self.logic.problems])

    @cached_property
    def revisions(self) -> list[Revision]:
        """A revision's report knows nothing of those after it."""
        found = self.study.revisions.defer("records")
        return list(found.filter(number__lte=self.revision.number) if self.revision else found)

    @cached_property
    def simulations(self) -> Data:
        """A run that no equation uses starts no new job, so the last job may not know of it."""
        held = self.inputs if self.revision else latest_runs(self.study, self.inputs["models"])
        return held.get("simulations", {})

    @cached_property
    def stale(self) -> bool:
        return self.revision is None and jobs.status(self.study)["stale"]


def when(moment: datetime | None) -> str:
    return date(timezone.localtime(moment), "j M Y, H:i T") if moment else ""
