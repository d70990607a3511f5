"""Each transformer's heating and ageing, in normal work and in the heaviest single outage."""

from functools import partial

from msgspec.structs import replace

from reldesk.catalog.supplied import SuppliedLoads
from reldesk.i18n import Phrase
from reldesk.model.labels import natural_key
from reldesk.model.problems import ProjectError
from reldesk.model.project import Element, Project
from reldesk.model.thermal import ThermalStudy
from reldesk.planning.loading import has_own_capacity, permissible_mva, study_of, with_capacities
from reldesk.planning.review.consumers import Consumer, lacks_power
from reldesk.planning.review.findings import Check, Finding, Missing, SchemeState, Verdict
from reldesk.planning.review.growth import Growth
from reldesk.planning.review.wording import asking_for, joined, rounded
from reldesk.progress import Progress, part
from reldesk.thermal.assessment import Assessment, assess
from reldesk.thermal.duty import Demand
from reldesk.thermal.seasons import scaled


def _fails_in(assessment: Assessment, growth: Growth, year: int) -> bool:
    """As if that year's load stood through the whole service period."""
    factor = growth.factor(year)
    study = assessment.study
    duty = assessment.duty

    # N−1 holds the peak against today's permissible load, which is rounded down, so this check does too.
    peak_mva = max(emergency.peak for emergency in assessment.emergencies) * assessment.rated_mva
    if factor > 1 and factor * peak_mva > permissible_mva(assessment):
        return True
    if duty is None:
        grown = replace(study, winter=scaled(study.winter, factor), summer=scaled(study.summer, factor))
        return not Assessment(grown).passes

    normal = Demand(duty.normal.mean_mva * factor, duty.normal.peak_mva * factor)
    emergency = Demand(duty.emergency.mean_mva * factor, duty.emergency.peak_mva * factor)
    return not Assessment(study, duty._replace(normal=normal, emergency=emergency)).passes


def _figures(assessment: Assessment) -> dict[str, float | str | None]:
    """The temperatures are the highest of both seasons' emergencies, before any shedding."""
    return {
        "type": assessment.study.transformer.name,
        "peak_load": assessment.peak,
        "permissible_load": assessment.permissible,
        "shed_mva": assessment.shed_mva,
        "max_oil_c": max(emergency.unshed.max_oil_c for emergency in assessment.emergencies),
        "max_hot_spot_c": max(emergency.unshed.max_hot_spot_c for emergency in assessment.emergencies),
        "life_used_years": assessment.life_used_years,
        "smallest_type": assessment.smallest.name if assessment.smallest else None,
    }


def _loading_sentence(assessment: Assessment) -> Phrase:
    """Both seasons are told: the one that heats it more need not be the one that is nearer to its limit."""
    if len(assessment.emergencies) == 1:
        return Phrase(
            "In the worst outage it carries {peak} of its rating, and may carry {permissible}.",
            peak=rounded(assessment.peak),
            permissible=rounded(assessment.permissible),
        )
    winter = assessment.emergencies[0]
    summer = assessment.emergencies[1]
    return Phrase(
        "In the worst outage it carries {peak} of its rating in winter, and may carry {permissible}; "
        "in summer {summer_peak}, and may carry {summer_permissible}.",
        peak=rounded(winter.peak),
        permissible=rounded(winter.permissible),
        summer_peak=rounded(summer.peak),
        summer_permissible=rounded(summer.permissible),
    )


