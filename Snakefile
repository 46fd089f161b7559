# From a site's record to lifetime fatigue damage and the probability of failure.

from pathlib import Path

from snakemake.utils import min_version

from mudline.execution.workflow import StudyWorkflow

min_version("9.27")

flow = StudyWorkflow(workflow, checkpoints, example=Path(workflow.basedir, "config", "config.yaml"))


wildcard_constraints:
    run_set=r"\w+",
    first=r"\d+",
    last=r"\d+",
    cycle=r"\d+",


include: "workflow/rules/site.smk"
include: "workflow/rules/scada.smk"
include: "workflow/rules/design.smk"
include: "workflow/rules/events.smk"
include: "workflow/rules/trial.smk"
include: "workflow/rules/wind.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/crop.smk"
include: "workflow/rules/damage.smk"
include: "workflow/rules/learn.smk"
include: "workflow/rules/pairs.smk"
include: "workflow/rules/surrogate.smk"
include: "workflow/rules/reliability.smk"
include: "workflow/rules/farm.smk"
include: "workflow/rules/history.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/size.smk"


# Asking for every stage's file makes Snakemake renew any that is missing or withdrawn.
rule all:
    default_target: True
    input:
        rules.site.output,
        rules.design.output,
        flow.main_files("simulate", ".json"),
        flow.main_files("damage", ".json"),
        flow.marker("events") if flow.plans("events") else [],
        flow.marker("pairs") if flow.plans("pairs") else [],
        rules.lifetime.output,
        rules.surrogate.output,
        rules.reliability.output,
        flow.if_farm(rules.wakes.output),
        flow.set_files("simulate", ".json"),
        flow.set_files("damage", ".json"),
        flow.if_farm(rules.farm.output),
        flow.if_in_service(rules.scada.output),
        flow.if_in_service(rules.history.output),
        rules.report.output,


onstart:
    flow.start()


onsuccess:
    flow.end(failed=False)


onerror:
    flow.end(failed=True)
