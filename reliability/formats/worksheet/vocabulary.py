"""The words that worksheets use for their columns, guide words and non-answers."""

import re

from reliability.formats.tables import heading_key

STAGES = ("before_safeguards", "after_safeguards", "after_actions")

# In the order of the exported sheet.
_EXPORTED = (
    "outline node design_intent guide_word parameter deviation deviation_event cause cause_event "
    "frequency_per_year consequence consequence_event severity_before_safeguards "
    "likelihood_before_safeguards safeguards safeguard_pfd severity_after_safeguards "
    "likelihood_after_safeguards recommendations owner due_date status severity_after_actions "
    "likelihood_after_actions"
)
_OTHERS = (
    "reference node_description cause_node cause_guide_word cause_parameter consequence_node "
    "consequence_guide_word consequence_parameter"
)
EXPORTED = tuple(_EXPORTED.split())
FIELDS = {
    name: name.replace("_", " ").capitalize().replace("pfd", "PFD")
    for name in (*EXPORTED, *_OTHERS.split())
}
"""What a column can be, with its label. A column that is none of these is kept as `extra`."""


def _index(table: dict[str, str]) -> dict[str, str]:
    return {heading_key(word): name for name, words in table.items() for word in words.split("|")}


_HEADINGS = _index(
    {
        "reference": "ref|reference|ref no|no|nr|number|id|item|item no|s/n|sr no|sl no|s no|serial"
        "|row|case|hazop case|id hazop case|scenario no|scenario id|lfd nr|pos",
        "node": "node|node no|node number|node id|node name|study node|section|line/vessel|system"
        "|subsystem|process section|knoten|teilanlage|abschnitt|betrachtungseinheit|nœud|nodo",
        "node_description": "node description|node title|knotenbeschreibung",
        "design_intent": "design intent|design intention|intent|intention|node intention"
        "|node intent|sollfunktion|sollzustand",
        "guide_word": "guide word|gw|guide|keyword|secondary keyword|leitwort|leitworte|leitwörter"
        "|mot guide|mot clé|palabra guía",
        "parameter": "parameter|param|variable|property|element|characteristic|attribute"
        "|primary keyword|prozessgröße|prozessparameter|größe|paramètre|parámetro",
        "deviation": "deviation|abweichung|abweichungen|störung|dérive|déviation|desviación",
        "cause": "cause|threat|initiating event|initiating cause|root cause|ursache|ursachen|causa",
        "consequence": "consequence|auswirkung|auswirkungen|folge|folgen|konsequenz|konsequenzen"
        "|consecuencia",
        "effect": "effect|hazard|impact|result|outcome|wirkung|effet",
        "safeguards": "safeguard|protective system|protection|barrier|control|control measure"
        "|protective measure|safety measure|mitigation|protection layer|layers of protection|ipl"
        "|prevention|provision|preventive safeguard|mitigative safeguard|preventive barrier"
        "|mitigation measure|mitigating measure"
        "|schutzmaßnahme|schutzmaßnahmen|gegenmaßnahme|gegenmaßnahmen"
        "|sicherheitsmaßnahmen|schutzeinrichtungen|vorhandene maßnahmen|barrière|salvaguarda",
        "safeguard_pfd": "pfd|ipl pfd",
        "recommendations": "recommendation|action|action item|rec|corrective action"
        "|follow-up|follow-up action|mitigation action|empfehlung|empfehlungen|maßnahme|maßnahmen"
        "|aktion|aktionen|recommandation|recomendación",
        "owner": "action on|action by|by|responsibility|responsible|responsible party|resp|owner"
        "|responsible person|person responsible|action owner|action party|assigned to|assignee"
        "|action allocated to|action assigned to|actionee|who|verantwortlich|verantwortlicher"
        "|zuständig|responsable",
        "due_date": "due|due by|target date|deadline|by when|when|action due|action due date"
        "|termin|frist|fällig",
        "status": "action status|recommendation status",
        "severity": "severity|s|sev|c|consequence rating|consequence severity|schwere|schweregrad"
        "|severity of consequence|schadensausmaß|gravité",
        "likelihood": "likelihood|l|p|probability|prob|lik|occurrence|w|wahrscheinlichkeit"
        "|eintrittswahrscheinlichkeit|probabilité",
        "frequency": "frequency|f|freq|häufigkeit|fréquence",
        "frequency_per_year": "cause frequency|initiating frequency|initiating event frequency|ief"
        "|frequency /yr|frequency /year|frequency 1/yr|frequency 1/a|frequency per yr|freq /yr"
        "|cause frequency per year|cause frequency /yr|initiating frequency /yr|häufigkeit 1/a",
        "description": "description|text|detail|beschreibung",
        "risk": "risk|rr|r|risk rank|risk ranking|risk rating|risk matrix|risk graph|risiko",
    }
) | {heading_key(name): name for name in FIELDS}
_FILLER = re.compile(
    r"\b(possible|potential|credible|existing|current|required|recommended|proposed|further|process"
    r"|additional|suggested|description|of|the|to be taken|in place|worst case|unmitigated"
    r"|ranking|rating|mögliche|vorhandene|erforderliche|possibles)\b|hazop|\bpha\b|^\d+[.)]"
)
_PROPOSED = re.compile("recommend|propos|additional|further|suggest|required|erforderlich")
_STAGE_WORDS = (
    (1, r"(before|pre|without)[ -]*(actions?|recommendations?|risk reduction)"),
    (2, r"(after|post|with)[ -]*(actions?|recommendations?|recs?|risk reduction)|final|revised"),
    (0, r"(before|pre|without|w/o|ohne|vor)\b[ -]*\w*|unmitigated|initial|inherent|raw"),
    (1, r"(after|post|with|mit|nach)\b[ -]*\w*|mitigated|residual|current|existing|restrisiko"),
)
_GUIDE_WORDS = _index(
    {
        "no": "no|not|none|no/not|no or not|loss of|zero|kein|keine|keiner|nein|nicht",
        "more": "more|more of|high|higher|increased|too much|too high|mehr|hoch|höher|zu hoch",
        "less": "less|less of|low|lower|reduced|too little|too low|weniger|niedrig|zu niedrig",
        "as well as": "as well as|also|more than|sowohl als auch|sowie|zusätzlich",
        "part of": "part of|partial|partly|teilweise|zum teil",
        "reverse": "reverse|reversed|opposite|umgekehrt|umkehrung",
        "other than": "other than|other|wrong|misdirected|anders als|anders|anderer|andere|anderes",
        "early": "early|earlier|sooner|too early|früh|früher|zu früh",
        "late": "late|later|too late|spät|später|zu spät",
        "before": "before|vor|vorher|zuvor",
        "after": "after|nach|nachher|danach",
    }
)
PARAMETER = re.compile(
    r"(flow|pressure|temperature|level|composition|concentration|phase|reaction|mixing|time"
    r"|durchfluss|druck|temperatur|füllstand|zusammensetzung|konzentration)",
    re.IGNORECASE,
)
AS_ABOVE = re.compile(
    r"\(?([\"”“„〃↑]+|''|-\s?\"\s?-|ditto|dito|dto|do|idem|same|(same )?as (above|before)|see above"
    r"|s\. ?o|wie oben|siehe oben)\.?\)?",
    re.IGNORECASE,
)
NOTHING = re.compile(
    r"([-–—/]+|none( (identified|required|needed))?|nil|n/?a|not applicable|keine?|entfällt"
    r"|no (further )?(actions?|recommendations?|safeguards?)( (required|needed|identified))?)\.?",
    re.IGNORECASE,
)
NO_CAUSE = re.compile(
    r"(no (new |credible |known )*causes?( (identified|found))?|not (credible|applicable|possible)"
    r"|none( (identified|credible))?|n/?a|keine( (glaubhafte |plausible )?ursachen?)?( erkennbar)?"
    r"|nicht (relevant|zutreffend|möglich))($|(\s*[.:;,(–—]|\s+-)\s*(?P<reason>(?s:.*)))",
    re.IGNORECASE,
)


