from collections import Counter
from collections.abc import Callable, Iterable

from django.core.paginator import Paginator
from django.http import HttpResponse

from hazop.accounts.authentication import PageRequest
from hazop.databanks.coverage import Coverage
from hazop.drafts.review import OPEN, Entry, Review
from hazop.records.pages import View
from hazop.records.serializers import Data
from hazop.studies.models import Study
from hazop.systems.views import model_page, show_model
from hazop.worksheets.outline import rows_of
from reliability.errors import InputError
from reliability.formats.codes import DEFAULT_CODES, describe
from reliability.plant import audit

PAGE = 200
LISTS = {
    "open": ("To review", OPEN),
    "accepted": ("Accepted", ("accepted", "edited")),
    "rejected": ("Rejected", ("rejected",)),
    "written": ("Already in the study", ("written",)),
}


def draft_page(template: str) -> Callable[[Callable[[PageRequest, Review], Data]], View]:
    def decorate(context_of: Callable[[PageRequest, Review], Data]) -> View:
        def view(request: PageRequest, study: Study, model: Data) -> HttpResponse:
            try:
                context = context_of(request, Review(study, model))
            except InputError as error:
                context = {"problems": error.problems[:10]}
            return show_model(request, study, model, template, **context)

        return model_page(view)

    return decorate


def _wording(review: Review) -> Callable[[Iterable[str]], str]:
    own = {(row["table"], row["code"]): row["words"] for row in rows_of(review.study, "codes")}
    codes = DEFAULT_CODES | own

    def words(name: str) -> str:
        item, code = review.draft.owners.get(name), name.rpartition("(")[2][:-1]
        if item and not code.lstrip("-").isdigit() and not code.isupper():
            return f"{item.type} {item.name}: {code}"
        return describe(name, codes) or name

    return lambda names: "; and ".join(map(words, names))


@draft_page("drafts/review.html")
def proposals(request: PageRequest, review: Review) -> Data:
    shown = asked if (asked := request.GET.get("show", "")) in LISTS else "open"
    states, words = Counter(entry.state for entry in review.entries), _wording(review)
    entries = [entry for entry in review.entries if entry.state in LISTS[shown][1]]
    page = Paginator(entries, PAGE).get_page(request.GET.get("page"))
    rules = review.draft.plant.library.rules

    def row(entry: Entry) -> Data:
        guards = entry.proposal.guards if entry.proposal else ()
        names = dict.fromkeys([entry.rule, *(review.draft.guard_rules[each] for each in guards)])
        body = {"ids": [entry.id], "stamp": review.stamp}
        return vars(entry) | {
            "event_words": words([entry.event]),
            "words": words(entry.proposal.causes + guards if entry.proposal else ()),
            "consequence": entry.proposal and review.draft.consequence(entry.event),
            "rules": [(name, rules[name].why if name in rules else "") for name in names],
            "bodies": {act: body | {"action": act} for act in ("accept", "reject", "reopen")},
            "of_node": {"action": "accept", "node": entry.node, "stamp": review.stamp},
            "fill": {
                "id": entry.id,
                "stamp": review.stamp,
                "term": entry.term,
                "event": entry.event,
            },
        }

    return {
        "shown": shown,
        "lists": [
            (key, title, sum(map(states.__getitem__, own))) for key, (title, own) in LISTS.items()
        ],
        "page": page,
        "rows": list(map(row, page)),
        "stamp": review.stamp,
        "is_empty": not review.entries,
    }


@draft_page("drafts/sets.html")
def sets(request: PageRequest, review: Review) -> Data:
    rows = [each | {"body": {"name": each["name"]}} for each in review.suggested_sets()]
    return {"rows": rows, "ready": sum(len(row["waiting"]) for row in rows if row["set"])}


@draft_page("drafts/audit.html")
def check(request: PageRequest, review: Review) -> Data:
    found, words = audit(review.draft, Coverage(review.study).study.model), _wording(review)
    page = Paginator(found.lacking, PAGE).get_page(request.GET.get("page"))
    rules = review.draft.plant.library.rules
    types = {item.name: item.type for item in review.draft.plant.items}
    return {
        "audit": found,
        "page": page,
        "unmentioned": [(name, types[name]) for name in found.unmentioned],
        "unstudied": [(name, words([name])) for name in found.unstudied],
        "lone": [(event, cause, words([cause])) for event, cause in found.lone_safeguards],
        "lacking": [
            each._asdict()
            | {"event_words": words([each.event]), "words": words(each.causes)}
            | {"term": each.term, "why": rules[each.rule].why}
            for each in page
        ],
    }
