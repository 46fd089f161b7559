rule size_start:
    """Find the stress that each weld of the study's own structure may have, from its spectra."""
    input:
        site=rules.site.output.site,
        plan=flow.last_plan,
        rates=flow.main_files("damage", ".h5"),
        repeats=flow.set_files("damage", ".h5", "reference"),
        events=flow.set_files("damage", ".h5", "events"),
        lifetime=rules.lifetime.output.marker,
    output:
        start=str(flow.sizing.start),
    log:
        flow.log("size_start"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.sizing.key,  # sizing, and all of the study
    script:
        "../scripts/start_sizing.py"


checkpoint resize:
    """Resize the cans, and simulate them in the study's wind and waves or check them in others."""
    input:
        site=rules.site.output.site,
        plan=flow.last_plan,
        start=rules.size_start.output.start,
        before=flow.step_before,
    output:
        step=str(flow.sizing.step("{criterion}", "{step}")),
    log:
        flow.log("resize_{criterion}.{step}"),
    wildcard_constraints:
        criterion="code|reliability",
        step=r"\d+",
    conda:
        "../../envs/mudline.yaml"
    threads: flow.study.config.batches.cores
    resources:
        runtime=lambda wildcards, threads, attempt: flow.sizing.minutes(threads, attempt),
        mem_mb=lambda wildcards, threads, attempt: flow.sizing.memory_mb(threads, attempt),
    params:
        settings=flow.sizing.key,
    script:
        "../scripts/resize_cans.py"


rule size:
    """Write each criterion's table of cans, and the page that compares them."""
    input:
        *flow.last_steps,
        study=rules.report.output.marker,
    output:
        marker=str(flow.sizing.marker),
    log:
        flow.log("size"),
    retries: 0
    localrule: True
    conda:
        "../../envs/mudline.yaml"
    params:
        settings=flow.sizing.key,
    script:
        "../scripts/write_sizing.py"