def field_of(heading: str) -> str:
    """The field that a heading names, or one of the vague words that `layout` settles."""
    if len(heading) > 80:
        return ""
    text = " ".join(heading.casefold().replace("_", " ").split())
    if text in ("#", "№"):
        return "reference"
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", text)
    name = _known(text) or _known(bare)
    if not name:
        parts = list(filter(None, map(_known, re.split(r"/|&|,|\+| and | or | und ", bare))))
        both = len(set(parts) & {"guide_word", "parameter", "deviation"}) > 1
        name = "deviation" if both else next(iter(parts), "")
    # A safeguard that is only proposed must not be credited.
    return "recommendations" if name == "safeguards" and _PROPOSED.search(text) else name


def _known(words: str) -> str:
    for key in (heading_key(words), heading_key(_FILLER.sub("", words))):
        if name := _HEADINGS.get(key) or (len(key) > 3 and _HEADINGS.get(key.removesuffix("s"))):
            return name
    return ""


def stage_of(heading: str) -> tuple[int | None, str]:
    """The stage of ranking that a heading speaks of, and the rest of the heading."""
    text = heading.casefold().replace("_", " ")
    for stage, words in _STAGE_WORDS:
        rest, count = re.subn(rf"\b({words})\b", "", text)
        if count:
            return stage, rest
    return None, heading


def standard_guide_word(word: str) -> str:
    """The guide word of IEC 61882 that an English or German word stands for, or "".

    >>> [standard_guide_word(word) for word in ("High", "Anderer/Anders als", "Corrosion")]
    ['more', 'other than', '']
    """
    return _GUIDE_WORDS.get(heading_key(word.partition("/")[0]), "")


def split_deviation(text: str) -> tuple[str, str]:
    """The guide word and parameter of a deviation that is no more than those: "High level"."""
    words = re.sub(r"^[\d.]+\s", "", text).split()
    for count in (3, 2, 1):
        head, rest = " ".join(words[:count]), words[count:]
        if len(rest) == 1 and standard_guide_word(head):
            return head, rest[0]
    return "", ""
