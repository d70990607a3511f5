"""The note's list of references: the works that its data and its methods come from."""

from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.own import whole_catalog
from reldesk.documents.dossier import Dossier
from reldesk.i18n import Phrase, language, tr

_WORKS = {
    "Savina": Phrase(
        "Savina, N. V. Reliability of Electric Power Systems. Blagoveshchensk: Amur State University, 2011 (in Russian)"
    ),
    "Course project guide": Phrase(
        "Calculation of the Reliability of Consumers' Supply: a course project guide (in Russian)"
    ),
    "Rokotyan": Phrase("Rokotyan, S. S., Shapiro, I. M. (eds). Handbook of Power System Design. 1985 (in Russian)"),
    "Kirilin": Phrase("Kirilin, V. Yu., Medvedeva, S. N. Engineering and Technology, 2024, 9(2) (in Russian)"),
    "Sekretarev": Phrase(
        "Sekretarev, Yu. A., Levin, V. M. Journal of Siberian Federal University. Engineering and Technologies, "
        "2021, 14(1), 17–32"
    ),
    "Allan": Phrase("Allan, R. N., et al. IEEE Transactions on Power Systems, 1991, 6(2)"),
    "Janssen": Phrase("Janssen, A., Makareinis, D., Sölver, C.-E. IEEE Transactions on Power Delivery, 2014, 29(2)"),
}
"""By a word that names the work in the catalogue's sources."""


def references(own: Dossier) -> list[str]:
    catalog, studies = whole_catalog(), own.document.thermal_studies
    used = {element.catalog for scheme in (own.base, own.project) for element in scheme.elements}
    with language("en"):
        sources = [entry.source for key, entry in catalog.items() if key in used]
        sources += [plate.source for study in studies if (plate := nameplates().get(study.transformer.name))]
    named = " ".join(["Savina", "Sekretarev" * own.has_degraded, *sources])
    works = [str(title) for word, title in _WORKS.items() if word in named]
    models = {study.transformer.model for study in studies}
    works += [tr("GOST 14209-85. General-purpose oil-immersed power transformers. Permissible loads")] * (
        "gost" in models
    )
    works += [tr("IEC 60076-7. Loading guide for oil-immersed power transformers")] * ("iec" in models)
    return [f"{place}. {text.rstrip('.')}." for place, text in enumerate(works, 1)]