def _sentence(assessment: Assessment, transformer: Element) -> Phrase:
    sentence = _loading_sentence(assessment)
    if assessment.duty is None:
        sentence = joined(sentence, Phrase("Its load is that of the saved study, and not of the diagram."))
    if has_own_capacity(transformer):
        power = rounded(transformer.limit_mw or 0.0)
        sentence = joined(sentence, Phrase("N−1 takes the capacity that was typed, {power} MW.", power=power))
    if assessment.shed_mva:
        sentence = joined(sentence, Phrase("{power} MVA must be shed.", power=rounded(assessment.shed_mva)))

    heating = Phrase(
        "With nothing shed, the oil reaches {oil} °C and the hot spot {spot} °C. "
        "Life used, in years: {used} of {service}.",
        oil=round(max(emergency.unshed.max_oil_c for emergency in assessment.emergencies)),
        spot=round(max(emergency.unshed.max_hot_spot_c for emergency in assessment.emergencies)),
        used=rounded(assessment.life_used_years),
        service=assessment.study.service_years,
    )
    sentence = joined(sentence, heating)
    if not assessment.is_normally_cool:
        sentence = joined(sentence, Phrase("It is beyond its limits even in normal work."))
    if not assessment.lasts:
        sentence = joined(sentence, Phrase("Its insulation wears out before the end of its service."))
    if assessment.smallest is None:
        return joined(sentence, Phrase("No standard type is large enough."))
    return joined(sentence, Phrase("The smallest type that passes is {name}.", name=assessment.smallest.name))


def _unloaded(transformer: Element, consumers: list[Consumer]) -> Finding:
    """Loads of no power want their figure. With none such, it is a spare or feeds nothing, and cannot overheat."""
    finding = partial(Finding, Check.TRANSFORMER, transformer.id)
    fed = [load for consumer in consumers if transformer.id in consumer.circuits for load in consumer.loads]
    if missing := tuple(Missing(load.id, "power_mw") for load in fed if not (load.power_mw or load.peak_mw)):
        return finding(Verdict.NOT_CHECKED, asking_for(missing), missing=missing)
    return finding(Verdict.PASSED, Phrase("It carries no load, in normal work or in any single outage."))


def _finding(
    project: Project,
    transformer: Element,
    study: ThermalStudy | None,
    consumers: list[Consumer],
    growth: Growth,
    progress: Progress,
) -> Finding:
    finding = partial(Finding, Check.TRANSFORMER, transformer.id)
    missing = [] if study else [Missing(transformer.id, "transformer_type")]
    if study is None or study.from_scheme:
        fed = (consumer for consumer in consumers if transformer.id in consumer.circuits)
        missing += [Missing(load.id, "power_mw") for consumer in fed for load in consumer.loads if lacks_power(load)]
    if study is None or missing:
        return finding(Verdict.NOT_CHECKED, asking_for(missing), missing=tuple(missing))

    try:
        assessment = assess(project, study, progress)
    except ProjectError as error:
        if error.problems[0].code != "no-data":
            raise
        return _unloaded(transformer, consumers)

    # Of the outages that load it, the loss of another transformer is the one that an engineer would show.
    causes = set(assessment.duty.causes if assessment.duty else ())
    elements = [element for element in project.elements if element.id in causes]
    elements.sort(key=lambda element: (element.traits.prominence, natural_key(element.id)))
    state = SchemeState(
        out=(elements[0].id,) if elements else (),
        overloaded=() if assessment.passes else (transformer.id,),
    )
    return finding(
        Verdict.PASSED if assessment.passes else Verdict.FAILED,
        _sentence(assessment, transformer),
        _figures(assessment),
        state=state,
        first_failing_year=growth.first_year(partial(_fails_in, assessment, growth)),
        assessment=assessment,
    )


def transformer_findings(
    project: Project, consumers: list[Consumer], growth: Growth, progress: Progress
) -> list[Finding]:
    transformers = [element for element in project.elements if element.kind == "transformer"]
    transformers.sort(key=lambda transformer: natural_key(transformer.id))
    supplied = SuppliedLoads(project)
    findings = []
    for done, transformer in enumerate(transformers):
        own_progress = part(progress, done / len(transformers), (done + 1) / len(transformers))
        study = study_of(project, transformer, supplied)
        findings.append(_finding(project, transformer, study, consumers, growth, own_progress))
    return findings


def with_permissible_overloads(project: Project, findings: list[Finding]) -> Project:
    """In an outage a transformer may carry more than its rating."""
    capacities_mva = {one.subject: permissible_mva(one.assessment) for one in findings if one.assessment}
    return with_capacities(project, capacities_mva)
