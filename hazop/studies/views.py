from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.db.models import Count, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe
from rest_framework.exceptions import ValidationError

from hazop.accounts.authentication import PageRequest
from hazop.jobs.services import status
from hazop.records.access import restorable, role_in, visible
from hazop.records.kinds import MEMBERS
from hazop.records.models import Member, Role
from hazop.records.pages import page_of, show
from hazop.records.presentation import word
from hazop.records.registry import KINDS
from hazop.studies import revisions
from hazop.studies.api import pair
from hazop.studies.kinds import COMMENTS
from hazop.studies.models import Revision, Study

OPENING = ("equations", "nodes", "models")

study_page = page_of(Study)


@require_safe
def studies(request: PageRequest) -> HttpResponse:
    members = Member.objects.filter(workspace=OuterRef("pk")).values("workspace")
    approved = Revision.objects.filter(study=OuterRef("pk"), state=Revision.State.APPROVED)
    found = visible(Study, request.user).annotate(
        members=Subquery(members.annotate(count=Count("pk")).order_by().values("count")),
        approved=Subquery(approved.order_by("-number").values("name")[:1]),
    )
    waiting = Revision.objects.filter(
        study__in=visible(Study, request.user).values("pk"),
        state=Revision.State.IN_REVIEW,
        reviewer=request.user.username,
    )
    context = {
        "studies": found.order_by("-changed"),
        "deleted": restorable(Study, request.user).order_by("-changed"),
        "waiting": waiting.select_related("study").defer("records"),
    }
    return render(request, "studies/list.html", context)


@study_page
def home(request: PageRequest, study: Study) -> HttpResponse:
    if role_in(study) is Role.VIEWER:
        return redirect("summary", study.pk)
    # The first page with something on it: a study may hold only models, or only a worksheet.
    # One that began as a worksheet has equations too, which its team may never have seen.
    began = study.changes.filter(kind__in=OPENING[:2]).order_by("number").values_list("kind")[:1]
    order = ("nodes", *OPENING) if ("nodes",) in began else OPENING
    filled = (KINDS[name] for name in order if KINDS[name].records(study).exists())
    return redirect(next(filled, KINDS[OPENING[0]]).page, study.pk)


@study_page
def comments(request: PageRequest, study: Study) -> HttpResponse:
    resolved = "resolved" in request.GET
    found = COMMENTS.records(study).filter(resolved=resolved).order_by("-written")
    page = Paginator(found, 100).get_page(request.GET.get("page"))
    records = [str(comment.record) for comment in page if comment.record]
    kinds = dict(study.changes.filter(key__in=records).order_by().values_list("key", "kind"))
    for comment in page:
        kind = KINDS.get(kinds.get(str(comment.record), ""))
        comment.page = kind.page if kind else "equations"
    return show(request, study, "studies/comments.html", page=page, resolved=resolved)


@study_page
def revision_list(request: PageRequest, study: Study) -> HttpResponse:
    found = list(study.revisions.defer("records").order_by("-number"))
    return show(request, study, "studies/revisions.html", revisions=found)


@study_page
def revision(request: PageRequest, study: Study, number: int) -> HttpResponse:
    found = get_object_or_404(study.revisions, number=number)
    result, inputs = found.job.result or {}, found.job.inputs or {}
    return show(
        request,
        study,
        "studies/revision.html",
        revision=found,
        job=found.job,
        inputs=inputs,
        tops=revisions.movements({}, result),
        errors=sum(problem["severity"] == "error" for problem in result.get("problems", [])),
        reviewers=MEMBERS.records(study).exclude(role=Role.VIEWER),
    )


@study_page
def comparison(request: PageRequest, study: Study) -> HttpResponse:
    try:
        old, new = pair(study, request.GET)
    except ValidationError as error:
        raise BadRequest from error
    page = Paginator(revisions.edits(old, new), 200).get_page(request.GET.get("page"))
    return show(
        request,
        study,
        "studies/comparison.html",
        old=old,
        new=new,
        stale=request.GET.get("new", "0") == "0" and status(study)["stale"],
        tops=sorted(revisions.movements(old.result, new.result), key=revisions.calm),
        page=page,
        wordings=list(map(word, page)),
    )
