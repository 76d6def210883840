"""The one table of names that earlier releases used, so that copies of their notebooks keep running."""

import sys
from functools import partial
from importlib.machinery import ModuleSpec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

# An old module, or one name within it, and where it is now.
MOVED = {
    "known": "information_set",
    "models.midas": "extensions.midas",
    "models.factor": "extensions.factor",
    "models.factor_fit": "extensions.factor_fit",
    "models.shrinkage": "extensions.shrinkage",
    "models.wide": "extensions.wide",
    "models.standardise": "extensions.standardise",
    "models.challengers": "extensions.challengers",
    "models.contributions": "extensions.contributions",
    "models.learners": "extensions.sklearn_models",
    "models.timelier": "extensions.imputation",
    "models.dynamics": "extensions.imputation_dynamics",
    "desk.inputs": "desk.archive",
    "desk.entry": "desk.api",
    "desk.briefing": "desk.result",
    "desk.views": "desk.tables",
    "desk.replay": "desk.path",
    "desk.gather": "desk.inference.inputs",
    "desk.meaning": "desk.inference.units",
    "study.evidence": "desk.inference.unit_evidence",
    "desk.repeats": "desk.inference.duplicates",
    "desk.design": "desk.inference.default_model",
    "desk.drafts": "desk.inference.study_writer",
    "desk.infer": "desk.inference.infer",
    "desk.frames": "desk.inference.frames",
    "desk.lags": "desk.inference.lags",
    "desk.faults": "desk.diagnostics.outliers",
    "desk.repairs": "desk.diagnostics.repairs",
    "desk.checks": "desk.diagnostics.series_checks",
    "desk.findings": "desk.diagnostics.wording",
    "desk.verdicts": "desk.diagnostics.nowcast_checks",
    "publish.ledger": "publish.ledger.numbers",
    "publish.claims": "publish.ledger.claims",
    "publish.comparison": "publish.ledger.comparison",
    "publish.agreement": "publish.ledger.agreement",
    "publish.results": "publish.ledger.results",
    "publish.verdicts": "publish.ledger.claims",
    "publish.print_checks": "publish.ledger.consistency",
    "publish.report": "publish.document.reports",
    "publish.execute": "publish.runner.execute",
    "publish.kernels": "publish.runner.kernels",
    "publish.lab": "publish.runner.lab",
    "publish.parameters": "publish.runner.parameters",
    "publish.rebuild": "publish.runner.rebuild",
    "publish.reproduce": "publish.runner.reproduce",
    "publish.staging": "publish.runner.staging",
}


def find(module: str, name: str) -> Any:
    """What a name of an old module is today."""
    if name.startswith("__"):
        raise AttributeError(name)
    return resolve_name("nowcastlib." + MOVED.get(f"{module}:{name}", f"{MOVED[module]}:{name}"))


class OldModules:
    """Python asks this last, so only for a module that has no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name.startswith("nowcastlib.") and name.removeprefix("nowcastlib.") in MOVED
        return ModuleSpec(name, self) if is_ours else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(find, module.__name__.removeprefix("nowcastlib."))


sys.meta_path.append(OldModules())
