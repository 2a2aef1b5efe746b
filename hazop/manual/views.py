"""The manual holds nothing of any study, so it is open to someone who cannot sign in."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from hazop.manual import book


@login_not_required
@require_safe
def contents(request: HttpRequest) -> HttpResponse:
    return render(request, "manual/contents.html", {"contents": book.contents()})


@login_not_required
@require_safe
def page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in book.pages():
        raise Http404("The manual has no such page.")
    context = {"contents": book.contents(), "page": book.pages()[name]}
    return render(request, "manual/page.html", context)


@login_not_required
@require_safe
def picture(request: HttpRequest, name: str) -> HttpResponse:
    path = book.pictures().get(name)
    if path is None:
        raise Http404("The manual has no such picture.")
    return HttpResponse(path.read_bytes(), book.PICTURES[path.suffix])
